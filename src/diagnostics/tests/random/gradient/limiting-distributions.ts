// The weights of the two chi-squared sums that approximate the null
// distribution of T.
import { Sweep } from "../../../../../bindings/tests/cluster-scores.js";
import { eigen } from "../../../../numeric/eigen.js";
import { gram, type Matrix, sandwich } from "../../../../numeric/matrix.js";
import { dot, mean } from "../../../../numeric/vector.js";
import type { WeightedClusters } from "./weighted-clusters.js";

/** A covariance matrix in the form Σ loading loading' + diag(diagonal). */
export interface FactoredCovariance {
  readonly loadings: Float64Array[];
  readonly diagonal: Float64Array;
}

const DEPENDENT = 1e-8;
/**
 * The factorisation stops when every remaining variance is below this share of
 * the average.
 */
const NEGLIGIBLE = 1e-4;
const MAX_LOADINGS = 48;

const descending = (weights: readonly number[]): number[] =>
  weights.filter((weight) => weight > 0).sort((a, b) => b - a);

/** Theorem 1: the eigenvalues of H⁻¹Q, with Q of equation (6). */
export function publishedWeights(
  slopes: readonly Float64Array[],
  nodeWeights: Float64Array,
  clusters: number,
  covariance: Matrix,
): number[] {
  const q = gram(
    slopes.map((row) =>
      row.map((slope, k) => (Math.sqrt(nodeWeights[k]) * slope) / clusters),
    ),
  );
  const { values, vectors } = eigen(covariance);
  const root = vectors.map((vector, k) =>
    vector.map((entry) => entry * Math.sqrt(Math.max(values[k], 0))),
  );
  return descending(eigen(sandwich(root, q)).values);
}

/**
 * The covariance of the gradient function under the model, with each node
 * scaled by √weight. Estimating θ replaces r - 1 by its residual from a
 * regression on the scores.
 */
export function gradientCovariance(
  draws: WeightedClusters,
  ratios: readonly Float64Array[],
  nodeWeights: ArrayLike<number>,
  clusters: number,
): FactoredCovariance {
  const roots = draws.weights.map(Math.sqrt);
  const weigh = (column: Float64Array, centre = 0, scale = 1): Float64Array => {
    const weighted = new Float64Array(roots.length);
    for (let i = 0, n = roots.length; i < n; i++) {
      weighted[i] = scale * roots[i] * (column[i] - centre);
    }
    return weighted;
  };
  const scores = draws.scores().map((column) => weigh(column));
  const deviations = ratios.map((column, k) =>
    weigh(column, 1, Math.sqrt(nodeWeights[k] / clusters)),
  );
  const first = scores.length;
  const sweep = Sweep.of([...scores, ...deviations], first);
  sweep.absorb(0, first, DEPENDENT);
  const floor = NEGLIGIBLE * mean(sweep.remaining().subarray(first));
  const count = sweep.absorb(first, sweep.size, floor, MAX_LOADINGS);
  return {
    loadings: sweep
      .lastLoadings(count)
      .map((loading) => loading.subarray(first)),
    diagonal: sweep.remaining().subarray(first),
  };
}

export function correctedWeights({
  loadings,
  diagonal,
}: FactoredCovariance): number[] {
  const weights = descending([...eigen(gram(loadings)).values, ...diagonal]);
  return weights.filter((weight) => weight > DEPENDENT * weights[0]);
}

export function variances({
  loadings,
  diagonal,
}: FactoredCovariance): number[] {
  return Array.from(diagonal, (unique, k) => {
    const shared = loadings.map((loading) => loading[k]);
    return unique + dot(shared, shared);
  });
}
