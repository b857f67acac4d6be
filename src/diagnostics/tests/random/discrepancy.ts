// Compares two estimates of the same parameters, through each cluster's
// influence on their difference.
import {
  type Influence,
  influenceProducts,
} from "../../../../bindings/tests/cluster-scores.js";
import { eigen } from "../../../numeric/eigen.js";
import {
  apply,
  cholesky,
  invertLower,
  isFiniteMatrix,
  type Matrix,
  sandwich,
  scaled,
} from "../../../numeric/matrix.js";
import { dot } from "../../../numeric/vector.js";

/**
 * In balanced designs, some combinations of two estimates always agree. Those
 * whose difference has an SD below 1% of a standard error are left out.
 */
export const NEGLIGIBLE_VARIANCE = 1e-4;

/** N/(N - 1) Σ (dᵢ - d̄)(dᵢ - d̄)', with dᵢ the first influence less the second. */
export function differenceVariance(
  first: Influence,
  second: Influence,
): Matrix {
  const clusters = first.unitOf.length;
  const negated = { ...second, map: scaled(second.map, -1) };
  return scaled(influenceProducts([first, negated]), clusters / (clusters - 1));
}

export interface Discrepancy {
  /** d' V⁻ d */
  readonly value: number;
  /** The number of directions in which V is not negligible. */
  readonly rank: number;
  /** False if V has a negative eigenvalue that is not negligible. */
  readonly definite: boolean;
}

/**
 * Directions in which V is negligible relative to `referenceCovariance` are
 * left out.
 */
export function discrepancy(
  difference: readonly number[],
  variance: Matrix,
  referenceCovariance: Matrix,
  maxRank = difference.length,
): Discrepancy {
  const factor = cholesky(referenceCovariance);
  if (!factor || !isFiniteMatrix(variance)) {
    return { value: NaN, rank: 0, definite: false };
  }
  const whiten = invertLower(factor);
  const whitened = apply(whiten, difference);
  const { values, vectors } = eigen(sandwich(whiten, variance));
  const kept = [...values.keys()]
    .filter((k) => values[k] > NEGLIGIBLE_VARIANCE)
    .slice(-maxRank);
  return {
    value: kept.reduce(
      (total, k) => total + dot(vectors[k], whitened) ** 2 / values[k],
      0,
    ),
    rank: kept.length,
    definite: values[0] > -NEGLIGIBLE_VARIANCE,
  };
}
