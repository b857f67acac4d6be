import { evaluateQuadratic } from "../integral/quadratic";
import { RatioColumns } from "../integral/ratio-columns";
import { BLOCK, NodeMatrix } from "../math/block";
import { cholesky, logDiagonal, solve } from "../math/dense";
import { Lanes } from "../math/elementary";
import { Vector } from "../math/vector";

/**
 * Adds r(u) = N(u; m, V) / N(u; 0, I) to `sums` for each level of a factor, whose
 * standardised effects have that normal posterior. There is an even number of
 * nodes u. `columns`, if given, receives each level's ratios.
 *
 * Returns the sum over the levels of a measure of how much r varies under the
 * model. With R = I - V, the Hermite terms of r above the second order have the
 * total variance 1/det V - 1 - tr R - (tr² R + tr R²)/2. Nodes reach only about
 * three SDs, where it grows as 1/√det V, so it is multiplied by √det V.
 */
export function sumLevelRatios(
  levels: i32,
  dimension: i32,
  means: Vector,
  covariances: Vector,
  nodes: Vector,
  count: i32,
  sums: Vector,
  columns: RatioColumns | null,
): f64 {
  const square = dimension * dimension;
  const block = NodeMatrix.zeros(dimension);
  const ratios = Vector.zeros(BLOCK);
  const gradient = Vector.zeros(dimension);
  const curvature = Vector.zeros(square);
  let variation = 0.0;
  for (let level = 0; level < levels; level++) {
    const mean = means.from(level * dimension);
    const factor = covariances.from(level * square);
    const lowOrders = lowOrderVariance(factor, dimension);
    if (!cholesky(factor, dimension)) return NaN;
    const logRoot = logDiagonal(factor, dimension);
    variation += max(Math.exp(-logRoot) - Math.exp(logRoot) * lowOrders, 0);
    gradient.copy(mean, dimension);
    solve(factor, gradient, dimension);
    // The curvature of log r is I - V⁻¹.
    curvature.fill(0, square);
    for (let i = 0; i < dimension; i++) {
      const row = curvature.from(i * dimension);
      row[i] = -1;
      solve(factor, row, dimension);
      row[i] += 1;
    }
    const value = -logRoot - gradient.dot(mean, dimension) / 2;
    for (let start = 0; start < count; start += BLOCK) {
      const size = min(BLOCK, count - start);
      for (let i = 0; i < dimension; i++) {
        block[i].copy(nodes.from(i * count + start), size);
      }
      evaluateQuadratic(
        value,
        gradient,
        curvature,
        block,
        dimension,
        size,
        ratios,
      );
      for (let k = 0; k < size; k += 2) {
        ratios.setPair(k, Lanes.exp(ratios.pair(k)));
      }
      sums.from(start).addScaled(1, ratios, size);
      if (columns) columns.add(level, start, ratios, size);
    }
  }
  return variation;
}

/** 1 + tr R + (tr² R + tr R²)/2 */
function lowOrderVariance(covariance: Vector, dimension: i32): f64 {
  let trace = 0.0;
  let squares = 0.0;
  for (let i = 0; i < dimension; i++) {
    trace += 1 - covariance[i * dimension + i];
    for (let j = 0; j < dimension; j++) {
      const entry = f64(i === j) - covariance[i * dimension + j];
      squares += entry * entry;
    }
  }
  return 1 + trace + (trace * trace + squares) / 2;
}
