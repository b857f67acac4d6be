// Restricted maximum likelihood.
import {
  blockDiagonal,
  type Matrix,
  plusMatrix,
  sandwich,
  submatrix,
} from "../numeric/matrix.js";
import { range, sum } from "../numeric/vector.js";
import { escapes, snapToBoundary } from "./boundary.js";
import type { SparseLikelihood } from "./likelihood/sparse.js";
import { maximise, type Optimum } from "./optimise/maximise.js";
import type { Start } from "./start.js";
import { invertInformation } from "./uncertainty.js";

/** β has its generalised least-squares information, and the rest their profile's. */
export function maximiseReml(
  likelihood: SparseLikelihood,
  start: Start,
): Optimum {
  const { model } = likelihood;
  const objective = likelihood.objective(true);
  const optimum = maximise(objective, start.theta, {
    information: start.information,
    escaped: escapes(model),
  });
  const point = snapToBoundary(model, objective, optimum.point);
  const { transform } = model.fixed;
  // log det X'V⁻¹X is wanted for the user's X, not the scaled one.
  const constant = sum(
    transform.map((row, i) => Math.log(row[i]) + Math.log(2 * Math.PI) / 2),
  );
  return {
    point: { ...point, value: point.value + constant },
    information: blockDiagonal([
      likelihood.information(point.theta),
      profile(optimum.information, transform.length),
    ]),
    converged: optimum.converged,
  };
}

/** The information on the later parameters with the first `count` maximised out. */
function profile(information: Matrix, count: number): Matrix {
  const { covariance } = invertInformation(
    submatrix(information, range(count)),
  );
  const rest = information.slice(count);
  const explained = sandwich(
    rest.map((row) => row.slice(0, count)),
    covariance,
  );
  return plusMatrix(
    rest.map((row) => row.slice(count)),
    explained,
    -1,
  );
}
