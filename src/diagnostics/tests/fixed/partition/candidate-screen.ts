// Chooses the best candidate term, and adjusts the p-value for that choice.
import type { Estimate } from "../../../../fit/estimate.js";
import { memoise } from "../../../../memoise.js";
import { chiSquareUpper } from "../../../../numeric/tails.js";
import type { Search } from "./candidates.js";
import { scoreKernelOf, scoreTest } from "./score-test.js";

interface Screen {
  /** Each candidate's own score statistic, on one degree of freedom. */
  readonly statistics: number[];
  /**
   * The best candidate's residual on the model's columns, which gives the
   * weights in equation (13).
   */
  readonly weights: Float64Array;
}

const PANELS = 400;

/** The three weighted tests of a fit share its screen. */
export const screenOf = memoise(({ candidates }: Search) =>
  memoise((fit: Estimate): Screen => {
    const statistics = candidates.map(
      ({ column }) => scoreTest(fit, column()).statistic || 0,
    );
    const best = statistics.indexOf(Math.max(...statistics));
    const weights = scoreKernelOf(fit).residualise(candidates[best].column());
    return { statistics, weights };
  }),
);

/**
 * The upper tail of a weighted statistic whose term was the best of `count`.
 * The statistic is that term's χ²(1) plus an independent χ²(df - 1). The former
 * is treated as the largest of `count` independent χ²(1) variables, which is
 * conservative by Šidák's inequality.
 */
export function upperTailAfterSearch(
  statistic: number,
  df: number,
  count: number,
): number {
  if (count === 1) return chiSquareUpper(statistic, df);
  const logBelow = (x: number): number => Math.log1p(-chiSquareUpper(x, 1));
  const beyond = -Math.expm1(count * logBelow(statistic));
  if (df === 1) return beyond;
  // Substituting √statistic sin(angle) for the largest |z| makes the integrand
  // smooth at both ends.
  const step = Math.PI / 2 / PANELS;
  let within = 0;
  for (let angle = step / 2; angle < Math.PI / 2; angle += step) {
    const largest = statistic * Math.sin(angle) ** 2;
    const rest = statistic - largest;
    const density = Math.exp((count - 1) * logBelow(largest) - largest / 2);
    within += density * Math.sqrt(rest) * chiSquareUpper(rest, df - 1);
  }
  return Math.min(beyond + within * step * count * Math.sqrt(2 / Math.PI), 1);
}
