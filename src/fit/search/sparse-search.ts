// Laplace's and the restricted likelihood, over all random effects at once.
import {
  blockDiagonal,
  type Matrix,
  plusMatrix,
  sandwich,
  submatrix,
} from "../../numeric/matrix.js";
import { range, sum } from "../../numeric/vector.js";
import { divergenceTest, snapToBoundary } from "./boundary.js";
import { maximiseHLikelihood } from "./h-likelihood.js";
import { SparseLikelihood } from "../likelihood/sparse.js";
import { maximise, type Optimum } from "./optimise/maximise.js";
import { withSecondMaximum } from "./second-maximum.js";
import type { Start } from "./start.js";
import { invertInformation } from "../inference/uncertainty.js";

export function searchJointly(
  likelihood: SparseLikelihood,
  start: Start,
): Optimum {
  const { model } = likelihood;
  const { method } = model.specification;
  if (method === "hl1" || method === "hl2") {
    return maximiseHLikelihood(likelihood, start);
  }
  const search = method === "reml" ? maximiseReml : maximiseLaplace;
  return withSecondMaximum(
    model,
    search(likelihood, start),
    likelihood.objective(method === "reml"),
    (theta) => search(likelihood, { theta }),
  );
}

function maximiseLaplace(
  likelihood: SparseLikelihood,
  { theta, information }: Start,
  restricted = false,
): Optimum {
  const { model } = likelihood;
  const objective = likelihood.objective(restricted);
  const optimum = maximise(objective, theta, {
    guess: () => information,
    diverged: divergenceTest(model),
  });
  return { ...optimum, point: snapToBoundary(model, objective, optimum.point) };
}

/** β has its generalised least-squares information, and the rest their profile's. */
function maximiseReml(likelihood: SparseLikelihood, start: Start): Optimum {
  const { point, ...optimum } = maximiseLaplace(likelihood, start, true);
  const { transform } = likelihood.model.fixed;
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
