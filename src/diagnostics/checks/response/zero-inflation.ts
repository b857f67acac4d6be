import { counted, withCommas } from "../../../wording.js";
import type { LargerModel } from "../../findings/fault.js";
import { responseInWords } from "../../findings/phrases.js";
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

  describe(_, model) {
    const { values } = model.response;
    const zeros = withCommas(values.filter((y) => y === 0).length);
    return `${responseInWords(model)} is 0 more often than the ${model.specification.family} family allows: in ${zeros} of ${counted(values.length, "row")}.`;
  },
  largerModels: (): LargerModel[] => [
    { label: "A chance of extra zeros", change: { zeroInflation: "~ 1" } },
    { label: "A hurdle for the zeros", change: { hurdle: "~ 1" } },
  ],
  advise: () =>
    "Check that no 0 stands for a missing value, and look for a covariate that tells which rows can only be 0.",
};
