// Counts the work of a replicate. The unit is about a nanosecond on one core, and a
// count is good to a factor of two or three.
import type { Estimate } from "../../fit/estimate.js";
import { patternOf } from "../../fit/likelihood/pattern.js";
import type { Model } from "../../model/model.js";
import { hasClosedForm, isGlm } from "../../model/support.js";

/** The multiplications of one sparse Cholesky factorisation. */
function factorisationWork({ random }: Model): number {
  const { size, starts } = patternOf(random);
  let work = 0;
  for (let j = 0; j < size; j++) work += (starts[j + 1] - starts[j]) ** 2 / 2;
  return work;
}

/** Simulating a response, and computing `scores` scores of the checks without a refit. */
export function checksWork({ model }: Estimate, scores: number): number {
  const { table, random, fixed } = model;
  const linear = hasClosedForm(model) && isGlm(model);
  const steps = linear ? 1 : 8;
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

export function refitWork(fit: Estimate): number {
  const { model, theta } = fit;
  const { table, random } = model;
  if (hasClosedForm(model) || !random.oneFactor || !fit.clusters) {
    const evaluations = 10 + 2 * theta.length;
    return (
      evaluations *
      (table.rowCount * 40 * random.dimension + factorisationWork(model))
    );
  }
  const { likelihood, rule } = fit.clusters;
  const passes = isGlm(model) ? 5 : 10 + theta.length;
  return (
    passes *
    likelihood.sample.responses.length *
    (rule.logWeights.length + 10) *
    10
  );
}
