export {
  diagnoseEach,
  type DiagnoseEachOptions,
} from "./batch/diagnose-each.js";
export { fitEach, type FitEachOptions } from "./batch/fit-each.js";
export type { BatchRecord, FitRecord } from "./batch/result.js";
export type { Data } from "./data/table.js";
export { diagnose } from "./diagnostics/diagnose.js";
export type { CheckCode } from "./diagnostics/checks/catalog.js";
export type { TestId } from "./diagnostics/engine/catalog.js";
export type { DiagnoseOptions } from "./diagnostics/options.js";
export type { Diagnosis, TestResult } from "./diagnostics/result.js";
export { FitError, InputError } from "./errors.js";
export { fit, type FittedModel } from "./fit/fitted-model.js";
export type { InferenceOptions } from "./fit/inference/options.js";
export type { Inference } from "./fit/inference/result.js";
export type { FitResult } from "./fit/result.js";
export type { FitOptions } from "./model/options.js";
export type { Note } from "./note.js";
export type { Progress } from "./parallel/work.js";
export {
  quadrature,
  type QuadratureOptions,
  type QuadratureResult,
} from "./study/quadrature.js";
