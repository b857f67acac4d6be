import type { Column } from "../../../../bindings/scores.js";
import type { Model } from "../../../model/model.js";
import { orthogonalise } from "../../../model/scaling.js";
import { constantColumn } from "../../../numeric/vector.js";
import type { Candidate } from "../candidate.js";
import { withRandomEffect } from "../../findings/formulas.js";
import { covariateAt, inWords, onParameter } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import {
  beyond,
  centredColumns,
  type PredictorTerms,
  predictorTerms,
} from "../columns.js";
import { type Group, groupsOf, shareWithin } from "../groups.js";

/** A slope needs more than this share of its covariate's variance within the levels. */
const SMALLEST_SHARE = 0.01;

/**
 * A coefficient that varies over a grouping factor. The term `1` is an intercept,
 * which in a nonlinear model is a parameter without a random effect. A factor of
 * three levels or more is left to `grouping`.
 */
export const slope: Check<"slope"> = {
  code: "slope",
  part: "random",
  alternative: "greater",
  *candidates(model) {
    for (const group of groupsOf(model)) {
      for (const predictor of predictorTerms(model)) {
        yield* missingEffects(model, group, predictor);
      }
    }
  },
  withoutCandidates:
    "No covariate without a random slope varies within the levels of a grouping factor.",

  describe(found, model) {
    const { term, group, parameter } = found;
    const opening = `Levels of ${group} differ in`;
    if (term === "1") return `${opening} ${parameter ?? "their intercepts"}.`;
    const isTrend = !parameter && !covariateAt(found, model)?.categorical;
    return isTrend
      ? `${opening} their trend over ${inWords(term)}.`
      : `${opening} the effect of ${inWords(term)}${onParameter(found)}.`;
  },
  largerModels({ term = "1", group = "", parameter }, model) {
    const effect =
      term === "1"
        ? parameter
          ? `effect on ${parameter}`
          : "intercept"
        : `slope on ${inWords(term)}`;
    const change = withRandomEffect(model, term, group, parameter);
    return [{ label: `A random ${effect} by ${group}`, change }];
  },
  advise: () =>
    "The standard error of that effect is probably too small. Add the random effect if the data can support it.",
  explains: ["serial-correlation"],
};

function* missingEffects(
  { random, table }: Model,
  group: Group,
  { target, parameter, covariates }: PredictorTerms,
): Generator<Candidate> {
  const ones = constantColumn(1, table.rowCount);
  const present = group.effects
    .filter((effect) => random.predictorOf[effect] === target)
    .map((effect) => random.columns[effect]);
  const basisOf = (columns: readonly Float64Array[]): Float64Array[] =>
    orthogonalise(columns, 1).columns;
  const candidate = (term: string, columns: readonly Column[]): Candidate => ({
    term,
    group: group.name,
    parameter,
    scores: columns.map((column) => ({
      kind: "variance-component",
      column,
      target,
      by: group,
    })),
  });
  yield candidate("1", beyond(basisOf(present), [() => ones]));
  const basis = basisOf([ones, ...present]);
  for (const covariate of covariates) {
    const columns = centredColumns(covariate);
    if (columns.length > 1) continue;
    if (shareWithin(group, columns[0]()) <= SMALLEST_SHARE) continue;
    yield candidate(covariate.label, beyond(basis, columns));
  }
}
