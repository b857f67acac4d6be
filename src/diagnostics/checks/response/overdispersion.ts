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
};
