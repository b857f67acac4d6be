// Secant updates of the information, from the change in the gradient over a
// step.
import { apply, cholesky, type Matrix } from "../../../numeric/matrix.js";
import { dot, plus } from "../../../numeric/vector.js";
import type { Point } from "./objective.js";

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
  const rankOneUpdate = rankOne(information, move, decrease);
  if (!far && cholesky(rankOneUpdate)) return rankOneUpdate;
  const concave = dot(move, decrease) > 0 && cholesky(information);
  return concave ? bfgs(information, move, decrease) : rankOneUpdate;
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
