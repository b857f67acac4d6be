import { isAlways } from "../../../numeric/vector.js";
import { variablesOf, withFixedTerm } from "../../findings/formulas.js";
import { responseInWords } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import { centred, coefficientScores, predictorTerms } from "../columns.js";
import { byRow, comparableGroups, effectOn } from "../groups.js";

/** Levels whose number of rows is related to their random effect. */
export const clusterSize: Check<"cluster-size"> = {
  code: "cluster-size",
  part: "fixed",
  alternative: "two-sided",
  *candidates(model) {
    for (const group of comparableGroups(model)) {
      const { name, sizes } = group;
      if (isAlways(sizes, sizes[0])) continue;
      const logSizes = (): Float64Array =>
        centred(byRow(group, sizes.map(Math.log)));
      for (const predictor of predictorTerms(model)) {
        const effect = effectOn(model, group, predictor.target);
        if (effect === undefined) continue;
        const scores = coefficientScores(predictor, [logSizes], effect);
        yield { group: name, parameter: predictor.parameter, scores };
      }
    }
  },
  withoutCandidates:
    "The levels are few or of equal size, or the model accounts for their sizes.",

  describe: ({ group, direction, parameter }, model) =>
    `Levels of ${group} with more rows have ${direction > 0 ? "higher" : "lower"} values of ${parameter ?? responseInWords(model)}, as happens when dropping out depends on the response. A model with the size as a term compares levels of equal size, which is another question.`,
  largerModels({ group = "", parameter }, model) {
    const size = `ave(1, ${variablesOf(model, group).join(", ")}, FUN = length)`;
    return [size, `log(${size})`].map((term) => ({
      label: `The number of rows in each level of ${group} as a term`,
      change: withFixedTerm(model, term, parameter),
      term,
      redefines: true,
    }));
  },
  advise: ({ group }) =>
    `Find out why the levels of ${group} differ in size, and whether the conclusions hold for the small and the large ones.`,
};
