export type { Data } from "./data/table.js";
export { diagnose } from "./diagnostics/diagnose.js";
export type { DiagnoseOptions } from "./diagnostics/options.js";
export type { Diagnosis } from "./diagnostics/result.js";
export { FitError, InputError } from "./errors.js";
export { fit, type FittedModel } from "./fit/fitted-model.js";
export type { FitResult } from "./fit/result.js";
export type { FitOptions } from "./model/options.js";
export type { Note } from "./note.js";
