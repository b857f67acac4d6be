// The numbers of a QQ plot.
import { normalCdf, normalQuantile } from "../../numeric/normal.js";
import type { Random } from "../../numeric/random.js";
import { range } from "../../numeric/vector.js";
import { simultaneous } from "./envelope.js";
import type { Column, Residuals } from "./residuals.js";
import type { Quantiles } from "./result.js";

const MAX_RANKS = 200;
const SIMULATIONS = 399;
/** So many of the most extreme values at each end may get a label. */
const LABELLED = 3;

export function quantilesOf(residuals: Residuals, random: Random): Quantiles {
  const { values, simulated, named } = residuals;
  const ranks = ranksOf(values.length);
  const atRanks = (all: Column): number[] => {
    const sorted = all.toSorted();
    return ranks.map((rank) => sorted[rank]);
  };
  const ordered = atRanks(values);
  const compared = simultaneous(
    ordered,
    simulated?.map(atRanks) ??
      range(SIMULATIONS).map(() =>
        normalOrderStatistics(ranks, values.length, random),
      ),
  );
  const { observed, expected, lower, upper } = compared;
  const outliers = observed.flatMap((y, i) => {
    const [isLow, isHigh] = [i < LABELLED, i >= ranks.length - LABELLED];
    if (!isLow && !isHigh) return [];
    const label = residuals.labelOf(values.indexOf(ordered[i]));
    const isFar = (isLow && y < lower[i]) || (isHigh && y > upper[i]);
    const isTied = ordered[i] === ordered[i - 1];
    return (isFar || named.includes(label)) && !isTied
      ? [{ label, x: expected[i], y }]
      : [];
  });
  return { ...compared, outliers };
}

/** Ranks from 0 that are evenly spaced on a normal scale, with all the most extreme. */
function ranksOf(count: number): number[] {
  if (count <= MAX_RANKS) return range(count);
  const reach = -normalQuantile(0.5 / count);
  const steps = MAX_RANKS / 2 - LABELLED;
  const lowerHalf = [
    ...range(LABELLED),
    ...range(steps).map((i) =>
      Math.floor(count * normalCdf((-reach * (i + 0.5)) / steps)),
    ),
  ];
  const ranks = lowerHalf.flatMap((rank) => [rank, count - 1 - rank]);
  return [...new Set(ranks)].sort((a, b) => a - b);
}

/**
 * Draws order statistics of `count` standard normal values without drawing the rest:
 * uniform ones are the partial sums of count + 1 exponentials, over their total.
 */
function normalOrderStatistics(
  ranks: readonly number[],
  count: number,
  random: Random,
): number[] {
  let total = 0;
  const sums = [...ranks, count].map(
    (rank, i) => (total += random.gamma(rank - (ranks[i - 1] ?? -1))),
  );
  return ranks.map((_, i) => normalQuantile(sums[i] / total));
}
