import type { Model } from "../../../model/model.js";
import { splitParameters } from "../../../model/parameters.js";
import { responseInWords } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import { needsCounts } from "./requirements.js";

/** Counts that vary less than their family allows. */
export const underdispersion: Check<"underdispersion"> = {
  code: "underdispersion",
  part: "response",
  alternative: "less",
  skip: (model, theta) =>
    needsCounts(model) ??
    (isOverdispersed(model, theta)
      ? "The family estimates its overdispersion, and finds some."
      : undefined),
  candidates: () => [{ scores: [{ kind: "dispersion" }] }],

  describe: (_, model) =>
    `${responseInWords(model)} varies less than the ${model.specification.family} family expects.`,
  advise: () =>
    "No family here has less variance. The standard errors of effects within levels are probably too large, so their tests err on the safe side.",
};

/** Beyond this log precision, a family cannot be told from the one that it extends. */
const NO_OVERDISPERSION = 9;

function isOverdispersed(model: Model, theta: readonly number[]): boolean {
  const { residual } = model;
  const { dispersion } = residual;
  if (!dispersion) return false;
  const { phi } = splitParameters(model, theta);
  const [lowest] = dispersion.range(residual.coefficientsOf(dispersion, phi));
  return lowest < NO_OVERDISPERSION;
}
