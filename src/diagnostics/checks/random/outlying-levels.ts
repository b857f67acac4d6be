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
};
