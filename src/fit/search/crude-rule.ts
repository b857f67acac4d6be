// With few nodes, and outcomes that the effects all but determine, the
// approximation has maxima that the likelihood lacks.
import { splitParameters } from "../../model/parameters.js";
import type { Model } from "../../model/model.js";
import { maximum } from "../../numeric/vector.js";
import type { Estimate } from "../estimate-types.js";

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
