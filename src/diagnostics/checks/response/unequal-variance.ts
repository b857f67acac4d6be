import { covariatesOf } from "../../tests/fixed/covariates.js";
import type { Model } from "../../../model/model.js";
import { minimum } from "../../../numeric/vector.js";
import type { LargerModel } from "../../findings/fault.js";
import {
  multiplicativeModels,
  siblingFamilies,
} from "../../findings/families.js";
import { withTermIn } from "../../findings/formulas.js";
import {
  covariateAt,
  inWords,
  trendOf,
  responseInWords,
} from "../../findings/phrases.js";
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

  describe(found, model) {
    const what =
      model.family.support.kind === "real" ? "residual variance" : "dispersion";
    return `The ${what} of ${responseInWords(model)} ${trendOf(found, model)}.`;
  },
  largerModels(found, model) {
    const covariate = covariateAt(found, model);
    if (!covariate) return followingTheMean(model, found.direction > 0);
    const { label, values, categorical } = covariate;
    const hasLogarithm = !categorical && minimum(values) > 0;
    return [label, ...(hasLogarithm ? [`log(${label})`] : [])].map((term) => ({
      label: `A residual variance that depends on ${inWords(term)}`,
      change: withTermIn(model, "dispersion", term),
    }));
  },
  advise: (_, { response }) =>
    response.categories
      ? "The ordinal family has one variance for all rows. Fit the groups of rows separately, and compare the estimates."
      : "Unequal variances can bias the standard errors. Look for a limit that the response approaches, and try a transformation, or a formula for the dispersion.",
  explains: ["heavy-tails", "outlying-rows"],
};

/** The models whose variance follows the mean in another way. */
function followingTheMean(model: Model, grows: boolean): LargerModel[] {
  const power = {
    label: "An error SD that is a power of the mean",
    change: { variance: "power" },
  };
  return [
    ...(minimum(model.response.values) >= 0 ? [power] : []),
    ...(grows || !model.family.normal ? multiplicativeModels(model) : []),
    ...siblingFamilies(model),
  ];
}
