// Chooses the tests that a verdict combines. docs/calibration.md gives the
// power of the alternatives.
import type { TestId } from "./catalog.js";

export interface VerdictTests<Test> {
  readonly tests: readonly Test[];
  /** A test's share of the level, relative to the others'. */
  readonly weightOf: (id: TestId) => number;
}

/**
 * Every added test lowers the power of the others, so the random part's verdict
 * takes one test from each of three groups: for the shape of the distribution,
 * for any fault that biases the estimates, and for a missing random effect. A
 * group is represented by its first test that has a reliable p-value.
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

/**
 * A wrong shape is the hardest fault to detect, so the gradient test gets half
 * the level.
 */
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
