import { invert } from "../../../numeric/eigen.js";
import {
  apply,
  cholesky,
  isFiniteMatrix,
  type Matrix,
  symmetrise,
  tabulate,
  transpose,
} from "../../../numeric/matrix.js";
import { dot, plus } from "../../../numeric/vector.js";
import { trustRegionStep } from "./trust-region.js";

/**
 * Estimating equations that are close to the gradient of some function. They
 * return NaN where the parameters are impossible.
 */
export type Equations = (point: readonly number[]) => number[];

const MAX_STEPS = 40;
/**
 * The predicted gain at which to stop. As in `maximise`, a gain of g is a move
 * of √(2g) standard errors.
 */
const TARGET_GAIN = 1e-12;
/**
 * The Jacobian is recomputed after a step that leaves more than this fraction
 * of the sum of squared values.
 */
const SLOW = 0.5;
const STEP = 1e-4;

/**
 * Solves the equations by Broyden's method. Where minus the Jacobian is not
 * positive definite, it takes an uphill trust-region step instead. `guess`
 * approximates minus the Jacobian at the start.
 *
 * There is no objective by which to check a step, so the method is fast but can
 * fail. It then returns undefined.
 */
export function findRoot(
  equations: Equations,
  start: readonly number[],
  guess: (values: readonly number[]) => Matrix,
): { point: readonly number[]; information: Matrix } | undefined {
  let point = start;
  let values = equations(point);
  let negativeJacobian = guess(values);
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    if (!isFiniteMatrix([values, ...negativeJacobian])) break;
    const information = symmetrise(negativeJacobian);
    const radius = 1 + Math.hypot(...point) / 10;
    const newton =
      cholesky(information) && apply(invert(negativeJacobian), values);
    if (newton && dot(newton, values) < 2 * TARGET_GAIN) {
      return { point: plus(point, newton), information };
    }
    const move =
      newton && Math.hypot(...newton) < radius
        ? newton
        : trustRegionStep(information, values, radius).move;

    const before = values;
    point = plus(point, move);
    values = equations(point);
    if (dot(values, values) > SLOW * dot(before, before)) {
      negativeJacobian = transpose(
        point.map((_, j) =>
          negativeJacobianColumn(equations, point, values, j),
        ),
      );
    } else {
      const secantError = plus(
        plus(before, values, -1),
        apply(negativeJacobian, move),
        -1,
      );
      negativeJacobian = negativeJacobian.map((row, i) =>
        plus(row, move, secantError[i] / dot(move, move)),
      );
    }
  }
  return undefined;
}

/**
 * A symmetric approximation to minus the Jacobian, whose `leading` block is
 * known. The other columns are forward differences.
 */
export function completeInformation(
  leading: Matrix,
  equations: Equations,
  point: readonly number[],
  values: readonly number[],
): Matrix {
  const known = leading.length;
  const rest = point
    .slice(known)
    .map((_, k) => negativeJacobianColumn(equations, point, values, known + k));
  return tabulate(point.length, point.length, (i, j) =>
    Math.max(i, j) < known
      ? leading[i][j]
      : rest[Math.max(i, j) - known][Math.min(i, j)],
  );
}

/** Minus column j of the Jacobian, by a forward difference. */
function negativeJacobianColumn(
  equations: Equations,
  point: readonly number[],
  values: readonly number[],
  j: number,
): number[] {
  const moved = equations(point.with(j, point[j] + STEP));
  return values.map((value, i) => (value - moved[i]) / STEP);
}
