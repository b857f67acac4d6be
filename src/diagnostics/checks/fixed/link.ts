import { minimum } from "../../../numeric/vector.js";
import { linksOf } from "../../../model/families/family.js";
import { multiplicativeModels } from "../../findings/families.js";
import { responseInWords } from "../../findings/phrases.js";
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

  describe(_, model) {
    const { link } = model.specification;
    return `The effects on ${responseInWords(model)} do not add up on ${link === "identity" ? "its own" : `the ${link}`} scale: the model errs in one direction at its lowest and its highest fitted values.`;
  },
  largerModels(_, model) {
    if (minimum(model.response.values) < 0) return [];
    const others = linksOf(model.family).filter(
      // The inverse link fails wherever a random effect makes its predictor negative.
      (each) => each !== model.specification.link && each !== "inverse",
    );
    return [
      ...others.map((each) => ({
        label: `The ${each} link`,
        change: { link: each },
      })),
      ...multiplicativeModels(model),
    ];
  },
  advise: () =>
    "Look for a curve or an interaction among the strongest effects, or for a limit that the response approaches.",
};
