import type { Groups } from "../../../../../bindings/tests/groups.js";
import { AddedColumnsKernel } from "../../../../../bindings/tests/added-columns.js";
import type { Estimate } from "../../../../fit/estimate.js";
import { memoise } from "../../../../memoise.js";
import { eigen } from "../../../../numeric/eigen.js";
import {
  apply,
  gram,
  type Matrix,
  transpose,
} from "../../../../numeric/matrix.js";
import { dot, sum } from "../../../../numeric/vector.js";
import { offsetProblem } from "./offsets.js";

export interface ScoreTest {
  readonly statistic: number;
  /** 0 if the model's own columns span the added ones. */
  readonly df: number;
  /** Each added column's score divided by its SD, or NaN if the SD is 0. */
  readonly standardised: ArrayLike<number>;
}

/**
 * A cap on the share of the information about the variances that the added
 * columns may explain. It is exceeded only by the observed information of a
 * model that fits very badly.
 */
const MAX_SHARED = 0.5;

/** All the partition tests of a fit share its kernel. */
export const scoreKernelOf = memoise(
  (fit: Estimate) =>
    new AddedColumnsKernel({
      fixed: fit.model.fixed.columns,
      ...offsetProblem(fit),
    }),
);

/**
 * The statistic r'D⁻r of equations (11) and (14). Column g of K is x in group g
 * and 0 elsewhere; without groups, K is x.
 */
export function scoreTest(
  fit: Estimate,
  x: Float64Array,
  groups?: Groups,
): ScoreTest {
  const added = scoreKernelOf(fit).add(x, groups);
  if (!added) return { statistic: NaN, df: 0, standardised: [] };
  const [scores = [], ...crossInformation] = transpose(added.whitened);
  return {
    statistic: dot(scores, scores) + varianceTerm(scores, crossInformation),
    df: scores.length,
    standardised: added.standardised,
  };
}

/**
 * The increase in the statistic from estimating the variances, u'(I - C C')⁻¹u
 * - u'u, by Woodbury's identity.
 */
function varianceTerm(scores: number[], crossInformation: Matrix): number {
  const { values, vectors } = eigen(gram(crossInformation));
  const projections = apply(vectors, apply(crossInformation, scores));
  return sum(
    projections.map(
      (projection, k) =>
        projection ** 2 / (1 - Math.min(values[k], MAX_SHARED)),
    ),
  );
}
