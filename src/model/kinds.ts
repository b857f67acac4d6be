// The kinds of model that have methods of their own.
import { isAlways } from "../numeric/vector.js";
import type { Model } from "./model.js";

/** Whether the density is a GLM's: independent rows, each with one predictor that has random effects. */
export function isGlm({
  nonlinear,
  specification,
  coarsening,
}: Model): boolean {
  const { variance, correlation } = specification;
  return (
    !nonlinear &&
    !coarsening &&
    variance === "constant" &&
    correlation === "independent"
  );
}

/** Whether the response is normal and linear in the random effects. */
export function hasClosedForm({
  family,
  nonlinear,
  specification,
  coarsening,
}: Model): boolean {
  const { link, variance } = specification;
  return (
    family.normal === true &&
    link === "identity" &&
    !nonlinear &&
    variance === "constant" &&
    coarsening?.kind !== "maximum"
  );
}

/** Whether the response itself is normal: a linear model with normal random effects. */
export function isLinear(model: Model): boolean {
  return (
    hasClosedForm(model) &&
    !model.coarsening &&
    model.random.distribution.kind === "normal"
  );
}

/** Whether each row is one trial, with a success or a failure. */
export function isBinary({
  family,
  response,
}: Pick<Model, "family" | "response">): boolean {
  return family.support.kind === "successes" && isAlways(response.trials, 1);
}
