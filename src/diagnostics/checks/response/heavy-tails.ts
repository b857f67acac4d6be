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
};
