import type { Check } from "../check.js";
import { comparableEffects, TOO_FEW_LEVELS } from "../groups.js";

/** A random effect that is skewed, or has longer or shorter tails than the normal. */
export const shape: Check<"shape"> = {
  code: "shape",
  part: "random",
  alternative: "two-sided",
  skip: ({ random }) =>
    random.distribution.kind === "normal"
      ? undefined
      : "The model estimates the shape of its random effects.",
  candidates: (model) =>
    comparableEffects(model).flatMap(({ of, ...place }) => [
      { ...place, scores: [{ kind: "skewness", of }] },
      { ...place, scores: [{ kind: "kurtosis", of }] },
    ]),
  withoutCandidates: TOO_FEW_LEVELS,
};
