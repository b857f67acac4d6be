import type { Check } from "../check.js";
import { needsCounts } from "./requirements.js";

/** More zeros than the family allows. */
export const zeroInflation: Check<"zero-inflation"> = {
  code: "zero-inflation",
  part: "response",
  alternative: "greater",
  skip: (model) =>
    model.family.zeroModel
      ? "The model has a part for its zeros."
      : needsCounts(model),
  candidates: () => [{ scores: [{ kind: "zeros" }] }],
};
