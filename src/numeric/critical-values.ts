// Critical values of t, and Tukey's adjustment for comparing all pairs of means.
import jStat from "jstat";
import { remember } from "../memoise.js";
import { normalQuantile } from "./normal.js";
import { tTwoSided } from "./tails.js";

/** From here on, t quantiles are within 1e-8 of the first term of their expansion in 1/df. */
const LARGE_DF = 1e5;
/** jStat has the studentized range from this many degrees of freedom. */
const LEAST_RANGE_DF = 2;
/** Below this, 1 - cdf of the studentized range is mostly the error of its quadrature. */
const SMALLEST_RANGE_TAIL = 1e-8;

/** The c with P(|T| ≤ c) = level. `df` may be infinite. */
export function tCritical(level: number, df: number): number {
  const tail = (1 - level) / 2;
  if (df < LARGE_DF) return -jStat.studentt.inv(tail, df);
  const z = -normalQuantile(tail);
  return z + (z ** 3 + z) / (4 * df);
}

const pairsOf = (means: number): number => (means * (means - 1)) / 2;

/**
 * The chance that the largest |T| of all pairs of means exceeds |t|. Where the
 * studentized range is out of reach, Bonferroni's upper bound is returned.
 */
export function tukeyP(t: number, means: number, df: number): number {
  const single = tTwoSided(t, df);
  const bound = Math.min(pairsOf(means) * single, 1);
  if (means <= 2 || df < LEAST_RANGE_DF || bound < SMALLEST_RANGE_TAIL) {
    return bound;
  }
  const tail = 1 - jStat.tukey.cdf(Math.SQRT2 * Math.abs(t), means, df);
  return Math.min(Math.max(tail, single), bound);
}

/** The t at which `tukeyP` is 1 - level. */
export function tukeyCritical(
  level: number,
  means: number,
  df: number,
): number {
  if (means <= 2 || df < LEAST_RANGE_DF) {
    return tCritical(1 - (1 - level) / pairsOf(means), df);
  }
  // A quantile takes milliseconds, and the pairs of a table have nearly equal df.
  const rounded = Number(df.toPrecision(4));
  return remember(
    `tukey ${level} ${means} ${rounded}`,
    () => jStat.tukey.inv(level, means, rounded) / Math.SQRT2,
  );
}
