// What one step says about the information.
import { apply, cholesky, type Matrix } from "../../../numeric/matrix.js";
import { dot, plus } from "../../../numeric/vector.js";
import type { Point } from "./objective.js";

/**
 * The rank-one update is the quicker where the surface is quadratic. `far` from
 * there, or where it would turn a peak into a saddle, BFGS is the safer.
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

/** The symmetric rank-one update, which can learn negative curvature too. */
function rankOne(information: Matrix, move: number[], fall: number[]): Matrix {
  const miss = plus(fall, apply(information, move), -1);
  const scale = dot(miss, move);
  if (!(scale ** 2 > 1e-6 * dot(miss, miss) * dot(move, move))) {
    return information;
  }
  return information.map((row, i) => plus(row, miss, miss[i] / scale));
}

/** BFGS, which keeps a matrix positive definite. */
function rankTwo(information: Matrix, move: number[], fall: number[]): Matrix {
  const expected = apply(information, move);
  const [seen, foreseen] = [dot(move, fall), dot(move, expected)];
  return information.map((row, i) =>
    plus(plus(row, fall, fall[i] / seen), expected, -expected[i] / foreseen),
  );
}
