// Searches from many starting values. They are many, so they are cheap: each
// only shows where a maximum is, and the caller refines the few that matter.
import { ifPossible } from "../../errors.js";
import type { Optimum } from "./optimise/maximise.js";

/** A search from one of many starts stops at this predicted gain. */
export const MULTISTART_GAIN = 1e-5;
/** Log-likelihoods closer than this belong to one maximum. */
const SAME_MAXIMUM = 2e-3;

export function isSameMaximum(logLik: number, other: number): boolean {
  return Math.abs(logLik - other) <= SAME_MAXIMUM;
}

/**
 * Where the searches end: one optimum for each log-likelihood, the highest first.
 * A failure from one start does not stop the others.
 */
export function distinctMaxima<From, Found extends Optimum>(
  starts: readonly From[],
  search: (start: From) => Found,
): Found[] {
  return starts
    .flatMap((start) => ifPossible(() => search(start)) ?? [])
    .sort((a, b) => b.point.value - a.point.value)
    .filter(
      ({ point }, i, all) =>
        i === 0 || !isSameMaximum(all[i - 1].point.value, point.value),
    );
}
