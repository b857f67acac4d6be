// R² and the intraclass correlation of Nakagawa and Schielzeth (2013), with
// Johnson's (2014) mean variance for random slopes. All is on the link's scale.
import { ifPossible } from "../../errors.js";
import { INTERCEPT } from "../../model/auxiliary.js";
import { conditionalOf, rowParameters } from "../../model/conditional.js";
import { LINKS } from "../../model/families/links.js";
import { buildFixedPart, linearPredictors } from "../../model/fixed-part.js";
import { splitParameters } from "../../model/parameters.js";
import {
  combine,
  constantColumn,
  dot,
  mean,
  multiplyRows,
  standardDeviation,
  sum,
} from "../../numeric/vector.js";
import { type Estimate, estimate } from "../estimate.js";
import { randomBlocksAt } from "../summary.js";
import { predictMeans } from "./predictions.js";
import type { Inference } from "./result.js";

export type ExplainedVariance = Pick<Inference, "r2" | "icc" | "notes">;

export function explainedVariance(fit: Estimate): ExplainedVariance {
  const { model } = fit;
  if (model.nonlinear) return notDefined("a nonlinear model");
  if (model.family.zeroModel) {
    return notDefined("a model with a part for zeros");
  }
  const byBlock = randomVariances(fit);
  // An effect for each row is overdispersion, which no grouping explains.
  const ofRows = model.random.blocks.map(({ factor }) =>
    Number(factor.levels.length === model.table.rowCount),
  );
  const random = sum(byBlock.filter((_, i) => !ofRows[i]));
  const residual = distributionVariance(fit) + dot(byBlock, ofRows);
  if (!(residual > 0 && residual < Infinity)) {
    return notDefined("this fit, whose errors have no finite variance");
  }
  const fixed = fixedVariance(fit);
  const total = fixed + random + residual;
  return {
    r2: { marginal: fixed / total, conditional: (fixed + random) / total },
    icc: random / (random + residual),
    notes: [],
  };
}

function notDefined(what: string): ExplainedVariance {
  const message = `R² and the intraclass correlation are not defined for ${what}.`;
  return { r2: null, icc: null, notes: [{ code: "no-r2", message }] };
}

/** The sample variance of X β. An offset explains nothing. */
function fixedVariance({ model, theta }: Estimate): number {
  const [predictor] = linearPredictors(model.fixed, theta);
  const { offset } = model.predictors[0].design;
  if (offset) combine(predictor, [offset], [-1], predictor);
  const rows = predictor.length;
  return (standardDeviation(predictor) ** 2 * rows) / (rows - 1);
}

/** For each block of random effects, the mean of z'Σz over the rows. */
function randomVariances({ model, theta }: Estimate): number[] {
  const { random, table } = model;
  const { alpha } = splitParameters(model, theta);
  const scales = random.scales(alpha);
  const baseline = random.variance?.baseline(random.split(alpha).variance) ?? 1;
  return randomBlocksAt(model, alpha).map(({ covariance }, block) => {
    const columns = random.blocks[block].values.map((z) =>
      scales ? multiplyRows(z, scales) : z,
    );
    const products = covariance.flatMap((row, i) =>
      row.map((value, j) => value * dot(columns[i], columns[j])),
    );
    return sum(products) / (table.rowCount * baseline ** 2);
  });
}

/**
 * The variance of a row given its random effects. Successes and categories have
 * that of their latent variable. Under other links than the identity, it is taken
 * at the mean of the model without covariates: by the lognormal approximation for
 * the log link, and otherwise by the delta method.
 */
function distributionVariance(fit: Estimate): number {
  const { model, theta, response } = fit;
  const { family } = model;
  const link = LINKS[model.specification.link];
  const latent = !family.support.continuous && family.parameters.length === 0;
  if (latent && link.latentVariance) return link.latentVariance;

  const conditional = conditionalOf(model, theta);
  const parametersOf = rowParameters(conditional);
  const meanVariance = (muOf: (row: number) => number): number => {
    let total = 0;
    for (let row = 0, n = response.length; row < n; row++) {
      const parameters = parametersOf(row, muOf(row));
      total += family.variance(parameters) / parameters.trials ** 2;
    }
    return total / response.length;
  };
  if (link === LINKS.identity) {
    const means = conditional.power && predictMeans(fit, undefined, {});
    return meanVariance((row) => (means ? means[row] : 1));
  }
  const eta = nullPredictor(fit);
  const mu = link.invert(eta);
  const variance = meanVariance(() => mu);
  if (link === LINKS.log) return Math.log1p(variance / mu ** 2);
  return variance / link.slope(eta) ** 2;
}

/** The mean linear predictor of the model whose only fixed effect is an intercept. */
function nullPredictor(fit: Estimate): number {
  const { model, response } = fit;
  const [predictor] = model.predictors;
  const intercept = {
    names: [INTERCEPT],
    values: [constantColumn(1, response.length)],
  };
  const design = { ...predictor.design, fixed: intercept };
  const fixed = buildFixedPart(
    [{ ...predictor, design }],
    new Map(),
    response.length,
  );
  const smaller = { ...model, fixed };
  const isNull = String(model.fixed.allNames) === INTERCEPT;
  const found = isNull ? fit : ifPossible(() => estimate(smaller, response));
  const { model: used, theta } = found?.converged ? found : fit;
  return mean(linearPredictors(used.fixed, theta)[0]);
}
