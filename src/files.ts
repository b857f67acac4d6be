// The entry `mixcheck/files`, which keeps the readers out of the core bundle.
export type { ReadOptions } from "./data/options.js";
export { readTable } from "./data/read.js";
export type { Table } from "./data/table.js";
