import type { Data } from "../data/table.js";
import type { DiagnoseOptions } from "../diagnostics/options.js";
import { readContrast } from "../fit/inference/contrast.js";
import { fitModel } from "../fit/fitted-model.js";
import type { FitOptions } from "../model/options.js";
import type { Analysis } from "./analysis.js";
import type { DataStream } from "./data-sets.js";
import type { BatchRecord, FitRecord } from "./result.js";
import { type BatchOptions, runBatch } from "./run.js";

/** The options of `fitEach`. */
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

/**
 * Fits one model to many data sets in workers. Yields, in order, each fit or a
 * record of its error.
 *
 * @param data One table to split with `by` or `responses`, or an iterable of
 * data sets.
 * @param options The options of `fit`, any contrasts, and how to split the
 * data.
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
  const { contrast = [], ...others } = { ...options };
  yield* runBatch(fitting, data, others, [contrast].flat());
}
