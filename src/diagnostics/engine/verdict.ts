// One p-value and one sentence for each part of the model.
import type { Note } from "../../note.js";
import type { Calibration } from "./test-results.js";
import type { Part, TestId } from "./ids.js";
import { everyTest, type Panel, randomPanel } from "./panel.js";
import type { TestResult, Verdict } from "../result.js";

export const LEVEL = 0.05;

type Combined = Pick<Verdict, "p" | "calibration" | "tests">;
/** What a verdict needs to know of a test, and of the bootstrap. */
export type Judged = Pick<TestResult, "id" | "part" | "p" | "calibration"> & {
  laws: Record<string, { caution?: string }>;
};
type Ranking = Pick<Calibration, "observed" | "distribution">;

const isTrusted = (test: Judged): boolean =>
  !test.laws[test.calibration].caution;

/** Combines, with no bootstrap, those p-values whose laws carry no caution. */
export function bonferroni(tests: readonly Judged[]): Combined {
  const trusted = tests.filter(isTrusted);
  if (trusted.length === 0) return { p: null, calibration: "none", tests: [] };
  return {
    p: Math.min(1, ...trusted.map(({ p }) => p * trusted.length)),
    calibration: "bonferroni",
    tests: trusted.map(({ id }) => id),
  };
}

/** `order` gives the tests' places in the calibration. */
function combine(
  { tests, weightOf }: Panel<Judged>,
  order: readonly TestId[],
  calibration: Ranking | undefined,
): Combined {
  const ids = tests
    .filter((test) => test.calibration === "bootstrap")
    .map(({ id }) => id);
  if (!calibration || ids.length === 0) return bonferroni(tests);
  const places = ids.map((id) => order.indexOf(id));
  return {
    p: calibration.distribution.combinedP(
      calibration.observed,
      places,
      (place) => weightOf(order[place]),
    ),
    calibration: "bootstrap",
    tests: ids,
  };
}

/** The verdicts, as yet without leads. Tests that the user `named` all count. */
export function judge(
  results: readonly Judged[],
  order: readonly TestId[],
  calibration: Ranking | undefined,
  named: boolean,
): Record<Part, Verdict> {
  const verdictOn = (part: Part): Verdict => {
    const all = results.filter((test) => test.part === part);
    const panel =
      part === "random" && !named
        ? randomPanel(all, isTrusted)
        : everyTest(all);
    const { tests } = panel;
    const others = all.filter((test) => !tests.includes(test));
    const combined = combine(panel, order, calibration);
    const rejected = combined.p !== null && combined.p <= LEVEL;
    return {
      ...combined,
      rejected,
      message: describe(part, tests, combined, rejected),
      leads: [],
      notes: [
        ...leftOut(tests, combined),
        ...(rejected ? [] : dissent(others)),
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
  tests: readonly Judged[],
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

function leftOut(tests: readonly Judged[], combined: Combined): Note[] {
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

/** A test outside the verdict can see a fault that those inside it miss. */
function dissent(others: readonly Judged[]): Note[] {
  const trusted = others.filter(isTrusted);
  const ids = trusted
    .filter(({ p }) => p * trusted.length <= LEVEL)
    .map(({ id }) => id);
  if (ids.length === 0) return [];
  const message = `These tests are not part of the verdict, but reject the model even after allowing for their number: ${ids.join(", ")}.`;
  return [{ code: "other-tests-reject", message }];
}
