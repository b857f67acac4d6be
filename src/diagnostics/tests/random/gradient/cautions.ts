// The cases in which the gradient test's limiting distributions are unreliable.
// docs/methods/random-part.md gives the rejection rates behind these bounds.
import type { ClusterFit, Estimate } from "../../../../fit/estimate.js";
import type { Model } from "../../../../model/model.js";
import { hasClosedForm } from "../../../../model/kinds.js";
import { sum } from "../../../../numeric/vector.js";

export const PUBLISHED_CAUTION =
  "This distribution leaves out the sampling noise of the gradient function, and its p-values are often far too large.";

const UNCHECKED =
  "This distribution has been checked only for one normal effect on a linear predictor.";

const MIN_CLUSTERS = 30;
/**
 * The bound on ∫ Var r(b) dG, which grows as each cluster determines its
 * effects more precisely.
 */
const MAX_RATIO_VARIANCE = 5;
const MIN_POINTS = 10;

/** `weights` are those of the corrected distribution. */
export function correctedCaution(
  { model }: Estimate,
  { likelihood, rule }: ClusterFit,
  weights: readonly number[],
): string | undefined {
  const { points } = model.specification;
  const clusters = likelihood.clusterCount;
  if (points !== "auto" && points < MIN_POINTS && rule.name !== "closed-form") {
    return "This distribution can mistake the error of so coarse a quadrature for misfit.";
  }
  const { nonlinear, random } = model;
  const plain =
    !nonlinear &&
    random.distribution.kind === "normal" &&
    random.dimension === 1;
  return sizeCaution(clusters, weights) ?? (plain ? undefined : UNCHECKED);
}

/** The same for one of several factors, with `dimension` effects in each level. */
export function factorCaution(
  model: Model,
  levels: number,
  dimension: number,
  weights: readonly number[],
): string | undefined {
  if (!hasClosedForm(model)) {
    return "This distribution takes each level's posterior to be normal, and can mistake the error of that for misfit.";
  }
  return (
    sizeCaution(levels, weights) ?? (dimension > 1 ? UNCHECKED : undefined)
  );
}

function sizeCaution(
  clusters: number,
  weights: readonly number[],
): string | undefined {
  if (clusters * sum(weights) > MAX_RATIO_VARIANCE) {
    return "Each cluster determines its effects precisely, so a few extreme clusters dominate the statistic and this distribution is inaccurate in its tail.";
  }
  if (clusters >= MIN_CLUSTERS) return undefined;
  return `This distribution has not been checked with fewer than ${MIN_CLUSTERS} clusters.`;
}
