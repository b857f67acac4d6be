import type { Check } from "../check.js";
import { needsShape } from "./requirements.js";

/** Residuals that are more skewed, to either side, than the family allows. */
export const skewness: Check<"skewness"> = {
  code: "skewness",
  part: "response",
  alternative: "two-sided",
  skip: needsShape,
  candidates: () => [{ scores: [{ kind: "skewness", of: "rows" }] }],
};
