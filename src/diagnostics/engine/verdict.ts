// Combines the tests into one p-value and one sentence for each part of the
// model.
import type { Note } from "../../note.js";
import type { Calibration } from "./test-results.js";
import type { Part } from "./diagnostic.js";
import type { TestId } from "./catalog.js";
import {
  equallyWeighted,
  type VerdictTests,
  randomPartTests,
} from "./verdict-tests.js";
import type { TestResult, Verdict } from "../result.js";

export const LEVEL = 0.05;

type Combined = Pick<Verdict, "p" | "calibration" | "tests">;
/** What a verdict needs to know of a test, and of the bootstrap. */
export type TestSummary = Pick<
  TestResult,
  "id" | "part" | "p" | "calibration"
> & {
  laws: Record<string, { caution?: string }>;
};
type Ranking = Pick<Calibration, "observed" | "distribution">;

const isReliable = (test: TestSummary): boolean =>
  !test.laws[test.calibration].caution;

/**
 * Bonferroni's bound over the p-values that carry no caution, for use without a
 * bootstrap.
 */
export function bonferroni(tests: readonly TestSummary[]): Combined {
  const reliable = tests.filter(isReliable);
  if (reliable.length === 0) return { p: null, calibration: "none", tests: [] };
  return {
    p: Math.min(1, ...reliable.map(({ p }) => p * reliable.length)),
    calibration: "bonferroni",
    tests: reliable.map(({ id }) => id),
  };
}

/** `order` lists the tests as the calibration indexes them. */
function combine(
  { tests, weightOf }: VerdictTests<TestSummary>,
  order: readonly TestId[],
  calibration: Ranking | undefined,
): Combined {
  const ids = tests
    .filter((test) => test.calibration === "bootstrap")
    .map(({ id }) => id);
  if (!calibration || ids.length === 0) return bonferroni(tests);
  const indices = ids.map((id) => order.indexOf(id));
  return {
    p: calibration.distribution.combinedP(
      calibration.observed,
      indices,
      (index) => weightOf(order[index]),
    ),
    calibration: "bootstrap",
    tests: ids,
  };
}

/**
 * The verdicts, without their leads. If the user `named` the tests, each
 * verdict combines all of its part's tests with equal weights.
 */
export function judge(
  results: readonly TestSummary[],
  order: readonly TestId[],
  calibration: Ranking | undefined,
  named: boolean,
): Record<Part, Verdict> {
  const verdictOn = (part: Part): Verdict => {
    const all = results.filter((test) => test.part === part);
    const chosen =
      part === "random" && !named
        ? randomPartTests(all, isReliable)
        : equallyWeighted(all);
    const { tests } = chosen;
    const others = all.filter((test) => !tests.includes(test));
    const combined = combine(chosen, order, calibration);
    const rejected = combined.p !== null && combined.p <= LEVEL;
    return {
      ...combined,
      rejected,
      message: describe(part, tests, combined, rejected),
      leads: [],
      notes: [
        ...leftOutNotes(tests, combined),
        ...(rejected ? [] : otherRejectionNotes(others)),
      ],
    };
  };
  const random = verdictOn("random");
  const fixed = verdictOn("fixed");
  if (random.rejected && fixed.p !== null) fixed.notes.push(RANDOM_FIRST);
  return { random, fixed };
}

const RANDOM_FIRST: Note = {
  code: "random-part-rejected",
  message:
    "The random part is rejected, and tests of the fixed part then reject too often. Put the random part right, and test again.",
};

const ASSUMPTIONS: Record<Part, string> = {
  random: "what the model assumes of its random effects",
  fixed: "the mean that the fixed effects describe",
};

function describe(
  part: Part,
  tests: readonly TestSummary[],
  { p }: Combined,
  rejected: boolean,
): string {
  if (tests.length === 0) return `The ${part} part was not tested.`;
  if (p === null) {
    return `No test of the ${part} part has a reliable p-value here without the bootstrap.`;
  }
  if (rejected) {
    return `The ${part} part is rejected: the data do not agree with ${ASSUMPTIONS[part]}.`;
  }
  return `The ${part} part is not rejected. That is no proof that it is right: these tests can miss a fault, above all with few or small clusters.`;
}

function leftOutNotes(
  tests: readonly TestSummary[],
  combined: Combined,
): Note[] {
  const ids = tests
    .map(({ id }) => id)
    .filter((id) => !combined.tests.includes(id));
  if (ids.length === 0 || combined.p === null) return [];
  const cause =
    combined.calibration === "bootstrap"
      ? "too few replicates define them"
      : "their p-values are unreliable without the bootstrap";
  const message = `The verdict leaves out these tests, since ${cause}: ${ids.join(", ")}.`;
  return [{ code: "tests-left-out", message }];
}

/**
 * Reports tests outside the verdict that reject, since they may detect a fault
 * that it misses.
 */
function otherRejectionNotes(others: readonly TestSummary[]): Note[] {
  const reliable = others.filter(isReliable);
  const ids = reliable
    .filter(({ p }) => p * reliable.length <= LEVEL)
    .map(({ id }) => id);
  if (ids.length === 0) return [];
  const message = `These tests are not part of the verdict, but reject the model even after allowing for their number: ${ids.join(", ")}.`;
  return [{ code: "other-tests-reject", message }];
}
