import { effectsInWords, levelValues } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import { comparableEffects, TOO_FEW_LEVELS } from "../groups.js";

/** A level whose random effect lies far from the others'. */
export const outlyingLevels: Check<"outlying-levels"> = {
  code: "outlying-levels",
  part: "random",
  alternative: "greater",
  candidates: (model) =>
    comparableEffects(model).map(({ of, ...place }) => ({
      ...place,
      scores: [{ kind: "maximum", of }],
    })),
  withoutCandidates: TOO_FEW_LEVELS,

  describe(found, model, outliers) {
    const subject =
      outliers.length === 1
        ? `One level of ${found.group} lies`
        : `${outliers.length} levels of ${found.group} lie`;
    return `${subject} far from the others among the ${effectsInWords(found, model)}: ${levelValues(outliers)}.`;
  },
  advise: () =>
    "Check whether such a level was recorded correctly, and belongs to the same population. If so, keep it, and report the estimates both with and without it.",
  outliers: "levels",
};
