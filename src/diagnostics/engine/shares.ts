// Shares a verdict's level among kinds of fault. docs/calibration.md gives the
// power that results.
import type { CheckCode } from "../checks/catalog.js";
import type { TestId } from "./catalog.js";
import type { Part } from "./diagnostic.js";

/** Tests or a check that count as one, with their weight relative to other shares. */
export interface Share {
  readonly weight: number;
  readonly tests: readonly TestId[];
  readonly checks: readonly CheckCode[];
}

/** Every check has the same share, however many candidates it has. */
export function checkShares(codes: readonly CheckCode[]): Share[] {
  return codes.map((code) => ({ weight: 1, tests: [], checks: [code] }));
}

export function equalShares(ids: readonly TestId[]): Share[] {
  return ids.map((id) => ({ weight: 1, tests: [id], checks: [] }));
}

/**
 * Every added test lowers the power of the others, so the random part's verdict
 * takes one test from each of three groups: for the shape of the distribution,
 * which is the hardest fault to detect, for any fault that biases the estimates,
 * and for a missing random effect. A group is represented by its first test that
 * has a reliable p-value.
 */
const VERDICT_GROUPS: readonly { ids: readonly TestId[]; weight: number }[] = [
  { ids: ["gradient"], weight: 3 },
  { ids: ["coarsened", "coarsened-score", "information-matrix"], weight: 1.5 },
  { ids: ["variance-component"], weight: 0.5 },
];

/** The papers' tests were made for the verdict on their own part, and have twice their weight there. */
export function inOwnPart(share: Share): Share {
  return share.tests.length > 0
    ? { ...share, weight: 2 * share.weight }
    : share;
}

/** Whether a default verdict can rest on this test. */
export function canJoinVerdict(test: { id: TestId; part: Part }): boolean {
  const { id, part } = test;
  return part === "fixed" || VERDICT_GROUPS.some(({ ids }) => ids.includes(id));
}

/** The tests of the fixed part look for the same faults, so they have one share. */
export function testShares(
  part: Part,
  ids: readonly TestId[],
  reliable: readonly TestId[],
): Share[] {
  if (ids.length === 0) return [];
  if (part === "fixed") return [{ weight: 1, tests: ids, checks: [] }];
  return VERDICT_GROUPS.flatMap(({ ids: group, weight }) => {
    const id = group.find((each) => reliable.includes(each)) ?? group[0];
    return ids.includes(id) ? [{ weight, tests: [id], checks: [] }] : [];
  });
}
