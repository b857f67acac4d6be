export type { Data } from "./data/table.js";
export { FitError, InputError } from "./errors.js";
export { fit, type FittedModel } from "./fit/fitted-model.js";
export type { FitResult } from "./fit/result.js";
export type { FitOptions } from "./model/options.js";
export type { Note } from "./note.js";
