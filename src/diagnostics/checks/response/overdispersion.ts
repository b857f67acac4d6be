import { widerFamilies } from "../../findings/families.js";
import { responseInWords } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import { needsCounts } from "./requirements.js";

/** Counts that vary more than their family allows. */
export const overdispersion: Check<"overdispersion"> = {
  code: "overdispersion",
  part: "response",
  alternative: "greater",
  skip: (model) =>
    needsCounts(model) ??
    (model.residual.dispersion?.hasFreeIntercept
      ? "The family estimates its overdispersion."
      : undefined),
  candidates: () => [{ scores: [{ kind: "dispersion" }] }],

  describe: (_, model) =>
    `${responseInWords(model)} varies more than the ${model.specification.family} family allows.`,
  largerModels: (_, model) => widerFamilies(model),
  advise: () =>
    "The standard errors are probably too small. Look for a covariate or a grouping factor that the model lacks.",
  explains: ["heavy-tails", "outlying-rows"],
};
