import { InputError } from "../../errors.js";
import { FAMILIES } from "../../model/families/index.js";
import { normalQuantile } from "../../numeric/normal.js";
import { refuseUnknown, requireBoolean } from "../../options.js";
import { type FitResult, type Parameter, parametersOf } from "../result.js";
import type { NaturalFit } from "./natural.js";

/** Options for Wald confidence intervals. */
export interface WaldOptions {
  /** The confidence level, between 0 and 1. Default: 0.95. */
  level?: number;
  /** Whether the interval uses the sandwich standard error. Default: false. */
  robust?: boolean;
}

/** A confidence interval. Its limits are null if there is no standard error. */
export interface Interval {
  /** The parameter or contrast. */
  name: string;
  estimate: number;
  /** The lower confidence limit. */
  lower: number | null;
  /** The upper confidence limit. */
  upper: number | null;
}

export const NO_CLUSTERS =
  "Cluster scores and sandwich standard errors need independent clusters, which nested and crossed factors do not give.";

export function requireLevel(level: number): void {
  if (typeof level === "number" && level > 0 && level < 1) return;
  throw new InputError(`The level must lie between 0 and 1, not ${level}.`);
}

export function criticalValue(
  natural: NaturalFit,
  options: WaldOptions,
): number {
  refuseUnknown(options, ["level", "robust"]);
  const { level = 0.95, robust } = options;
  requireBoolean("robust", robust);
  requireLevel(level);
  if (robust && !natural.robust) throw new InputError(NO_CLUSTERS);
  return -normalQuantile((1 - level) / 2);
}

/** Moves an estimate by `shift`, to the first order, without leaving its range. */
export type Move = (estimate: number, shift: number) => number;

const linear: Move = (x, shift) => x + shift;
export const byLog: Move = (x, shift) => x * Math.exp(shift / x);
export const byArtanh: Move = (x, shift) =>
  Math.tanh(Math.atanh(x) + shift / (1 - x * x));
const byLogit: Move = (x, shift) => (1 + byArtanh(2 * x - 1, 2 * shift)) / 2;

function moveFor(name: string, { correlation }: FitResult): Move {
  // With a time variable, the correlation cannot be negative.
  if (name.startsWith("ar1(")) {
    return correlation === "ar1" ? byArtanh : byLogit;
  }
  if (name.startsWith("weight")) return byLogit;
  const positive = Object.values(FAMILIES).some(({ parameters }) =>
    parameters.some(({ symbol }) => name.startsWith(`${symbol}(`)),
  );
  return positive ? byLog : linear;
}

/** Wald intervals, each on a scale where its parameter has no bounds. */
export function waldIntervals(
  result: FitResult,
  natural: NaturalFit,
  options: WaldOptions,
): Interval[] {
  const critical = criticalValue(natural, options);
  const interval = (
    { name, estimate, se, robustSe }: Parameter,
    move: Move,
  ): Interval => {
    const error = options.robust ? robustSe : se;
    const bound = (sign: number): number | null =>
      error === null ? null : move(estimate, sign * critical * error);
    return { name, estimate, lower: bound(-1), upper: bound(1) };
  };
  return parametersOf(result).map((parameter) =>
    interval(
      parameter,
      result.dispersion.includes(parameter)
        ? moveFor(parameter.name, result)
        : linear,
    ),
  );
}
