// With few nodes, the approximation can have maxima that the likelihood lacks: where
// the effects all but determine the outcomes, or their posterior has several modes.
import { splitParameters } from "../../model/parameters.js";
import type { Model } from "../../model/model.js";
import { dot, maximum } from "../../numeric/vector.js";
import type { Estimate } from "../estimate-types.js";
import { QuadratureSchedule } from "../integration/schedule.js";
import { ClusterLikelihood } from "../likelihood/clusters.js";

const ACCURATE_NODES = 10;
/** On a latent scale, such maxima are possible from the first SD on, and likely from the second. */
export const LATENT_SD = { doubtful: 2, spurious: 5 };

export function hasCrudeRule({ clusters }: Estimate): boolean {
  if (!clusters) return true;
  const { accuracy, rule } = clusters;
  return !accuracy && (rule.axisPoints ?? 1) < ACCURATE_NODES;
}

export function hasLatentScale({ family }: Model): boolean {
  return ["successes", "categories"].includes(family.support.kind);
}

/** The largest entry of Λ, if the fit has a latent scale and a crude rule; or else 0. */
export function crudeLatentSd(fit: Estimate, theta = fit.theta): number {
  const { model } = fit;
  if (!hasLatentScale(model) || !hasCrudeRule(fit)) return 0;
  const factor = model.random.factor(splitParameters(model, theta).alpha);
  return maximum(factor.flat().map(Math.abs));
}

const FINE_LEVEL = 4;

/** The error of a crude rule, summed over clusters whose posterior can have several modes; or else 0. */
export function multimodalError(fit: Estimate): number {
  const { model, theta } = fit;
  const { family, specification } = model;
  if (!family.multimodalLinks?.includes(specification.link)) return 0;
  if (!fit.clusters || !hasCrudeRule(fit)) return 0;
  const { likelihood, logs } = fit.clusters;
  const fresh = new ClusterLikelihood(model, likelihood.sample);
  const rule = new QuadratureSchedule(fresh).finestUpTo(theta, FINE_LEVEL);
  const errors = fresh
    .logs(theta, rule)
    .map((log, i) => Math.abs(log - logs[i]));
  return dot(errors, likelihood.sample.weights);
}
