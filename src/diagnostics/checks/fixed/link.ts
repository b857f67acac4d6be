import type { Check } from "../check.js";
import { predictorTerms } from "../columns.js";

/** A wrong link, which the square of the linear predictor detects (Pregibon, 1980). */
export const link: Check<"link"> = {
  code: "link",
  part: "fixed",
  alternative: "two-sided",
  skip(model) {
    if (model.nonlinear) return "A nonlinear mean has no link.";
    return predictorTerms(model)[0].covariates.length === 0
      ? "The model has no covariate."
      : undefined;
  },
  candidates: () => [{ scores: [{ kind: "link" }] }],
};
