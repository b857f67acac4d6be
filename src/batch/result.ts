// What a batch yields for each data set: plain data.
import type { PlotData } from "../diagnostics/plot-data/result.js";
import { InputError, isExpectedError } from "../errors.js";
import type { Contrast } from "../fit/inference/contrast.js";
import type { Inference } from "../fit/inference/result.js";
import type { RowColumn } from "../fit/inference/rows.js";
import type { FitResult } from "../fit/result.js";

interface Labelled {
  schema: 1;
  /**
   * The value of the `by` column, the response's name, or the data set's
   * position counted from "1".
   */
  by: string;
}

/** What `mixcheck fit` prints with --json. */
export interface FitRecord {
  schema: 1;
  fit: FitResult;
  contrasts: Contrast[];
  /** Tests, intervals and the rest of `FittedModel.inference`, unless they were turned off. */
  inference?: Inference;
  /** Present with the option `rows`. */
  rowTable?: RowColumn[];
  /** The numbers for the report's plots. They are present with --html. */
  plots?: PlotData;
}

/** A data set that could not be analysed. */
export interface BatchFailure extends Labelled {
  error: { code: "input" | "fit" | "internal"; message: string };
}

/** One data set's result or error, labelled with `by`. */
export type BatchRecord<Result> = (Labelled & Result) | BatchFailure;

export function isFailure(record: object): record is BatchFailure {
  return "error" in record;
}

export function failureOf(by: string, error: unknown): BatchFailure {
  if (!isExpectedError(error)) {
    return { schema: 1, by, error: { code: "internal", message: `${error}` } };
  }
  const code = error instanceof InputError ? "input" : "fit";
  return { schema: 1, by, error: { code, message: error.message } };
}
