import { multiplicativeModels } from "../../findings/families.js";
import { responseInWords } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import { needsShape } from "./requirements.js";

/** Residuals that are more skewed, to either side, than the family allows. */
export const skewness: Check<"skewness"> = {
  code: "skewness",
  part: "response",
  alternative: "two-sided",
  skip: needsShape,
  candidates: () => [{ scores: [{ kind: "skewness", of: "rows" }] }],

  describe({ direction }, model) {
    const [side, far] = direction > 0 ? ["right", "above"] : ["left", "below"];
    return `The residuals of ${responseInWords(model)} are skewed to the ${side}: more rows lie far ${far} their fitted values than the ${model.specification.family} family expects.`;
  },
  largerModels: ({ direction }, model) =>
    direction > 0 ? multiplicativeModels(model) : [],
  advise: ({ direction }) =>
    `Look for ${direction > 0 ? "a lower" : "an upper"} limit to the response, or for a transformation that makes it symmetric. Skewness alone does not bias the fixed effects, but it spoils intervals for single rows.`,
  explains: ["heavy-tails", "outlying-rows"],
};
