// Which tests a verdict combines. docs/calibration.md has the power behind the choice.
import type { TestId } from "./catalog.js";

export interface VerdictTests<Test> {
  readonly tests: readonly Test[];
  /** A test's share of the level, relative to the others'. */
  readonly weightOf: (id: TestId) => number;
}

/**
 * Each test dilutes the others, so there is one seat for the shape of the law,
 * one for any fault that biases the estimates, and one for a missing effect.
 * A seat goes to the first of its tests that has a reliable p-value.
 */
const VERDICT_GROUPS: readonly (readonly TestId[])[] = [
  ["gradient"],
  ["coarsened", "coarsened-score", "information-matrix"],
  ["variance-component"],
];

export function equallyWeighted<Test>(
  tests: readonly Test[],
): VerdictTests<Test> {
  return { tests, weightOf: () => 1 };
}

/** A wrong shape is the hardest fault to see, so its test has half the level. */
export function randomPartTests<Test extends { id: TestId }>(
  tests: readonly Test[],
  isReliable: (test: Test) => boolean,
): VerdictTests<Test> {
  const ids = tests.filter(isReliable).map(({ id }) => id);
  const representatives = VERDICT_GROUPS.map(
    (group) => group.find((id) => ids.includes(id)) ?? group[0],
  );
  const chosen = tests.filter(({ id }) => representatives.includes(id));
  if (chosen.length === 0) return equallyWeighted(tests);
  return { tests: chosen, weightOf: (id) => (id === "gradient" ? 2 : 1) };
}
