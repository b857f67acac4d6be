import type { FittedRun } from "../runs/record.js";
import type { Outcome } from "./p-values.js";
import type { FindingRate } from "./result.js";

/** How often each finding comes first, the commonest first. Only a rejected model has findings. */
export function firstFindings(
  runs: readonly FittedRun[],
  outcomes: readonly Outcome[],
  level: number,
): FindingRate[] {
  const counts = new Map<string, number>();
  runs.forEach(({ finding = { code: "unexplained" } }, run) => {
    if (!((outcomes[run].verdict.overall ?? 1) <= level)) return;
    const key = JSON.stringify(finding);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  });
  return Array.from(counts, ([key, count]): FindingRate => {
    const rate = count / runs.length;
    const error = Math.sqrt((rate * (1 - rate)) / runs.length);
    return { ...JSON.parse(key), rate, error, runs: runs.length };
  }).sort((a, b) => b.rate - a.rate);
}
