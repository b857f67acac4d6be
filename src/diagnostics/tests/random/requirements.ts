// The conditions that tests based on clusters' scores place on a model and its
// fit.
import type { ClusterFit, Estimate } from "../../../fit/estimate.js";
import type { Model } from "../../../model/model.js";
import {
  type Diagnostic,
  type Examination,
  type Fits,
  isSkip,
  NEEDS_CLUSTERS,
  SINGULAR,
  type Skip,
} from "../../engine/diagnostic.js";

const UNDETERMINED: Skip = {
  skip: "The data do not determine every parameter, so the information matrix has no inverse.",
};

/**
 * The clusters of a fit, provided that it is identified and not on the
 * boundary.
 */
export function regularClusters(fit: Estimate): ClusterFit | Skip {
  if (!fit.clusters) return NEEDS_CLUSTERS;
  if (fit.singular) return SINGULAR;
  return atLimit(fit) ?? (fit.flat.length > 0 ? UNDETERMINED : fit.clusters);
}

/** A parameter that has run to its limit, such as infinite degrees of freedom, has no score. */
function atLimit({ model, notes }: Estimate): Skip | undefined {
  const limit = model.residual.predictors
    .map(({ scale }) => scale.limit)
    .find((each) => notes.some(({ code }) => code === each?.code));
  return (
    limit && {
      skip: `${limit.explanation}, so the information matrix has no inverse. To run the test, fit the model without that parameter.`,
    }
  );
}

/**
 * Builds a test of the random part whose `examine` is cheap enough to run on
 * every replicate.
 */
export function clusterScoreTest<Id extends string, Details>(
  id: Id,
  examine: (fits: Fits) => Examination<Details> | Skip,
  work: (fit: Estimate) => number,
  whySkipped?: (model: Model) => Skip | undefined,
): Diagnostic<Id, Details> {
  const measure = (fits: Fits): number[] => {
    const examination = examine(fits);
    return [isSkip(examination) ? NaN : examination.statistic];
  };
  return {
    id,
    part: "random",
    prepare: (model) =>
      model.random.oneFactor
        ? (whySkipped?.(model) ?? {
            measure,
            examine,
            work: ({ ml }) => work(ml),
          })
        : NEEDS_CLUSTERS,
  };
}
