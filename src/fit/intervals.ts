import { criticalValue, type Interval, type WaldOptions } from "./contrast.js";
import type { NaturalFit } from "./natural.js";
import type { FitResult, Parameter } from "./result.js";

/** Moves an estimate by `shift`, to the first order, without leaving its range. */
type Move = (estimate: number, shift: number) => number;

const linear: Move = (x, shift) => x + shift;
const byLog: Move = (x, shift) => x * Math.exp(shift / x);
const byArtanh: Move = (x, shift) =>
  Math.tanh(Math.atanh(x) + shift / (1 - x * x));
const byLogit: Move = (x, shift) => (1 + byArtanh(2 * x - 1, 2 * shift)) / 2;

function moveFor(name: string): Move {
  if (/^(var|theta|shape)\(/.test(name)) return byLog;
  if (name.startsWith("ar1(")) return byArtanh;
  return name.startsWith("weight") ? byLogit : linear;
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
  return [
    ...result.fixed.map((parameter) => interval(parameter, linear)),
    ...result.dispersion.map((parameter) =>
      interval(parameter, moveFor(parameter.name)),
    ),
  ];
}
