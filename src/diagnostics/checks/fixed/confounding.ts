import { dot } from "../../../numeric/vector.js";
import { variablesOf, withFixedTerm } from "../../findings/formulas.js";
import { covariateAt, inWords, onParameter } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import {
  centred,
  centredColumns,
  coefficientScores,
  predictorTerms,
} from "../columns.js";
import {
  byRow,
  comparableGroups,
  effectOn,
  type Group,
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
          const within = shareWithin(group, column());
          if (Math.min(within, 1 - within) < NEGLIGIBLE_SHARE) continue;
          const means = levelMeans(group, column());
          if (followsSize(group, means)) continue;
          yield {
            term: covariate.label,
            group: group.name,
            parameter: predictor.parameter,
            scores: coefficientScores(
              predictor,
              [() => byRow(group, means)],
              effectOn(model, group, predictor.target),
            ),
          };
        }
      }
    }
  },
  withoutCandidates:
    "No covariate varies both within and between the levels of a grouping factor.",

  describe: (found) =>
    `The effect of ${inWords(found.term)}${onParameter(found)} within levels of ${found.group} is not the same as between them, so its estimate is a mix of the two.`,
  largerModels(found, model) {
    const { term: label = "", group = "", parameter } = found;
    const level = covariateAt(found, model)?.levels?.[1];
    const values =
      level === undefined
        ? label
        : `as.numeric(${label} == ${JSON.stringify(level)})`;
    const term = `ave(${[values, ...variablesOf(model, group)].join(", ")})`;
    return [
      {
        label: `The mean of ${inWords(label)} in each level of ${group} as a term`,
        change: withFixedTerm(model, term, parameter),
        term,
      },
    ];
  },
  advise: ({ term, group }) =>
    `Add the mean of ${inWords(term)} in each level of ${group}. The coefficient of ${inWords(term)} is then its effect within levels.`,
};

/** The squared correlation with the levels' sizes beyond which means say nothing else. */
const SAME_AS_SIZE = 0.8;

/**
 * Where subjects drop out, their mean time is their number of rows in another form.
 * That fault is left to `cluster-size`.
 */
function followsSize({ sizes }: Group, means: Float64Array): boolean {
  const [a, b] = [sizes, means].map(centred);
  return dot(a, b) ** 2 > SAME_AS_SIZE * dot(a, a) * dot(b, b);
}
