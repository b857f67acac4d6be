// Where the gradient test's limit laws cannot be trusted.
// docs/methods/random-part.md has the rejection rates behind these bounds.
import type { ClusterFit, Estimate } from "../../../../fit/estimate.js";
import { sum } from "../../../../numeric/vector.js";

export const PUBLISHED_CAUTION =
  "This law leaves out the sampling noise of the gradient function, and its p-values are often far too large.";

const MIN_CLUSTERS = 30;
/** Of ∫ Var r(b) dG, which grows as clusters pin their effects down. */
const MAX_RATIO_VARIANCE = 5;
const MIN_POINTS = 10;

/** `weights` are those of the corrected law. */
export function correctedCaution(
  { model }: Estimate,
  { likelihood, rule }: ClusterFit,
  weights: readonly number[],
): string | undefined {
  const { points } = model.specification;
  const clusters = likelihood.clusterCount;
  if (points !== "auto" && points < MIN_POINTS && rule.name !== "closed-form") {
    return "This law can take the error of so coarse a quadrature for misfit.";
  }
  if (clusters * sum(weights) > MAX_RATIO_VARIANCE) {
    return "Each cluster pins its effects down, so a few extreme clusters rule the statistic and this law is far off in its tail.";
  }
  if (clusters < MIN_CLUSTERS) {
    return `This law has not been checked with fewer than ${MIN_CLUSTERS} clusters.`;
  }
  if (
    model.nonlinear ||
    model.random.distribution.kind !== "normal" ||
    model.random.dimension > 1
  ) {
    return "This law has been checked only for one normal effect on a linear predictor.";
  }
  return undefined;
}
