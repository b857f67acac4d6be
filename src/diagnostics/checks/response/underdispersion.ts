import type { Check } from "../check.js";
import { needsCounts } from "./requirements.js";

/** Counts that vary less than their family allows. */
export const underdispersion: Check<"underdispersion"> = {
  code: "underdispersion",
  part: "response",
  alternative: "less",
  skip: needsCounts,
  candidates: () => [{ scores: [{ kind: "dispersion" }] }],
};
