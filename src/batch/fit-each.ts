import type { Data } from "../data/table.js";
import type { DiagnoseOptions } from "../diagnostics/options.js";
import { type Contrast, readContrast } from "../fit/contrast.js";
import { fitModel } from "../fit/fitted-model.js";
import type { FitResult } from "../fit/result.js";
import type { FitOptions } from "../model/options.js";
import type { Analysis } from "./analysis.js";
import type { DataStream } from "./data-sets.js";
import type { BatchRecord } from "./result.js";
import { type BatchOptions, runBatch } from "./run.js";

export type FitEachOptions = FitOptions &
  BatchOptions &
  Pick<DiagnoseOptions, "contrast">;

export interface FitReport {
  schema: 1;
  fit: FitResult;
  contrasts: Contrast[];
}

export const fitting: Analysis<readonly string[], FitReport> = {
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
): AsyncGenerator<BatchRecord<FitReport>> {
  const { contrast = [], ...others } = { ...options };
  yield* runBatch(fitting, data, others, [contrast].flat());
}
