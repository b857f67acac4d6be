import { isAlways } from "../../../numeric/vector.js";
import type { Check } from "../check.js";
import { centred, coefficientScores, predictorTerms } from "../columns.js";
import { byRow, comparableGroups } from "../groups.js";

/** Levels whose number of rows is related to their random effect. */
export const clusterSize: Check<"cluster-size"> = {
  code: "cluster-size",
  part: "fixed",
  alternative: "two-sided",
  *candidates(model) {
    for (const group of comparableGroups(model)) {
      const { name, sizes, effects } = group;
      if (isAlways(sizes, sizes[0])) continue;
      const logSizes = (): Float64Array =>
        centred(byRow(group, sizes.map(Math.log)));
      for (const predictor of predictorTerms(model)) {
        const effect = effects.find(
          (i) => model.random.predictorOf[i] === predictor.target,
        );
        if (effect === undefined) continue;
        const scores = coefficientScores(predictor, [logSizes], effect);
        yield { group: name, parameter: predictor.parameter, scores };
      }
    }
  },
  withoutCandidates:
    "The levels are few or of equal size, or the model accounts for their sizes.",
};
