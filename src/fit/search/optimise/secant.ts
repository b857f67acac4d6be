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
  const fall = plus(from.gradient, to.gradient, -1);
  const quick = rankOne(information, move, fall);
  if (!far && cholesky(quick)) return quick;
  const peaked = dot(move, fall) > 0 && cholesky(information);
  return peaked ? rankTwo(information, move, fall) : quick;
}

/**
 * The symmetric rank-one update, which can also represent negative curvature.
 */
function rankOne(information: Matrix, move: number[], fall: number[]): Matrix {
  const miss = plus(fall, apply(information, move), -1);
  const scale = dot(miss, move);
  if (!(scale ** 2 > 1e-6 * dot(miss, miss) * dot(move, move))) {
    return information;
  }
  return information.map((row, i) => plus(row, miss, miss[i] / scale));
}

/** The BFGS update, which keeps a matrix positive definite. */
function rankTwo(information: Matrix, move: number[], fall: number[]): Matrix {
  const expected = apply(information, move);
  const [seen, foreseen] = [dot(move, fall), dot(move, expected)];
  return information.map((row, i) =>
    plus(plus(row, fall, fall[i] / seen), expected, -expected[i] / foreseen),
  );
}
