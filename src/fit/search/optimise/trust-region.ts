import { eigen } from "../../../numeric/eigen.js";
import {
  apply,
  cholesky,
  type Matrix,
  multiply,
  quadraticForm,
  solveCholesky,
} from "../../../numeric/matrix.js";
import { dot, norm } from "../../../numeric/vector.js";

export interface Step {
  readonly move: number[];
  readonly length: number;
  /** The increase in the objective that the quadratic model predicts. */
  readonly gain: number;
}

/** Maximises g's - ½ s'H s over |s| ≤ radius (Moré & Sorensen 1983). */
export function trustRegionStep(
  information: Matrix,
  gradient: readonly number[],
  radius: number,
): Step {
  const factor = cholesky(information);
  const newton = factor && solveCholesky(factor, gradient);
  const move =
    newton && norm(newton) <= radius
      ? newton
      : boundaryStep(information, gradient, radius);
  const gain = dot(gradient, move) - quadraticForm(information, move) / 2;
  return { move, length: norm(move), gain };
}

/** A direction with less information than this may run along a ridge. */
const RIDGE = 0.01;

/**
 * Newton's step in the directions across a ridge, with no move along it.
 * Returns undefined if there is no ridge.
 */
export function stepAcrossRidge(
  information: Matrix,
  gradient: readonly number[],
): Step | undefined {
  if (cholesky(information.map((row, i) => row.with(i, row[i] - RIDGE)))) {
    return undefined;
  }
  const { values, vectors } = eigen(information);
  const across = apply(vectors, gradient).map((slope, k) =>
    values[k] > RIDGE ? slope / values[k] : 0,
  );
  const [move] = multiply([across], vectors);
  return { move, length: norm(move), gain: dot(gradient, move) / 2 };
}

/**
 * s = (H + shift I)⁻¹ g, with the smallest shift that keeps s within the
 * radius.
 */
function boundaryStep(
  information: Matrix,
  gradient: readonly number[],
  radius: number,
): number[] {
  const { values, vectors } = eigen(information);
  const slopes = apply(vectors, gradient);
  const floor = Math.min(values[0], 0);
  const stepAt = (shift: number): number[] =>
    slopes.map((slope, k) => slope / (values[k] - floor + shift));

  let high = norm(gradient) / radius + 1e-200;
  let low = high * 1e-20;
  while (high > 1.01 * low) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (norm(stepAt(middle)) > radius) low = middle;
    else high = middle;
  }
  const step = stepAt(high);
  if (values[0] < 0) {
    // At a saddle point the gradient vanishes, so the step follows the
    // direction of negative curvature to the boundary.
    const room = Math.sqrt(Math.max(radius ** 2 - norm(step.slice(1)) ** 2, 0));
    step[0] = step[0] < 0 ? -room : room;
  }
  return multiply([step], vectors)[0];
}
