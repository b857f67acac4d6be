import type { Data } from "../data/table.js";
import { selectTests } from "../diagnostics/engine/selected-tests.js";
import { columnsOfSettings } from "../diagnostics/engine/bootstrap.js";
import { diagnose } from "../diagnostics/diagnose.js";
import type { DiagnoseOptions } from "../diagnostics/options.js";
import { readDiagnoseOptions } from "../diagnostics/engine/read-options.js";
import type { Diagnosis } from "../diagnostics/result.js";
import { readContrast } from "../fit/inference/contrast.js";
import { fitModel } from "../fit/fitted-model.js";
import { type FitOptions, specify } from "../model/options.js";
import type { Analysis } from "./analysis.js";
import type { DataStream } from "./data-sets.js";
import type { BatchRecord } from "./result.js";
import { type BatchOptions, runBatch } from "./run.js";

export type DiagnoseEachOptions = FitOptions & DiagnoseOptions & BatchOptions;

export const diagnosing: Analysis<DiagnoseOptions, Diagnosis> = {
  name: "diagnose each",
  slow: true,
  columns: (table, options) => [
    ...columnsOfSettings(table, options),
    ...(options.orderBy === undefined ? [] : [options.orderBy]),
  ],
  check(model, options) {
    const { contrasts, settings, tests } = readDiagnoseOptions(options);
    for (const sum of contrasts) readContrast(sum, model);
    selectTests(model, settings, tests);
  },
  // The workers share out the data sets, so each bootstrap stays in its thread.
  run: (model, options) =>
    diagnose(fitModel(model), { ...options, workers: 1 }),
};

/** Yields, in order, what `diagnose` would give for each data set alone. */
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

/** The options of `fit`, and all others, which are then `diagnose`'s to refuse. */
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
