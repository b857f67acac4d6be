import type { CandidateResult } from "../candidate.js";
import { effectsInWords, levelValues } from "../../findings/phrases.js";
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

  describe(found, model, outliers) {
    const extremes =
      outliers.length > 0
        ? ` The furthest from the average: ${levelValues(outliers)}.`
        : "";
    return `The ${effectsInWords(found, model)} of the levels of ${found.group} are not normally distributed: ${departureOf(found)}.${extremes}`;
  },
  largerModels({ score, direction }) {
    const mixture = {
      label: "Random effects from a mixture of 2 normal distributions",
      change: { random: "mixture:2" },
    };
    const student = {
      label: "Random effects from a t distribution",
      change: { random: "t:4" },
    };
    return score === "kurtosis" && direction > 0
      ? [mixture, student]
      : [mixture];
  },
  advise: ({ group }) =>
    `Look for a covariate that sets some levels of ${group} apart. The shape matters most for the predicted effects, and little for effects within levels.`,
  outlierCheck: "outlying-levels",
};

function departureOf({ score, direction }: CandidateResult): string {
  if (score === "skewness") {
    return `they are skewed towards ${direction > 0 ? "high" : "low"} values`;
  }
  return direction > 0
    ? "too many lie far from the average"
    : "too few lie near the average, as when levels fall into groups";
}
