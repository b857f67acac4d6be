// The operators and functions of formulas. NaN propagates through all of them.
import { normalCdf } from "../numeric/normal.js";
import { maximum, mean, minimum, sum } from "../numeric/vector.js";

type BinaryFunction = (a: number, b: number) => number;

function logical(test: (a: number, b: number) => boolean): BinaryFunction {
  return (a, b) => (isNaN(a) || isNaN(b) ? NaN : Number(test(a, b)));
}

export const LOGICAL_OPERATORS = new Map<string, BinaryFunction>([
  ["==", logical((a, b) => a === b)],
  ["!=", logical((a, b) => a !== b)],
  ["<", logical((a, b) => a < b)],
  ["<=", logical((a, b) => a <= b)],
  [">", logical((a, b) => a > b)],
  [">=", logical((a, b) => a >= b)],
  ["&", logical((a, b) => a !== 0 && b !== 0)],
  ["|", logical((a, b) => a !== 0 || b !== 0)],
]);

export const OPERATORS = new Map<string, BinaryFunction>([
  ...LOGICAL_OPERATORS,
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["^", (a, b) => a ** b],
  ["%%", (a, b) => a - b * Math.floor(a / b)],
  ["%/%", (a, b) => Math.floor(a / b)],
]);

/** R rounds a half to the even neighbour. */
function round(x: number): number {
  return Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
}

export const UNARY_FUNCTIONS = new Map<string, (x: number) => number>([
  ["I", (x) => x],
  ["log2", Math.log2],
  ["log10", Math.log10],
  ["log1p", Math.log1p],
  ["exp", Math.exp],
  ["expm1", Math.expm1],
  ["sqrt", Math.sqrt],
  ["abs", Math.abs],
  ["sign", Math.sign],
  ["floor", Math.floor],
  ["ceiling", Math.ceil],
  ["round", round],
  ["sin", Math.sin],
  ["cos", Math.cos],
  ["tan", Math.tan],
  ["asin", Math.asin],
  ["acos", Math.acos],
  ["atan", Math.atan],
  ["sinh", Math.sinh],
  ["cosh", Math.cosh],
  ["tanh", Math.tanh],
  ["pnorm", normalCdf],
  ["plogis", (x) => 1 / (1 + Math.exp(-x))],
  ["qlogis", (p) => Math.log(p / (1 - p))],
]);

export const BINARY_FUNCTIONS = new Map<string, BinaryFunction>([
  ["pmin", Math.min],
  ["pmax", Math.max],
]);

/** As R's mean(): a second pass recovers what rounding lost in the first. */
export function refinedMean(values: Float64Array): number {
  const rough = mean(values);
  return rough + mean(values.map((x) => x - rough));
}

/** The square root of Σ(x − centre)² / (n − 1). */
export function deviationAbout(values: Float64Array, centre: number): number {
  const squares = values.reduce((sum, x) => sum + (x - centre) ** 2, 0);
  return Math.sqrt(squares / (values.length - 1));
}

/** R's default quantiles (type 7), which interpolate the order statistics. */
export function quantiles(
  values: Float64Array,
  probabilities: readonly number[],
): number[] {
  const sorted = values.toSorted();
  return probabilities.map((p) => {
    const position = (sorted.length - 1) * p;
    const below = sorted[Math.floor(position)];
    const above = sorted[Math.ceil(position)];
    const share = position % 1;
    return below === above ? below : (1 - share) * below + share * above;
  });
}

function sd(values: Float64Array): number {
  return deviationAbout(values, refinedMean(values));
}

/** The functions that reduce a whole column to one number. */
export const SUMMARIES = new Map<string, (values: Float64Array) => number>([
  ["mean", refinedMean],
  ["sd", sd],
  ["var", (values) => sd(values) ** 2],
  ["median", (values) => quantiles(values, [0.5])[0]],
  ["sum", sum],
  ["length", (values) => values.length],
  ["min", minimum],
  ["max", maximum],
]);
