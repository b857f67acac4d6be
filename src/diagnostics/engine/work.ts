// Counts the work of a replicate. The unit is about a nanosecond on one core, and a
// count is good to a factor of two or three.
import type { Rule } from "../../../bindings/inputs.js";
import type { Estimate } from "../../fit/estimate.js";
import { patternOf } from "../../fit/likelihood/pattern.js";
import type { Model } from "../../model/model.js";
import { hasClosedForm, isGlm } from "../../model/kinds.js";
import { isAlways } from "../../numeric/vector.js";
import type { WorkOptions } from "../../parallel/work.js";

/** The multiplications of one sparse Cholesky factorisation. */
export function factorisationWork({ random }: Model): number {
  const { size, starts } = patternOf(random);
  let work = 0;
  for (let j = 0; j < size; j++) work += (starts[j + 1] - starts[j]) ** 2 / 2;
  return work;
}

/** Simulating a response, and computing `scores` scores of the checks without a refit. */
export function checksWork({ model }: Estimate, scores: number): number {
  const { table, random, fixed } = model;
  const linear = hasClosedForm(model) && isGlm(model);
  const steps = linear ? 1 : 14;
  const perRow =
    30 +
    3 * scores +
    2 * fixed.names.length +
    steps * (25 + 5 * random.dimension);
  const solves = 6 * patternOf(random).rows.length;
  return (
    table.rowCount * perRow +
    solves +
    (linear ? 0 : 3 * factorisationWork(model))
  );
}

/** What any refit spends outside the passes over the rows. */
const REFIT_OVERHEAD = 1e6;

export function refitWork(fit: Estimate): number {
  return REFIT_OVERHEAD + searchWork(fit);
}

function searchWork(fit: Estimate): number {
  const { model, theta } = fit;
  const { table, random } = model;
  if (hasClosedForm(model) || !random.oneFactor || !fit.clusters) {
    const evaluations = 10 + 2 * theta.length;
    return (
      evaluations *
      (table.rowCount * 40 * random.dimension + factorisationWork(model))
    );
  }
  return (
    (fit.clusters.likelihood.analytic ? 8 : 6 + theta.length) * passWork(fit)
  );
}

/** One row's density and its scores, at one node. */
export function densityWork(model: Model): number {
  if (!isGlm(model) && !hasClosedForm(model)) return 70;
  if (!isGlm(model)) return 30;
  const { family, specification, random } = model;
  const logistic =
    specification.link === "logit" && family.canonicalLink === "logit";
  // These are the models that have a kernel in assembly/logistic.
  const binary = random.dimension === 1 && isAlways(model.response.trials, 1);
  if (logistic && (binary || random.dimension === 2)) return 3;
  const link = specification.link === "cloglog" ? 10 : 0;
  const zeros = family.zeroModel ? 25 : 0;
  const predictors = 10 * model.residual.predictors.length;
  return (family.densityWork ?? 10) + link + zeros + predictors;
}

/** The search for a cluster's mode takes about as long as this many nodes. */
export const MODE_NODES = 12;

/** One pass with scores over independent clusters, by the fit's rule or another. */
export function passWork(
  { model, clusters }: Estimate,
  rule: Rule | undefined = clusters?.rule,
): number {
  const rows = clusters?.likelihood.sample.responses.length ?? 0;
  const nodes = rule?.logWeights.length ?? 0;
  const density = densityWork(model);
  return (
    rows *
    (nodes * density +
      (rule?.adaptive ? MODE_NODES * Math.max(density, 10) : 0))
  );
}

/** Each worker holds the model and its kernels, at about a kilobyte a row. */
const MAX_ROWS_IN_WORKERS = 1e6;

/** The options, with fewer workers by default where the model has very many rows. */
export function withinMemory(
  { table }: Model,
  options: WorkOptions,
): WorkOptions & { mostByDefault: number } {
  const most = Math.floor(MAX_ROWS_IN_WORKERS / table.rowCount);
  return { ...options, mostByDefault: Math.max(most, 1) };
}
