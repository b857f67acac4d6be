import type { Data } from "../data/table.js";
import { fitModel } from "../fit/fitted-model.js";
import {
  checkInference,
  readResultOptions,
  RESULT_OPTIONS,
  type ResultOptions,
  type ResultSettings,
} from "../fit/inference/options.js";
import type { FitOptions } from "../model/options.js";
import type { Analysis } from "./analysis.js";
import type { DataStream } from "./data-sets.js";
import { fitRecord } from "./fit-record.js";
import type { BatchRecord, FitRecord } from "./result.js";
import { type BatchOptions, runBatch } from "./run.js";

/** The options of `fitEach`. */
export type FitEachOptions = FitOptions & BatchOptions & ResultOptions;

export const fitting: Analysis<ResultSettings, FitRecord> = {
  name: "fit each",
  slow: false,
  columns: () => [],
  check: checkInference,
  run: (model, settings) => fitRecord(fitModel(model), settings),
  withNote: (record, note) => ({
    ...record,
    fit: { ...record.fit, notes: [...record.fit.notes, note] },
  }),
};

/**
 * Fits one model to many data sets in workers. Yields, in order, each fit or a
 * record of its error.
 *
 * @param data One table to split with `by` or `responses`, or an iterable of
 * data sets.
 * @param options The options of `fit`, what each record holds besides the fit,
 * and how to split the data.
 * @example
 * import { fitEach } from "mixcheck";
 * import { readTable } from "mixcheck/files";
 * import { readFile } from "node:fs/promises";
 *
 * const data = await readTable(await readFile("examples/data/toenail.csv"));
 * const records = fitEach(data, {
 *   formula: "outcome ~ time + (1 | id)",
 *   family: "binomial",
 *   by: "treatment",
 * });
 * for await (const record of records) {
 *   if ("fit" in record) console.log(record.by, record.fit.fixed);
 * }
 */
export async function* fitEach(
  data: Data | DataStream,
  options: FitEachOptions,
): AsyncGenerator<BatchRecord<FitRecord>> {
  const settings = readResultOptions({ ...options }, false);
  const others = Object.entries({ ...options }).filter(
    ([name]) => !RESULT_OPTIONS.includes(name),
  );
  const batch = { formula: options?.formula, ...Object.fromEntries(others) };
  yield* runBatch(fitting, data, batch, settings);
}
