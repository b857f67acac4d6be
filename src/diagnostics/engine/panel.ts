// Which tests a verdict combines. docs/calibration.md has the power behind the choice.
import type { TestId } from "./ids.js";

export interface Panel<Test> {
  readonly tests: readonly Test[];
  /** A test's share of the level, relative to the others'. */
  readonly weightOf: (id: TestId) => number;
}

/**
 * Each test dilutes the others, so there is one seat for the shape of the law,
 * one for any fault that biases the estimates, and one for a missing effect.
 * A seat goes to the first of its tests that has a reliable p-value.
 */
const SEATS: readonly (readonly TestId[])[] = [
  ["gradient"],
  ["coarsened", "coarsened-score", "information-matrix"],
  ["variance-component"],
];

export function everyTest<Test>(tests: readonly Test[]): Panel<Test> {
  return { tests, weightOf: () => 1 };
}

/** A wrong shape is the hardest fault to see, so its test has half the level. */
export function randomPanel<Test extends { id: TestId }>(
  tests: readonly Test[],
  isTrusted: (test: Test) => boolean,
): Panel<Test> {
  const ids = tests.filter(isTrusted).map(({ id }) => id);
  const seated = SEATS.map(
    (seat) => seat.find((id) => ids.includes(id)) ?? seat[0],
  );
  const chosen = tests.filter(({ id }) => seated.includes(id));
  if (chosen.length === 0) return everyTest(tests);
  return { tests: chosen, weightOf: (id) => (id === "gradient" ? 2 : 1) };
}
