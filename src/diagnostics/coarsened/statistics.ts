// Huang's statistics. Both are Hotelling's T² of a sum over clusters.
import type { Estimate } from "../../fit/estimate.js";
import { isUndetermined } from "../../fit/uncertainty.js";
import {
  naturalJacobian,
  naturalParameters,
  parameterNames,
} from "../../model/parameters.js";
import {
  apply,
  identity,
  invertPositive,
  type Matrix,
  multiply,
  submatrix,
  transpose,
} from "../../numeric/matrix.js";
import { dot, plus } from "../../numeric/vector.js";
import type { Skip } from "../diagnostic.js";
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
  /** For each kept parameter; NaN where the two data sets cannot disagree. */
  readonly t: readonly number[];
}

const NOT_EVALUATED: Skip = {
  skip: "The coarsened likelihood cannot be evaluated at the estimates.",
};

const ADVICE =
  "More --subgroups, or another --order-by or --coarsen, may help.";

/** F₁ and t₁ (2011, eqs. 1 and 2): dᵢ = H*⁻¹ sᵢ* - H⁻¹ sᵢ. */
export function compareEstimates(pair: Pair): Statistics | Skip {
  const { observed, refit, scale } = pair;
  if (!refit) return NOT_EVALUATED;
  const failure = whyUnusable(refit, scale.kept);
  if (failure) return failure;
  const { model } = observed;
  // Natural differences are carried back to θ, where matrices are well conditioned.
  const shift = plus(
    naturalParameters(model, refit.theta),
    naturalParameters(model, observed.theta),
    -1,
  );
  const jacobian = naturalJacobian(model, refit.theta);
  const carried = multiply(
    scale.fromNatural,
    scale.kept.map((k) => jacobian[k]),
  );
  const variance = differenceVariance(
    influence(refit, multiply(carried, refit.covariance)),
    influence(
      observed,
      scale.kept.map((k) => observed.covariance[k]),
    ),
  );
  return hotelling(
    observed,
    apply(scale.fromNatural, shift),
    variance,
    submatrix(observed.covariance, scale.kept),
    scale.toNatural,
  );
}

/** F₂ and t₂ (2011, eqs. 16 and 17): ηᵢ = sᵢ* - H* H⁻¹ sᵢ, with no refit. */
export function scoreAtEstimates(pair: Pair): Statistics | Skip {
  const { observed, slope, scale } = pair;
  const { kept } = scale;
  const yardstick = invertPositive(submatrix(observed.covariance, kept));
  if (!slope || !yardstick) return NOT_EVALUATED;
  const rows = (matrix: Matrix): Matrix => kept.map((k) => matrix[k]);
  const variance = differenceVariance(
    { ...slope, map: rows(identity(observed.theta.length)) },
    influence(observed, multiply(rows(slope.information), observed.covariance)),
  );
  return hotelling(
    observed,
    kept.map((k) => slope.gradient[k]),
    variance,
    yardstick,
    transpose(scale.fromNatural),
  );
}

function influence({ clusters, unitOf }: Estimate, map: Matrix): Influence {
  if (!clusters || !unitOf) throw new TypeError("The fit has no clusters.");
  return { map, scores: clusters.scores, unitOf };
}

function whyUnusable(
  refit: Estimate,
  kept: readonly number[],
): Skip | undefined {
  const { model, theta, flat, converged } = refit;
  const jacobian = flat.length > 0 ? naturalJacobian(model, theta) : [];
  const names = parameterNames(model).filter(
    (_, k) =>
      flat.length > 0 && kept.includes(k) && isUndetermined(flat, jacobian[k]),
  );
  if (converged && names.length === 0) return undefined;
  const what =
    names.map((name) => `"${name}"`).join(", ") ||
    "the model: their likelihood has no clear maximum";
  return { skip: `The coarsened data do not identify ${what}. ${ADVICE}` };
}

/** `toNatural` has a row for each parameter's own test. */
function hotelling(
  { model }: Estimate,
  total: readonly number[],
  variance: Matrix,
  yardstick: Matrix,
  toNatural: Matrix,
): Statistics | Skip {
  const clusters = model.random.blocks[0].factor.levels.length;
  if (clusters <= total.length + 1) {
    return {
      skip: `It needs more than ${total.length + 1} clusters to compare ${total.length} parameters, and there are ${clusters}.`,
    };
  }
  const { value, rank } = discrepancy(total, variance, yardstick);
  if (rank === 0) {
    return {
      skip: `These subgroups leave nothing to compare: they keep all that the data say of the parameters, or none of it. ${ADVICE}`,
    };
  }
  const t = toNatural.map((row) => {
    const spread = dot(row, apply(variance, row));
    return spread > IMMATERIAL * dot(row, apply(yardstick, row))
      ? dot(row, total) / Math.sqrt(spread)
      : NaN;
  });
  const f = (value * (clusters - rank)) / (rank * (clusters - 1));
  return { f, df: [rank, clusters - rank], t };
}
