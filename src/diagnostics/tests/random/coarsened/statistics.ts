// Huang's statistics. Both are Hotelling's T² of a sum over clusters.
import type { Influence } from "../../../../../bindings/tests/cluster-scores.js";
import type { Estimate } from "../../../../fit/estimate.js";
import { isUndetermined } from "../../../../fit/inference/uncertainty.js";
import { memoise } from "../../../../memoise.js";
import type { Model } from "../../../../model/model.js";
import {
  naturalJacobian,
  naturalParameters,
  parameterNames,
} from "../../../../model/parameters.js";
import { eigen } from "../../../../numeric/eigen.js";
import {
  apply,
  cholesky,
  identity,
  type Matrix,
  multiply,
  quadraticForm,
  sandwich,
  transpose,
} from "../../../../numeric/matrix.js";
import { dot, plus } from "../../../../numeric/vector.js";
import { quotedList } from "../../../../wording.js";
import { isSkip, type Skip } from "../../../engine/diagnostic.js";
import {
  differenceVariance,
  discrepancy,
  NEGLIGIBLE_VARIANCE,
} from "../discrepancy.js";
import type { CoarsenedMaximum, PairedFits } from "./paired-fits.js";

export interface Statistics {
  readonly f: number;
  readonly df: readonly [number, number];
  /**
   * The t statistic of each parameter, or NaN if the two estimates cannot
   * differ.
   */
  readonly t: readonly number[];
}

export const NOT_EVALUATED: Skip = {
  skip: "The coarsened likelihood cannot be evaluated at the estimates.",
};

/** The information ratio from which F₂ ranks a data set in place of F₁. */
export const FAR_FROM_QUADRATIC = 100;

const ADVICE =
  "More --subgroups, or another --order-by or --coarsen, may help.";

/** F₁ and t₁ (2011, eqs. 1 and 2): dᵢ = H*⁻¹ sᵢ* - H⁻¹ sᵢ. */
function compareEstimates(
  pair: PairedFits,
  refit: CoarsenedMaximum | undefined,
): Statistics | Skip {
  const { observed, toNatural, fromNatural } = pair;
  const { model } = observed;
  if (!refit) return NOT_EVALUATED;
  const failure = whyUnusable(model, refit);
  if (failure) return failure;
  // Differences on the natural scale are mapped back to θ, where the matrices
  // are well conditioned.
  const shift = plus(
    naturalParameters(model, refit.theta),
    naturalParameters(model, observed.theta),
    -1,
  );
  const toObservedTheta = multiply(
    fromNatural,
    naturalJacobian(model, refit.theta),
  );
  const variance = differenceVariance(
    { map: multiply(toObservedTheta, refit.covariance), ...refit },
    { map: observed.covariance, ...scoresOf(observed) },
  );
  const total = apply(fromNatural, shift);
  // In directions where the scores cannot differ, the estimates differ only by
  // second-order noise, so the rank of F₁ is limited to that of F₂.
  const byScore = scoreAtEstimates(pair);
  const maxRank = isSkip(byScore) ? undefined : byScore.df[0];
  const referenceCovariance = observed.covariance;
  return hotelling(observed, {
    total,
    variance,
    referenceCovariance,
    toNatural,
    maxRank,
  });
}

/** F₂ and t₂ (2011, eqs. 16 and 17): ηᵢ = sᵢ* - H* H⁻¹ sᵢ, with no refit. */
export const scoreAtEstimates = memoise(
  (pair: PairedFits): Statistics | Skip => {
    const { observed, fromNatural } = pair;
    const derivatives = pair.derivatives();
    if (!derivatives) return NOT_EVALUATED;
    const { theta, information, covariance } = observed;
    const variance = differenceVariance(
      { map: identity(theta.length), ...derivatives },
      {
        map: multiply(derivatives.information, covariance),
        ...scoresOf(observed),
      },
    );
    return hotelling(observed, {
      total: derivatives.gradient,
      variance,
      referenceCovariance: information,
      toNatural: transpose(fromNatural),
    });
  },
);

/** F₁ with the verified fit to the coarsened data. */
export function compareVerified(pair: PairedFits): Statistics | Skip {
  const refit = pair.refit();
  return compareEstimates(pair, refit && { ...refit, ...scoresOf(refit) });
}

/**
 * F₁ assumes that the coarsened log-likelihood is quadratic between the two
 * estimates. This is the largest factor by which its information differs between
 * them in any direction.
 */
export function informationRatio(
  pair: PairedFits,
  refit: Pick<CoarsenedMaximum, "covariance"> | undefined,
): number {
  const derivatives = pair.derivatives();
  const factor = refit && cholesky(refit.covariance);
  if (!derivatives || !factor) return Infinity;
  const { values } = eigen(
    sandwich(transpose(factor), derivatives.information),
  );
  return values[0] > 0 ? Math.max(1 / values[0], ...values) : Infinity;
}

/**
 * The statistics by which the bootstrap ranks data sets for F₁. Where the coarsened
 * data barely identify the model, its estimates wander along a ridge, and F₁ is
 * often ten times its usual size on a true model. A fault could then never stand
 * out, so F₂, which has the same limit, takes its place.
 */
export function compareRoughly(pair: PairedFits): Statistics | Skip {
  const maximum = pair.roughMaximum();
  const found = compareEstimates(pair, maximum);
  if (isSkip(found) || informationRatio(pair, maximum) < FAR_FROM_QUADRATIC) {
    return found;
  }
  const byScore = scoreAtEstimates(pair);
  return isSkip(byScore) ? byScore : { ...found, f: byScore.f };
}

function scoresOf({ clusters, unitOf }: Estimate): Omit<Influence, "map"> {
  if (!clusters || !unitOf) throw new TypeError("The fit has no clusters.");
  return { scores: clusters.scores, unitOf };
}

function whyUnusable(
  model: Model,
  { theta, flat, converged }: CoarsenedMaximum,
): Skip | undefined {
  if (converged && flat.length === 0) return undefined;
  const jacobian = naturalJacobian(model, theta);
  const names = parameterNames(model).filter((_, k) =>
    isUndetermined(flat, jacobian[k]),
  );
  // A singular Λ can be rotated without changing any parameter.
  if (converged && names.length === 0) return undefined;

  const cause =
    names.length > 0
      ? `The coarsened data do not identify ${quotedList(names)}`
      : "No clear maximum of the coarsened likelihood was found, so the coarsened data may not identify the model";
  return { skip: `${cause}. ${ADVICE}` };
}

/**
 * A sum over clusters, on the scale of θ. The last three fields are passed to
 * `discrepancy`.
 */
interface Sum {
  readonly total: readonly number[];
  /**
   * One row for each parameter, giving the linear combination that its t test
   * uses.
   */
  readonly toNatural: Matrix;
  readonly variance: Matrix;
  readonly referenceCovariance: Matrix;
  readonly maxRank?: number;
}

function hotelling(
  { model }: Estimate,
  { total, toNatural, variance, referenceCovariance, maxRank }: Sum,
): Statistics | Skip {
  const clusters = model.random.clusterCount;
  if (clusters <= total.length + 1) {
    return {
      skip: `It needs more than ${total.length + 1} clusters to compare ${total.length} parameters, and there are ${clusters}.`,
    };
  }
  const { value, rank } = discrepancy(
    total,
    variance,
    referenceCovariance,
    maxRank,
  );
  if (rank === 0) {
    return {
      skip: `These subgroups leave nothing to compare: they keep all that the data say of the parameters, or none of it. ${ADVICE}`,
    };
  }
  const t = toNatural.map((row) => {
    const rowVariance = quadraticForm(variance, row);
    return rowVariance >
      NEGLIGIBLE_VARIANCE * quadraticForm(referenceCovariance, row)
      ? dot(row, total) / Math.sqrt(rowVariance)
      : NaN;
  });
  // Hotelling's T², scaled to have the distribution F(rank, clusters - rank).
  const f = (value * (clusters - rank)) / (rank * (clusters - 1));
  return { f, df: [rank, clusters - rank], t };
}
