import { covariatesOf } from "../../tests/fixed/covariates.js";
import { withTermIn } from "../../findings/formulas.js";
import { inWords, trendOf } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import { beyond, centredColumns, hasFewLevels } from "../columns.js";
import {
  comparableGroups,
  levelMeans,
  NEGLIGIBLE_SHARE,
  shareWithin,
} from "../groups.js";
import { constantColumn } from "../../../numeric/vector.js";
import { orthogonalise } from "../../../model/scaling.js";

/** A random effect whose variance depends on a covariate of its levels. */
export const variance: Check<"variance"> = {
  code: "variance",
  part: "random",
  alternative: "two-sided",
  *candidates(model) {
    const present = model.random.variance?.columns ?? [];
    for (const group of comparableGroups(model)) {
      const { columns: basis } = orthogonalise(
        [
          constantColumn(1, group.levels.length),
          ...present.map((column) => levelMeans(group, column)),
        ],
        1,
      );
      for (const covariate of covariatesOf(model).filter(hasFewLevels)) {
        if (shareWithin(group, covariate.values) > NEGLIGIBLE_SHARE) continue;
        const columns = beyond(
          basis,
          centredColumns(covariate).map(
            (column) => () => levelMeans(group, column()),
          ),
        );
        for (const effect of group.effects) {
          yield {
            term: covariate.label,
            group: group.name,
            scores: columns.map((column) => ({
              kind: "variance-trend",
              of: { effect },
              column,
            })),
          };
        }
      }
    }
  },
  withoutCandidates:
    "No further covariate is constant within the levels of a grouping factor.",

  describe: (found, model) =>
    `The variance between levels of ${found.group} ${trendOf(found, model)}.`,
  largerModels: ({ term = "" }, model) => [
    {
      label: `A random-effect variance that depends on ${inWords(term)}`,
      change: withTermIn(model, "randomVariance", term),
    },
  ],
  advise: ({ term }) =>
    `Comparisons along ${inWords(term)} can have wrong standard errors. Fit the groups of levels separately, and compare the estimates.`,
  explains: ["shape", "outlying-levels"],
};
