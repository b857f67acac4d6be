// Secant updates of the information, from the change in the gradient over a
// step.
import { lazy } from "../../../memoise.js";
import {
  apply,
  cholesky,
  type Matrix,
  quadraticForm,
  scaled,
} from "../../../numeric/matrix.js";
import { dot, plus } from "../../../numeric/vector.js";
import type { Point } from "./objective.js";

/** If a step meets less than the first share of the curvature expected, the information shrinks, by at most the second. */
const FLATTENED = 0.7;
const LEAST_SHRINK = 0.5;

/**
 * Uses the symmetric rank-one update, which converges faster where the
 * objective is nearly quadratic. BFGS is safer, and is used when the search is
 * `far` from the optimum or the rank-one update would not be positive definite.
 */
export function updateInformation(
  information: Matrix,
  from: Point,
  to: Point,
  far: boolean,
): Matrix {
  const move = plus(to.theta, from.theta, -1);
  const decrease = plus(from.gradient, to.gradient, -1);
  const rankOneUpdate = lazy(() => rankOne(information, move, decrease));
  if (!far && cholesky(rankOneUpdate())) return rankOneUpdate();
  const observed = dot(move, decrease);
  if (!(observed > 0 && cholesky(information))) return rankOneUpdate();
  // BFGS is slow to lower a curvature, and as a variance grows they all fall. So
  // the whole matrix first follows that along the step (Oren & Luenberger 1974).
  const ratio = far ? observed / quadraticForm(information, move) : 1;
  const shrink = ratio < FLATTENED ? Math.max(ratio, LEAST_SHRINK) : 1;
  return bfgs(scaled(information, shrink), move, decrease);
}

/**
 * The symmetric rank-one update, which can also represent negative curvature.
 */
function rankOne(
  information: Matrix,
  move: number[],
  decrease: number[],
): Matrix {
  const secantError = plus(decrease, apply(information, move), -1);
  const scale = dot(secantError, move);
  if (!(scale ** 2 > 1e-6 * dot(secantError, secantError) * dot(move, move))) {
    return information;
  }
  return information.map((row, i) =>
    plus(row, secantError, secantError[i] / scale),
  );
}

/** The BFGS update, which keeps a matrix positive definite. */
function bfgs(information: Matrix, move: number[], decrease: number[]): Matrix {
  const expected = apply(information, move);
  const [observed, predicted] = [dot(move, decrease), dot(move, expected)];
  return information.map((row, i) =>
    plus(
      plus(row, decrease, decrease[i] / observed),
      expected,
      -expected[i] / predicted,
    ),
  );
}
