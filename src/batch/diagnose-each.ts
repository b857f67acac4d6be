import type { Data } from "../data/table.js";
import { selectTests } from "../diagnostics/engine/selected-tests.js";
import { columnsOfSettings } from "../diagnostics/engine/bootstrap.js";
import { diagnose } from "../diagnostics/diagnose.js";
import type { DiagnoseOptions } from "../diagnostics/options.js";
import { readDiagnoseOptions } from "../diagnostics/engine/read-options.js";
import type { Diagnosis } from "../diagnostics/result.js";
import { checkInference } from "../fit/inference/options.js";
import { fitModel } from "../fit/fitted-model.js";
import { type FitOptions, specify } from "../model/options.js";
import type { Analysis } from "./analysis.js";
import type { DataStream } from "./data-sets.js";
import type { BatchRecord } from "./result.js";
import { type BatchOptions, runBatch } from "./run.js";

/** The options of `diagnoseEach`. */
export type DiagnoseEachOptions = FitOptions & DiagnoseOptions & BatchOptions;

export const diagnosing: Analysis<DiagnoseOptions, Diagnosis> = {
  name: "diagnose each",
  slow: true,
  columns: (table, options) => [
    ...columnsOfSettings(table, options),
    ...(options.orderBy === undefined ? [] : [options.orderBy]),
  ],
  check(model, options) {
    const { result, settings, tests } = readDiagnoseOptions(options);
    checkInference(model, result);
    selectTests(model, settings, tests);
  },
  // The data sets are already divided among the workers, so each bootstrap runs
  // in a single thread.
  run: (model, options) =>
    diagnose(fitModel(model), { plots: false, ...options, workers: 1 }),
  withNote: (diagnosis, note) => ({
    ...diagnosis,
    notes: [...diagnosis.notes.filter(({ code }) => code !== note.code), note],
  }),
};

/**
 * Diagnoses one model on many data sets in workers. Yields, in order, what
 * `diagnose` would give for each data set alone but for `plots`, or a record of
 * its error.
 *
 * @param data One table to split with `by` or `responses`, or an iterable of
 * data sets.
 * @param options The options of `fit` and `diagnose`, and how to split the
 * data.
 * @example
 * import { diagnoseEach } from "mixcheck";
 * import { readTable } from "mixcheck/files";
 * import { readFile } from "node:fs/promises";
 *
 * const data = await readTable(await readFile("examples/data/toenail.csv"));
 * const records = diagnoseEach(data, {
 *   formula: "outcome ~ time + (1 | id)",
 *   family: "binomial",
 *   by: "treatment",
 *   tests: "gradient",
 *   bootstrap: 0,
 *   remedies: false,
 * });
 * for await (const record of records) {
 *   if ("verdict" in record) console.log(record.by, record.verdict.random.p);
 * }
 */
export async function* diagnoseEach(
  data: Data | DataStream,
  options: DiagnoseEachOptions,
): AsyncGenerator<BatchRecord<Diagnosis>> {
  const { by, responses, workers, onProgress, signal, ...rest } = {
    ...options,
  };
  const { model, asked } = separate(rest);
  readDiagnoseOptions(asked);
  const batch = { by, responses, workers, onProgress, signal };
  yield* runBatch(diagnosing, data, { ...model, ...batch }, asked);
}

/** Separates the options of `fit` from the rest, which `diagnose` validates. */
function separate(options: FitOptions): {
  model: FitOptions;
  asked: DiagnoseOptions;
} {
  const ofModel = Object.keys(specify({ formula: options.formula }));
  const given = Object.entries(options);
  const model = given.filter(([name]) => ofModel.includes(name));
  const asked = given.filter(([name]) => !ofModel.includes(name));
  return {
    model: Object.fromEntries(model) as FitOptions,
    asked: Object.fromEntries(asked),
  };
}
