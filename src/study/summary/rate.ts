import { mean, standardDeviation } from "../../numeric/vector.js";
import type { Rate } from "./result.js";

/**
 * The rejection rate and its Monte Carlo error. `pValues` has NaN for a run
 * that gave none. With a pooled bootstrap, `ofDraws` has the p-value that each
 * run's own replicate would get.
 *
 * The pooled critical value is then an estimate too. A run moves the rate by
 * 1(p ≤ α) - λ 1(p of its replicate ≤ α), where λ is the rate's slope in α.
 */
export function rejectionRate(
  pValues: readonly number[],
  level: number,
  ofDraws: readonly number[] = [],
): Rate | null {
  const known = pValues.filter((p) => !Number.isNaN(p));
  if (known.length === 0) return null;
  const rateAt = (alpha: number): number =>
    mean(known.map((p) => Number(p <= alpha)));
  const slope = (rateAt(1.5 * level) - rateAt(0.5 * level)) / level;
  const ofCritical = influences(ofDraws, level);
  const total = influences(pValues, level).map(
    (own, run) => own - slope * (ofCritical[run] ?? 0),
  );
  return {
    rate: rateAt(level),
    error: standardDeviation(total) * Math.sqrt(total.length),
    runs: known.length,
  };
}

/** Each run's contribution to the error of the rejection rate. */
function influences(pValues: readonly number[], level: number): number[] {
  const known = pValues.filter((p) => !Number.isNaN(p));
  const rate = mean(known.map((p) => Number(p <= level)));
  return pValues.map((p) =>
    Number.isNaN(p) ? 0 : (Number(p <= level) - rate) / known.length,
  );
}
