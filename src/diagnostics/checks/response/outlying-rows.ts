import type { Check } from "../check.js";
import { needsShape } from "./requirements.js";

/** A row that lies far from its fitted value. */
export const outlyingRows: Check<"outlying-rows"> = {
  code: "outlying-rows",
  part: "response",
  alternative: "greater",
  skip: needsShape,
  candidates: () => [{ scores: [{ kind: "maximum", of: "rows" }] }],
};
