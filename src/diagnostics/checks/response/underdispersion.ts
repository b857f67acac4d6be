import type { Check } from "../check.js";
import { needsCounts } from "./requirements.js";

/** Counts that vary less than their family allows. */
export const underdispersion: Check<"underdispersion"> = {
  code: "underdispersion",
  part: "response",
  alternative: "less",
  skip: needsCounts,
  candidates: () => [{ scores: [{ kind: "dispersion" }] }],

  describe: (_, { response, specification }) =>
    `${response.name} varies less than the ${specification.family} family expects.`,
  advise: () =>
    "No family here has less variance. The standard errors of effects within levels are probably too large, so their tests err on the safe side.",
  explains: ["skewness", "unequal-variance", "serial-correlation"],
};
