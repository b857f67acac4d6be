// Laplace's likelihood, over all random effects at once.
import { type Matrix } from "../../numeric/matrix.js";
import { divergenceTest, snapToBoundary } from "./boundary.js";
import { maximiseHLikelihood } from "./h-likelihood.js";
import { SparseLikelihood } from "../likelihood/sparse.js";
import { maximise, type Optimum } from "./optimise/maximise.js";
import type { Objective, Point } from "./optimise/objective.js";
import { completeInformation } from "./optimise/root.js";
import { withSecondMaximum } from "./second-maximum.js";
import type { Start } from "./start.js";

export function searchJointly(
  likelihood: SparseLikelihood,
  start: Start,
): Optimum {
  const { model } = likelihood;
  const { method } = model.specification;
  if (method === "hl1" || method === "hl2") {
    return maximiseHLikelihood(likelihood, start);
  }
  return withSecondMaximum(
    model,
    maximiseLaplace(likelihood, start),
    likelihood.objective(false),
    (theta) => maximiseLaplace(likelihood, { theta }),
  );
}

function maximiseLaplace(
  likelihood: SparseLikelihood,
  { theta, information, replicate }: Start,
): Optimum {
  const { model } = likelihood;
  const objective = likelihood.objective(false);
  const optimum = maximise(objective, theta, {
    replicate,
    guess: (point) =>
      information ?? guessInformation(likelihood, objective, point),
    diverged: divergenceTest(model),
  });
  return { ...optimum, point: snapToBoundary(model, objective, optimum.point) };
}

/** X'V⁻¹X is close to the information for β, so only the other parameters need differences. */
function guessInformation(
  likelihood: SparseLikelihood,
  objective: Objective,
  { theta, gradient }: Point,
): Matrix {
  return completeInformation(
    likelihood.information(theta),
    (at) => [...objective(at, false).gradient],
    theta,
    gradient,
  );
}
