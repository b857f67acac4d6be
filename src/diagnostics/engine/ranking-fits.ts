// Where a quadrature rule is costly, the bootstrap ranks data sets by fits with a
// coarser one. The observed data are refitted with it too, so that its error enters
// their statistics as it enters the replicates'.
import { ifPossible } from "../../errors.js";
import {
  type ClusterFit,
  estimate,
  type Estimate,
  startAt,
} from "../../fit/estimate.js";
import type { NamedRule } from "../../fit/integration/rules.js";
import { QuadratureSchedule } from "../../fit/integration/schedule.js";
import { memoise } from "../../memoise.js";
import type { Fits } from "./diagnostic.js";
import { passWork } from "./work.js";

/** A rule is costly if a pass takes more work than this. */
const MAX_PASS_WORK = 7e5;

/** The fit by the finest rule that is not costly, unless the user has chosen the rule. */
const coarserFit = memoise((fit: Estimate): Estimate => {
  const { model, response, theta, clusters } = fit;
  if (!clusters?.accuracy || !fit.converged) return fit;
  const schedule = new QuadratureSchedule(clusters.likelihood);
  // Level 0 has four nodes in one dimension, and is only meant for a rough search.
  const lowest = model.random.dimension > 2 ? 0 : 1;
  let { level } = clusters.accuracy;
  while (
    level > lowest &&
    passWork(fit, schedule.finestUpTo(theta, level)) > MAX_PASS_WORK
  ) {
    level--;
  }
  if (level === clusters.accuracy.level) return fit;
  const start = { ...startAt(fit), level, replicate: true };
  const coarser = ifPossible(() => estimate(model, response, { start }));
  return coarser?.converged && coarser.singular === fit.singular
    ? coarser
    : fit;
});

/** The observed fits, as the replicates will be fitted. */
export function rankingFits({ userFit, ml }: Fits): Fits {
  return { userFit: coarserFit(userFit), ml: coarserFit(ml) };
}

/** The rule for clusters that are simulated from a fit. */
export function rankingRule(fit: Estimate, { rule }: ClusterFit): NamedRule {
  return coarserFit(fit).clusters?.rule ?? rule;
}
