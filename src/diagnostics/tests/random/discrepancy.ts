// Compares two estimates of the same parameters, through each cluster's
// influence on their difference.
import { eigen } from "../../../numeric/eigen.js";
import {
  apply,
  cholesky,
  invertLower,
  isFiniteMatrix,
  type Matrix,
  sandwich,
  weightedOuterSum,
  weightedSum,
} from "../../../numeric/matrix.js";
import { dot } from "../../../numeric/vector.js";

/**
 * In balanced designs, some combinations of two estimates always agree. Those
 * whose difference has an SD below 1% of a standard error are left out.
 */
export const NEGLIGIBLE_VARIANCE = 1e-4;

/**
 * A cluster's influence is `map` × its score. Identical clusters share a unit,
 * given by `unitOf`.
 */
export interface Influence {
  readonly map: Matrix;
  /** A row for each unit. */
  readonly scores: Float64Array;
  readonly unitOf: Int32Array;
}

/** N/(N - 1) Σ (dᵢ - d̄)(dᵢ - d̄)', with dᵢ the first influence less the second. */
export function differenceVariance(
  first: Influence,
  second: Influence,
): Matrix {
  const size = first.map.length;
  const clusters = first.unitOf.length;
  const [a, b] = [byUnit(first), byUnit(second)];
  const differences = new Float64Array(clusters * size);
  for (let cluster = 0, at = 0; cluster < clusters; cluster++) {
    const [i, j] = [
      first.unitOf[cluster] * size,
      second.unitOf[cluster] * size,
    ];
    for (let k = 0; k < size; k++) differences[at++] = a[i + k] - b[j + k];
  }
  const ones = new Float64Array(clusters).fill(1);
  const total = weightedSum(differences, ones);
  return weightedOuterSum(differences, ones).map((row, i) =>
    row.map(
      (value, j) => (clusters * value - total[i] * total[j]) / (clusters - 1),
    ),
  );
}

function byUnit({ map, scores }: Influence): Float64Array {
  const width = map[0].length;
  const mapped = new Float64Array((scores.length / width) * map.length);
  for (let start = 0, at = 0; start < scores.length; start += width) {
    for (const row of map) {
      let total = 0;
      for (let k = 0; k < width; k++) total += row[k] * scores[start + k];
      mapped[at++] = total;
    }
  }
  return mapped;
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
