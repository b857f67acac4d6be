import { covariatesOf } from "../../tests/fixed/covariates.js";
import type { Check } from "../check.js";
import { beyond, centredColumns, hasFewLevels } from "../columns.js";

/** A dispersion that changes with the fitted mean, or with a covariate. */
export const unequalVariance: Check<"unequal-variance"> = {
  code: "unequal-variance",
  part: "response",
  alternative: "two-sided",
  // For ordered categories it is the variance of the latent response.
  skip: ({ residual, response }) =>
    residual.dispersion || response.categories
      ? undefined
      : "The family has no dispersion parameter.",
  *candidates(model) {
    const { residual, response } = model;
    const trend = { kind: "variance-trend", of: "rows" } as const;
    if (!residual.predictorFor("power") && !response.categories) {
      yield { scores: [{ ...trend, column: "fitted" }] };
    }
    const basis = residual.dispersion?.columns ?? [];
    for (const covariate of covariatesOf(model).filter(hasFewLevels)) {
      const columns = beyond(basis, centredColumns(covariate));
      const scores = columns.map((column) => ({ ...trend, column }));
      yield { term: covariate.label, scores };
    }
  },
  withoutCandidates: "There is no further covariate for it to depend on.",
};
