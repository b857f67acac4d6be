import { criticalValue, type Interval, type WaldOptions } from "./contrast.js";
import type { NaturalFit } from "./natural.js";
import type { FitResult, Parameter } from "./result.js";

/** Parameters that are positive by nature. */
const POSITIVE = /^(var|theta|shape)\(/;

/** Wald intervals; on the log scale for variances, so that they stay positive. */
export function waldIntervals(
  result: FitResult,
  natural: NaturalFit,
  options: WaldOptions,
): Interval[] {
  const critical = criticalValue(natural, options);
  const interval = (
    { name, estimate, se, robustSe }: Parameter,
    positive: boolean,
  ): Interval => {
    const error = options.robust ? robustSe : se;
    const bound = (sign: number): number | null => {
      if (error === null) return null;
      const shift = sign * critical * error;
      return positive
        ? estimate * Math.exp(shift / estimate)
        : estimate + shift;
    };
    return { name, estimate, lower: bound(-1), upper: bound(1) };
  };
  return [
    ...result.fixed.map((parameter) => interval(parameter, false)),
    ...result.dispersion.map((parameter) =>
      interval(parameter, POSITIVE.test(parameter.name)),
    ),
  ];
}
