// The grouping factors of a model, and what checks compute over their levels.
import type { Factor } from "../../data/factor.js";
import { memoise } from "../../memoise.js";
import { groupingFactors } from "../../model/cells.js";
import type { Model } from "../../model/model.js";
import { standardDeviation } from "../../numeric/vector.js";

export interface Group extends Factor {
  readonly name: string;
  /** Its random effects, as indices among all the model's. */
  readonly effects: readonly number[];
  /** The number of rows in each level. */
  readonly sizes: Float64Array;
}

export const groupsOf = memoise(({ random }: Model): Group[] =>
  groupingFactors(random).map(({ name, factor, members }) => {
    const sizes = new Float64Array(factor.levels.length);
    for (const code of factor.codes) sizes[code]++;
    return { ...factor, name, effects: members, sizes };
  }),
);

/** The group's first random effect on a linear predictor, if it has one. */
export function effectOn(
  { random }: Model,
  { effects }: Group,
  predictor: number,
): number | undefined {
  return effects.find((i) => random.predictorOf[i] === predictor);
}

/** With fewer levels, their effects say next to nothing of their distribution. */
export const MIN_LEVELS = 5;

/** The groups whose levels can be compared. */
export function comparableGroups(model: Model): Group[] {
  return groupsOf(model).filter(({ levels }) => levels.length >= MIN_LEVELS);
}

export function levelMeans(group: Group, values: Float64Array): Float64Array {
  const { codes, sizes } = group;
  const means = new Float64Array(sizes.length);
  for (let row = 0, n = codes.length; row < n; row++) {
    means[codes[row]] += values[row];
  }
  return means.map((total, level) => total / sizes[level]);
}

/** Gives each row the value of its level. */
export function byRow({ codes }: Group, byLevel: Float64Array): Float64Array {
  const values = new Float64Array(codes.length);
  for (let row = 0, n = codes.length; row < n; row++) {
    values[row] = byLevel[codes[row]];
  }
  return values;
}

/** The share of a column's variance that lies within the levels. */
export function shareWithin(group: Group, values: Float64Array): number {
  const means = byRow(group, levelMeans(group, values));
  return 1 - (standardDeviation(means) / standardDeviation(values)) ** 2;
}

/** A smaller share of a variance is taken to be 0. */
export const NEGLIGIBLE_SHARE = 1e-6;

/** Each random effect of the groups whose levels can be compared, with its place. */
export function comparableEffects(
  model: Model,
): { of: { effect: number }; group: string; term: string }[] {
  return comparableGroups(model).flatMap(({ name, effects }) =>
    effects.map((effect) => ({
      of: { effect },
      group: name,
      term: model.random.effects[effect].term,
    })),
  );
}

export const TOO_FEW_LEVELS = `No grouping factor has ${MIN_LEVELS} levels or more.`;
