import { eigen } from "../../numeric/eigen.js";
import {
  invertPositive,
  type Matrix,
  tabulate,
  trace,
} from "../../numeric/matrix.js";
import { dot, norm, sum } from "../../numeric/vector.js";

/**
 * A direction with less information than this counts as flat. It corresponds to
 * a standard error of 100 in θ, whose elements are of order 1.
 */
const FLAT = 1e-4;
/**
 * Finite differences cannot resolve an eigenvalue below this fraction of the
 * largest.
 */
const NOISE = 1e-13;
/**
 * A gradient whose cosine with a flat direction is below this is orthogonal to
 * it, up to rounding error.
 */
const SMALLEST_COSINE = 1e-3;

export interface Uncertainty {
  /** The inverse of the information, leaving the flat directions out. */
  readonly covariance: Matrix;
  /**
   * The directions in θ, as vectors of length 1, along which the likelihood is
   * flat.
   */
  readonly flat: Matrix;
}

export function invertInformation(information: Matrix): Uncertainty {
  const inverse = invertPositive(information);
  if (inverse && trace(inverse) < 1 / FLAT) {
    return { covariance: inverse, flat: [] };
  }
  const { values, vectors } = eigen(information);
  const floor = FLAT + NOISE * values[values.length - 1];
  const size = values.length;
  return {
    covariance: tabulate(size, size, (i, j) =>
      sum(
        vectors.map((v, k) =>
          values[k] > floor ? (v[i] * v[j]) / values[k] : 0,
        ),
      ),
    ),
    flat: vectors.filter((_, k) => values[k] <= floor),
  };
}

/** Whether a function of θ, given by its gradient, changes along a flat direction. */
export function isUndetermined(
  flat: Matrix,
  gradient: readonly number[],
): boolean {
  const size = norm(gradient);
  return flat.some(
    (direction) => Math.abs(dot(direction, gradient)) > SMALLEST_COSINE * size,
  );
}
