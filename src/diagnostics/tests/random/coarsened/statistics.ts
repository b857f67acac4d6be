// Huang's statistics. Both are Hotelling's T² of a sum over clusters.
import type { Estimate } from "../../../../fit/estimate.js";
import { isUndetermined } from "../../../../fit/inference/uncertainty.js";
import {
  naturalJacobian,
  naturalParameters,
  parameterNames,
} from "../../../../model/parameters.js";
import {
  apply,
  identity,
  type Matrix,
  multiply,
  quadraticForm,
  transpose,
} from "../../../../numeric/matrix.js";
import { dot, plus } from "../../../../numeric/vector.js";
import { quotedList } from "../../../../wording.js";
import { isSkip, type Skip } from "../../../engine/diagnostic.js";
import {
  differenceVariance,
  discrepancy,
  IMMATERIAL,
  type Influence,
} from "../discrepancy.js";
import type { Pair } from "./pair.js";

export interface Statistics {
  readonly f: number;
  readonly df: readonly [number, number];
  /** For each parameter; NaN where the two data sets cannot disagree. */
  readonly t: readonly number[];
}

const NOT_EVALUATED: Skip = {
  skip: "The coarsened likelihood cannot be evaluated at the estimates.",
};

const ADVICE =
  "More --subgroups, or another --order-by or --coarsen, may help.";

/** F₁ and t₁ (2011, eqs. 1 and 2): dᵢ = H*⁻¹ sᵢ* - H⁻¹ sᵢ. */
export function compareEstimates(pair: Pair): Statistics | Skip {
  const { observed, refit, toNatural, fromNatural } = pair;
  if (!refit) return NOT_EVALUATED;
  const failure = whyUnusable(refit);
  if (failure) return failure;
  const { model } = observed;
  // Natural differences are carried back to θ, where matrices are well conditioned.
  const shift = plus(
    naturalParameters(model, refit.theta),
    naturalParameters(model, observed.theta),
    -1,
  );
  const carried = multiply(fromNatural, naturalJacobian(model, refit.theta));
  const variance = differenceVariance(
    influence(refit, multiply(carried, refit.covariance)),
    influence(observed, observed.covariance),
  );
  const total = apply(fromNatural, shift);
  // Directions in which the scores cannot differ leave only second-order noise here.
  const byScore = scoreAtEstimates(pair);
  const mostRank = isSkip(byScore) ? undefined : byScore.df[0];
  const yardstick = observed.covariance;
  return hotelling(observed, {
    total,
    variance,
    yardstick,
    toNatural,
    mostRank,
  });
}

/** F₂ and t₂ (2011, eqs. 16 and 17): ηᵢ = sᵢ* - H* H⁻¹ sᵢ, with no refit. */
export function scoreAtEstimates(pair: Pair): Statistics | Skip {
  const { observed, slope, fromNatural } = pair;
  if (!slope) return NOT_EVALUATED;
  const { theta, information, covariance } = observed;
  const variance = differenceVariance(
    { ...slope, map: identity(theta.length) },
    influence(observed, multiply(slope.information, covariance)),
  );
  return hotelling(observed, {
    total: slope.gradient,
    variance,
    yardstick: information,
    toNatural: transpose(fromNatural),
  });
}

function influence({ clusters, unitOf }: Estimate, map: Matrix): Influence {
  if (!clusters || !unitOf) throw new TypeError("The fit has no clusters.");
  return { map, scores: clusters.scores, unitOf };
}

function whyUnusable({
  model,
  theta,
  flat,
  converged,
}: Estimate): Skip | undefined {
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

/** A sum over clusters, in θ. The last three fields are `discrepancy`'s. */
interface Sum {
  readonly total: readonly number[];
  /** A row for each parameter's own test. */
  readonly toNatural: Matrix;
  readonly variance: Matrix;
  readonly yardstick: Matrix;
  readonly mostRank?: number;
}

function hotelling(
  { model }: Estimate,
  { total, toNatural, variance, yardstick, mostRank }: Sum,
): Statistics | Skip {
  const clusters = model.random.clusterCount;
  if (clusters <= total.length + 1) {
    return {
      skip: `It needs more than ${total.length + 1} clusters to compare ${total.length} parameters, and there are ${clusters}.`,
    };
  }
  const { value, rank } = discrepancy(total, variance, yardstick, mostRank);
  if (rank === 0) {
    return {
      skip: `These subgroups leave nothing to compare: they keep all that the data say of the parameters, or none of it. ${ADVICE}`,
    };
  }
  const t = toNatural.map((row) => {
    const spread = quadraticForm(variance, row);
    return spread > IMMATERIAL * quadraticForm(yardstick, row)
      ? dot(row, total) / Math.sqrt(spread)
      : NaN;
  });
  // Hotelling's T², scaled to have the law F(rank, clusters - rank).
  const f = (value * (clusters - rank)) / (rank * (clusters - 1));
  return { f, df: [rank, clusters - rank], t };
}
