import { eigen } from "../../numeric/eigen.js";
import {
  invertPositive,
  type Matrix,
  tabulate,
  trace,
} from "../../numeric/matrix.js";
import { dot, norm, sum } from "../../numeric/vector.js";

/** Less information than this is a standard error of 100 internal units. */
const FLAT = 1e-4;
/** Relative to the largest entries, differences cannot resolve less. */
const NOISE = 1e-13;
/** A smaller cosine with a flat direction is rounding error. */
const TOUCHES = 1e-3;

export interface Uncertainty {
  /** The inverse of the information, leaving the flat directions out. */
  readonly covariance: Matrix;
  /** Unit vectors in θ along which the likelihood does not fall. */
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
    (direction) => Math.abs(dot(direction, gradient)) > TOUCHES * size,
  );
}
