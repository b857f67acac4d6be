import { rank } from "../../../data/factor.js";
import { isNested, sortByCode } from "../../../model/cells.js";
import type { Model } from "../../../model/model.js";
import { seriesWithin } from "../../../model/series.js";
import { covariatesOf } from "../../tests/fixed/covariates.js";
import type { Candidate } from "../candidate.js";
import { inWords } from "../../findings/phrases.js";
import type { Check } from "../check.js";
import { type Group, groupsOf } from "../groups.js";

/** The most covariates that are tried as the time, for each grouping factor. */
const MAX_TIMES = 3;

/** Errors that are correlated from one row of a level to the next. */
export const serialCorrelation: Check<"serial-correlation"> = {
  code: "serial-correlation",
  part: "response",
  alternative: "two-sided",
  skip: ({ residual }) =>
    residual.series ? "The model has correlated errors." : undefined,
  *candidates(model) {
    // Two rows of a level have one correlation, which its intercept accounts for.
    const groups = groupsOf(model).filter(({ sizes }) =>
      sizes.some((size) => size > 2),
    );
    for (const group of groups) {
      const isFiner = (other: Group): boolean =>
        other.levels.length > group.levels.length && isNested(other, group);
      if (!groups.some(isFiner)) yield* ordersWithin(model, group);
    }
  },
  withoutCandidates: "No level has three rows that follow each other in time.",

  describe({ term, group, direction }) {
    const order = term ? `in ${inWords(term)}` : "in the data";
    const how =
      direction > 0
        ? "are more alike than rows further apart"
        : "tend to lie on opposite sides of their fitted values";
    return `Within a level of ${group}, rows that follow each other ${order} ${how}.`;
  },
  largerModels({ term }) {
    const byRow = {
      label: "Errors that are correlated from row to row",
      change: { correlation: "ar1" },
    };
    if (term === undefined) return [byRow];
    const label = `Errors that are correlated over ${inWords(term)}`;
    return [{ label, change: { correlation: `ar1(${term})` } }, byRow];
  },
  advise({ term }, model) {
    const obstacle = obstacleIn(model);
    const remedy = obstacle
      ? `${obstacle}, but a further random effect can absorb part of them.`
      : "A further random effect can absorb part of the correlation.";
    return `${term ? "The" : "If that is an order in time or space, the"} standard errors of trends within levels can be too small. ${remedy}`;
  },
  // Nothing says that the order of the rows is that of time.
  isTentative: ({ term }) => term === undefined,
};

/**
 * The orders of the covariates that could be a time, since they have no ties
 * within a level, and the order of the rows if it is another. Where factors are
 * crossed, that order is usually only the layout of a table.
 */
function* ordersWithin(model: Model, group: Group): Generator<Candidate> {
  const orders: { term?: string; previous: Int32Array }[] = [];
  const isNew = (previous: Int32Array): boolean =>
    orders.every((known) =>
      previous.some((row, i) => row !== known.previous[i]),
    );
  for (const { label, values, categorical } of covariatesOf(model)) {
    if (categorical || orders.length === MAX_TIMES) continue;
    const { codes, distinct } = rank(values);
    const { rows } = sortByCode(codes, distinct.length);
    const { previous } = seriesWithin(group, rows);
    const tied = previous.some(
      (before, row) => before >= 0 && values[before] === values[row],
    );
    if (!tied && isNew(previous)) orders.push({ term: label, previous });
  }
  const { previous } = seriesWithin(group);
  if (
    !isCrossed(model, group) &&
    isNew(previous) &&
    !isSorted(model.response.values, previous)
  ) {
    orders.push({ previous });
  }
  for (const { term, previous } of orders) {
    yield { term, group: group.name, scores: [{ kind: "serial", previous }] };
  }
}

function isCrossed(model: Model, group: Group): boolean {
  return groupsOf(model).some(
    (other) => !isNested(other, group) && !isNested(group, other),
  );
}

/** Why the model cannot be given correlated errors, if it cannot. */
function obstacleIn(model: Model): string | undefined {
  if (!model.family.normal) {
    return `The ${model.specification.family} family allows no correlated errors`;
  }
  const crossed = groupsOf(model).some((group) => isCrossed(model, group));
  return crossed ? "Crossed factors allow no correlated errors" : undefined;
}

/** Rows that were sorted by their response are not in the order of time. */
function isSorted(response: Float64Array, previous: Int32Array): boolean {
  return [1, -1].some((sign) =>
    previous.every(
      (before, row) =>
        before < 0 || sign * (response[row] - response[before]) >= 0,
    ),
  );
}
