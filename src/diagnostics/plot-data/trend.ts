// Residuals against a variable: a sample of the points, and bins of them all.
import type { Random } from "../../numeric/random.js";
import { range } from "../../numeric/vector.js";
import type { Covariate } from "../tests/covariate.js";
import { binOf, sampleOf, sortedSample } from "./bins.js";
import { pointwise, quantileOf } from "./envelope.js";
import { rounded } from "./rounding.js";
import type { Column, Residuals } from "./residuals.js";
import type { Trend } from "./result.js";

/** What residuals are plotted against. It has a value for each of them. */
export type Variable = Pick<Covariate, "label" | "values" | "levels">;

const MAX_POINTS = 400;
const MAX_BINS = 12;
const MAX_LEVELS = 16;
const SIMULATIONS = 599;
/** A variable such as a date can differ only in its last digits. */
const VARIABLE_DIGITS = 10;

export function canPlotAgainst({ levels }: Variable): boolean {
  return !levels || levels.length <= MAX_LEVELS;
}

/** `outliers` are the indices of the residuals to label. */
export function trendOf(
  residuals: Residuals,
  variable: Variable,
  random: Random,
  outliers: readonly number[] = [],
): Trend {
  const { values, simulated } = residuals;
  const { sizes, centres, meansOf } = binsOf(variable);
  const moments = (each: Column): Moments => ({
    mean: meansOf(each),
    spread: meansOf(each.map((value) => value * value)).map(Math.sqrt),
  });
  const observed = moments(values);
  const drawn =
    simulated?.map(moments) ??
    range(SIMULATIONS).map(() => normalMoments(sizes, random));
  const compared = (moment: keyof Moments): Trend["mean"] =>
    pointwise(
      observed[moment],
      drawn.map((each) => each[moment]),
    );
  const xOf = (i: number): number =>
    rounded(variable.values[i], VARIABLE_DIGITS);
  const yOf = (i: number): number => rounded(values[i], 3);
  const sample = sampleOf(values.length, MAX_POINTS);
  return {
    variable: variable.label,
    ...(variable.levels && { levels: [...variable.levels] }),
    points: { x: sample.map(xOf), y: sample.map(yOf) },
    outliers: outliers.map((i) => ({
      label: residuals.labelOf(i),
      x: xOf(i),
      y: yOf(i),
    })),
    bins: centres.map((centre) => rounded(centre, VARIABLE_DIGITS)),
    mean: compared("mean"),
    spread: compared("spread"),
  };
}

interface Moments {
  readonly mean: number[];
  readonly spread: number[];
}

/** Draws the moments of bins of standard normal values from their distributions. */
function normalMoments(sizes: readonly number[], random: Random): Moments {
  return {
    mean: sizes.map((size) => random.normal() / Math.sqrt(size)),
    spread: sizes.map((size) => Math.sqrt((2 * random.gamma(size / 2)) / size)),
  };
}

/** The bins that are not empty, and a function that averages any values over them. */
function binsOf(variable: Variable): {
  sizes: number[];
  centres: number[];
  meansOf(values: Column): number[];
} {
  const cuts = cutsOf(variable);
  const codes = new Uint8Array(variable.values.length);
  const sizes = new Float64Array(cuts.length + 1);
  for (let i = 0, n = codes.length; i < n; i++) {
    sizes[(codes[i] = binOf(variable.values[i], cuts))]++;
  }
  const filled = range(sizes.length).filter((bin) => sizes[bin] > 0);
  const meansOf = (values: Column): number[] => {
    const totals = new Float64Array(sizes.length);
    for (let i = 0, n = codes.length; i < n; i++) totals[codes[i]] += values[i];
    return filled.map((bin) => totals[bin] / sizes[bin]);
  };
  return {
    sizes: filled.map((bin) => sizes[bin]),
    centres: meansOf(variable.values),
    meansOf,
  };
}

/** A bin for each value if there are few, and otherwise bins of equal size. */
function cutsOf({ values, levels }: Variable): Float64Array {
  if (levels) return Float64Array.from(range(levels.length));
  const sorted = sortedSample(values);
  const distinct = new Set(sorted);
  const count = Math.min(Math.ceil(2 + Math.sqrt(values.length) / 6), MAX_BINS);
  if (distinct.size <= Math.min(2 * count, MAX_BINS)) {
    return Float64Array.from(distinct);
  }
  return Float64Array.from(range(count - 1), (i) =>
    quantileOf(sorted, (i + 1) / count),
  );
}
