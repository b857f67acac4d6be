import type { Check } from "../check.js";
import {
  centredColumns,
  coefficientScores,
  predictorTerms,
} from "../columns.js";
import {
  byRow,
  comparableGroups,
  levelMeans,
  NEGLIGIBLE_SHARE,
  shareWithin,
} from "../groups.js";

/**
 * A covariate that is correlated with a random effect, so that its effects within
 * and between the levels differ (Mundlak, 1978).
 */
export const confounding: Check<"confounding"> = {
  code: "confounding",
  part: "fixed",
  alternative: "two-sided",
  *candidates(model) {
    for (const group of comparableGroups(model)) {
      for (const predictor of predictorTerms(model)) {
        for (const covariate of predictor.covariates) {
          const [column, ...others] = centredColumns(covariate);
          if (others.length > 0) continue;
          if (shareWithin(group, column()) > 1 - NEGLIGIBLE_SHARE) continue;
          const means = levelMeans(group, column());
          yield {
            term: covariate.label,
            group: group.name,
            parameter: predictor.parameter,
            scores: coefficientScores(
              predictor,
              [() => byRow(group, means)],
              group.effects[0],
            ),
          };
        }
      }
    }
  },
  withoutCandidates:
    "No covariate varies both within and between the levels of a grouping factor.",
};
