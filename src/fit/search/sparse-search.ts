// Laplace's likelihood, over all random effects at once.
import { divergenceTest, snapToBoundary } from "./boundary.js";
import { maximiseHLikelihood } from "./h-likelihood.js";
import { SparseLikelihood } from "../likelihood/sparse.js";
import { maximise, type Optimum } from "./optimise/maximise.js";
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
    guess: () => information,
    replicate,
    diverged: divergenceTest(model),
  });
  return { ...optimum, point: snapToBoundary(model, objective, optimum.point) };
}
