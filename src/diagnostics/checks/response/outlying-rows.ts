import { rowValues, responseInWords } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import { needsShape } from "./requirements.js";

/** A row that lies far from its fitted value. */
export const outlyingRows: Check<"outlying-rows"> = {
  code: "outlying-rows",
  part: "response",
  alternative: "greater",
  skip: needsShape,
  candidates: () => [{ scores: [{ kind: "maximum", of: "rows" }] }],

  describe(_, model, outliers) {
    const subject =
      outliers.length === 1
        ? `One value of ${responseInWords(model)} lies`
        : `${outliers.length} values of ${responseInWords(model)} lie`;
    return `${subject} far from what the model expects: ${rowValues(outliers)}.`;
  },
  advise: () =>
    "Check the data at their source, and correct any error. If the values are right, keep them, and report the estimates both with and without them.",
  outliers: "rows",
};
