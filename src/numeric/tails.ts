/**
 * Tail probabilities. Small ones are computed directly, never as 1 - cdf, so
 * they keep their relative accuracy down to 1e-300. The result is NaN if an
 * argument is NaN or the degrees of freedom are not positive.
 */
import { normalCdf } from "./normal.js";
import { incompleteBeta, logGamma, upperGamma } from "./special.js";

/** P(|Z| > |z|) for a standard normal Z. */
export function normalTwoSided(z: number): number {
  return 2 * normalCdf(-Math.abs(z));
}

/** P(χ² > x). */
export function chiSquareUpper(x: number, df: number): number {
  return upperGamma(df / 2, x / 2);
}

/** P(F > x); df2 may be infinite. */
export function fUpper(x: number, df1: number, df2: number): number {
  if (df2 === Infinity) return chiSquareUpper(x * df1, df1);
  const odds = Math.max(x, 0) * (df1 / df2);
  return incompleteBeta(df2 / 2, df1 / 2, 1 / (1 + odds), 1 / (1 + 1 / odds));
}

/** Beyond this t² nears overflow, and the tail is a pure power of t. */
const POWER_LAW_START = 1e150;

/** P(|T| > |t|); df may be infinite. */
export function tTwoSided(t: number, df: number): number {
  const size = Math.abs(t);
  if (size <= POWER_LAW_START) return fUpper(t * t, 1, df);
  return tTwoSided(POWER_LAW_START, df) * (POWER_LAW_START / size) ** df;
}

/** -log P(χ² > statistic), which ranks statistics of different degrees of freedom. */
export function negativeLogP(statistic: number, df: number): number {
  const p = chiSquareUpper(statistic, df);
  if (!(p < 1e-300)) return -Math.log(p);
  const half = statistic / 2;
  return half - (df / 2 - 1) * Math.log(half) + logGamma(df / 2);
}
