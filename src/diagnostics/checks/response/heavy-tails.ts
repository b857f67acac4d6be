import { widerFamilies } from "../../findings/families.js";
import { rowValues, responseInWords } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import { needsShape } from "./requirements.js";

/** Too many large residuals. */
export const heavyTails: Check<"heavy-tails"> = {
  code: "heavy-tails",
  part: "response",
  alternative: "greater",
  skip: (model) =>
    model.residual.predictorFor("df")
      ? "The family estimates the weight of its tails."
      : needsShape(model),
  candidates: () => [{ scores: [{ kind: "kurtosis", of: "rows" }] }],

  describe(_, model, outliers) {
    const extremes =
      outliers.length > 0 ? ` The furthest: ${rowValues(outliers)}.` : "";
    return `More values of ${responseInWords(model)} lie far from their fitted values than the ${model.specification.family} family expects.${extremes}`;
  },
  largerModels: (_, model) =>
    (model.family.support.continuous ? widerFamilies(model) : []).map(
      ({ change }) => ({ label: "Errors from a t distribution", change }),
    ),
  advise: () =>
    "Check the rows with the largest residuals (--rows FILE lists them) for errors, and whether the conclusions hold without them.",
  outlierCheck: "outlying-rows",
};
