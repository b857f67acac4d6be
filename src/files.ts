// The entry `mixcheck/files`, which keeps the readers out of the core bundle.
export { type ReadOptions, readTable } from "./data/read.js";
