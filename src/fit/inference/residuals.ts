import { conditionalOf } from "../../model/conditional.js";
import { linearPredictors } from "../../model/fixed-part.js";
import { conditionalPredictors, meansAt, ownRows } from "../../model/means.js";
import {
  pearsonResiduals,
  quantileResiduals,
  responseResiduals,
} from "../../model/residuals.js";
import { Random } from "../../numeric/random.js";
import { oneOf, refuseUnknown } from "../../options.js";
import type { Estimate } from "../estimate.js";
import { drawRowEffects } from "../integration/posterior-draws.js";
import { knownEffects } from "./predictions.js";

/** Options for `FittedModel.residuals`. */
export interface ResidualOptions {
  /**
   * `response` (the default) is the response less `predict()`, and `pearson`
   * divides that by its SD given the random effects. `quantile` residuals are
   * standard normal under a true model, whatever the family.
   */
  type?: "response" | "pearson" | "quantile";
  /** The seed of the draws that quantile residuals need. Default: 1. */
  seed?: number;
}

/** This keeps the draws apart from those of `simulate` with the same seed. */
const STREAM = 1;

export function residualsOf(
  fit: Estimate,
  options: ResidualOptions,
): Float64Array {
  const { model, theta, response } = fit;
  refuseUnknown(options, ["type", "seed"]);
  const type = oneOf("type of residual", options.type, [
    "response",
    "pearson",
    "quantile",
  ]);
  if (type === "quantile") {
    return drawResiduals(fit, options.seed ?? 1).residuals;
  }
  const rows = ownRows(model);
  const effects = knownEffects(fit, rows);
  const predictors = conditionalPredictors(model, theta, rows, effects);
  const { means } = meansAt(model, rows, predictors);
  const residuals = type === "pearson" ? pearsonResiduals : responseResiduals;
  return residuals(response, means, conditionalOf(model, theta));
}

/**
 * Quantile residuals, with the predictors and means that they are taken from.
 *
 * Predicted effects are shrunk and follow the errors, so residuals from them are
 * too small, most of all in small clusters. One draw from the effects' posterior
 * has the same joint distribution with the data as the true effects have. So
 * quantile residuals are taken at such a draw.
 */
export function drawResiduals(
  fit: Estimate,
  seed: number,
): {
  predictors: Float64Array[];
  means: Float64Array;
  residuals: Float64Array;
} {
  const { model, theta, response } = fit;
  const random = new Random(seed, STREAM);
  const predictors = drawnPredictors(fit, random);
  const { means } = meansAt(model, ownRows(model), predictors);
  const conditional = conditionalOf(model, theta);
  const residuals = quantileResiduals(response, means, conditional, random);
  return { predictors, means, residuals };
}

function drawnPredictors(fit: Estimate, random: Random): Float64Array[] {
  const { fixed, random: effects } = fit.model;
  const predictors = linearPredictors(fixed, fit.theta);
  const effectsIn = drawRowEffects(fit, random);
  effects.columns.forEach((z, effect) => {
    const predictor = predictors[effects.predictorOf[effect]];
    z.forEach(
      (value, row) => (predictor[row] += value * effectsIn(row)[effect]),
    );
  });
  return predictors;
}
