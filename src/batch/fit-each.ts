import type { Data } from "../data/table.js";
import type { DiagnoseOptions } from "../diagnostics/options.js";
import { readContrast } from "../fit/inference/contrast.js";
import { fitModel } from "../fit/fitted-model.js";
import type { FitOptions } from "../model/options.js";
import type { Analysis } from "./analysis.js";
import type { DataStream } from "./data-sets.js";
import type { BatchRecord, FitRecord } from "./result.js";
import { type BatchOptions, runBatch } from "./run.js";

export type FitEachOptions = FitOptions &
  BatchOptions &
  Pick<DiagnoseOptions, "contrast">;

export const fitting: Analysis<readonly string[], FitRecord> = {
  name: "fit each",
  slow: false,
  columns: () => [],
  check: (model, sums) => sums.forEach((sum) => readContrast(sum, model)),
  run(model, sums) {
    const fitted = fitModel(model);
    const contrasts = sums.map((sum) => fitted.contrast(sum));
    return { schema: 1, fit: { ...fitted }, contrasts };
  },
};

/** Fits one model to many data sets in workers, and yields the fits in order. */
export async function* fitEach(
  data: Data | DataStream,
  options: FitEachOptions,
): AsyncGenerator<BatchRecord<FitRecord>> {
  const { contrast = [], ...others } = { ...options };
  yield* runBatch(fitting, data, others, [contrast].flat());
}
