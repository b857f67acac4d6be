import { estimateOf, type FittedModel } from "../fit/fitted-model.js";
import { infer } from "../fit/inference/infer.js";
import type { ResultSettings } from "../fit/inference/options.js";
import { rowTable } from "../fit/inference/rows.js";
import type { FitRecord } from "./result.js";

/** A fit as plain data, with what the settings ask for. */
export function fitRecord(
  model: FittedModel,
  settings: ResultSettings,
): FitRecord {
  const fit = estimateOf(model);
  return {
    schema: 1,
    fit: { ...model },
    contrasts: settings.contrasts.map((sum) => model.contrast(sum)),
    ...(settings.inference && { inference: infer(fit, settings) }),
    ...(settings.rows && { rowTable: rowTable(fit, settings.seed) }),
  };
}
