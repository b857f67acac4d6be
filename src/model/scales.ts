// The scale of each kind of auxiliary predictor.
import { INTERCEPT, type Scale } from "./auxiliary.js";
import type { FamilyParameter } from "./families/family.js";

/** The intercept is reported as `var(residual)`, and a slope of its log as `logvar(x | residual)`. */
export function logScale({
  key,
  symbol,
  power,
  limit,
}: FamilyParameter): Scale {
  return {
    key,
    name: (term) =>
      term === INTERCEPT
        ? `${symbol}(residual)`
        : `log${symbol}(${term} | residual)`,
    factor: power,
    natural: (intercept) =>
      Math.min(Math.exp(intercept / power), Number.MAX_VALUE),
    internal: (value) => power * Math.log(value),
    limit: limit && { ...limit, sign: 1 },
  };
}

export const zeroName = (term: string): string => `zero(${term})`;

export const ZERO_SCALE: Scale = {
  key: "zero",
  name: zeroName,
  factor: 1,
  natural: Number,
  internal: Number,
  limit: {
    sign: -1,
    code: "no-zero-inflation",
    explanation:
      "The family accounts for every zero: the chance of an extra one is 0",
  },
};

export const POWER_SCALE: Scale = {
  key: "power",
  name: () => "power(residual)",
  factor: 1,
  natural: Number,
  internal: Number,
};

/** The correlation of consecutive rows is tanh a. */
export const AR1_SCALE: Scale = {
  key: "ar1",
  name: () => "ar1(residual)",
  factor: 1,
  natural: Math.tanh,
  internal: Math.atanh,
};

/**
 * With a time variable, the correlation over a lag is exp(-lag exp(-a)), which lies
 * between 0 and 1. The intercept gives it over one unit of time.
 */
export const CONTINUOUS_AR1_SCALE: Scale = {
  ...AR1_SCALE,
  natural: (intercept) => Math.exp(-Math.exp(-intercept)),
  internal: (correlation) => -Math.log(-Math.log(correlation)),
};
