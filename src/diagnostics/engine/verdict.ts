// Combines the tests and checks into one p-value and one sentence for the whole
// model, and for each of its parts.
import type { Note } from "../../note.js";
import { sum } from "../../numeric/vector.js";
import type { ModelPart } from "../checks/check.js";
import type { CheckResult } from "../checks/result.js";
import type { Diagnosis, TestResult, Verdict } from "../result.js";
import { TEST_IDS, type TestId } from "./catalog.js";
import type { Combination } from "./combination.js";
import { checkShares, equalShares, type Share, testShares } from "./shares.js";
import { MIN_REPLICATES } from "./test-results.js";

export const LEVEL = 0.05;

type Combined = Pick<Verdict, "p" | "calibration" | "tests" | "checks">;
/** What a verdict needs to know of a test. */
export type TestSummary = Pick<
  TestResult,
  "id" | "part" | "p" | "calibration"
> & {
  laws: Record<string, { caution?: string }>;
};

/** All that is known of one data set. */
export interface Results {
  readonly tests: readonly TestSummary[];
  readonly checks: readonly Pick<CheckResult, "code" | "part">[];
  /** If the user named the tests and checks, all have equal shares. */
  readonly named: boolean;
  /** With a bootstrap: its data sets, and the index of this one among them. */
  readonly ranking?: { combination: Combination; index: number };
}

const UNTESTED: Combined = {
  p: null,
  calibration: "none",
  tests: [],
  checks: [],
};

const isReliable = (test: TestSummary): boolean =>
  !test.laws[test.calibration].caution;

/**
 * Bonferroni's bound over the p-values that carry no caution, for tests without
 * replicates.
 */
export function bonferroni(tests: readonly TestSummary[]): Combined {
  const reliable = tests.filter(isReliable);
  if (reliable.length === 0) return UNTESTED;
  return {
    p: Math.min(1, ...reliable.map(({ p }) => p * reliable.length)),
    calibration: "bonferroni",
    tests: reliable.map(({ id }) => id),
    checks: [],
  };
}

function sharesOf({ tests, checks, named }: Results, part: ModelPart): Share[] {
  const own = tests.filter((test) => test.part === part);
  const ids = own.map(({ id }) => id);
  const reliable = own.filter(isReliable).map(({ id }) => id);
  const codes = checks
    .filter((each) => each.part === part)
    .map(({ code }) => code);
  const shares = [
    ...(named || part === "response" ? [] : testShares(part, ids, reliable)),
    ...checkShares(codes),
  ];
  return named || shares.length === 0
    ? [...equalShares(ids), ...shares]
    : shares;
}

function inCatalogOrder(ids: readonly TestId[]): TestId[] {
  return TEST_IDS.filter((id) => ids.includes(id));
}

/**
 * What has replicates is combined by them. If only the checks have, the tests with
 * reliable reference distributions get their share by Bonferroni's bound.
 */
function combine(
  shares: readonly Share[],
  { tests, ranking }: Results,
): Combined {
  const ids = shares.flatMap((share) => share.tests);
  const replicated = tests
    .filter(({ calibration }) => calibration === "bootstrap")
    .map(({ id }) => id);
  const ranked = restricted(shares, replicated, true);
  const referred = bonferroni(
    tests.filter(({ id }) => ids.includes(id) && replicated.length === 0),
  );
  if (!ranking || ranked.length === 0) return referred;
  const { combination, index } = ranking;
  if (combination.reference <= MIN_REPLICATES) return referred;

  const weightOf = (some: Share[]): number =>
    sum(some.map(({ weight }) => weight));
  const odds =
    weightOf(restricted(shares, referred.tests, false)) / weightOf(ranked);
  const p = combination.pValues(ranked)[index] * (1 + odds);
  return {
    p: Math.min(p, referred.p === null ? 1 : referred.p * (1 + 1 / odds), 1),
    calibration: "bootstrap",
    tests: inCatalogOrder([
      ...ranked.flatMap((share) => share.tests),
      ...referred.tests,
    ]),
    checks: ranked.flatMap((share) => share.checks),
  };
}

/** The shares with only these tests, and with or without their checks. */
function restricted(
  shares: readonly Share[],
  ids: readonly TestId[],
  withChecks: boolean,
): Share[] {
  return shares
    .map(({ weight, tests, checks }) => ({
      weight,
      tests: tests.filter((id) => ids.includes(id)),
      checks: withChecks ? checks : [],
    }))
    .filter(({ tests, checks }) => tests.length + checks.length > 0);
}

const SUBJECTS = {
  overall: { name: "model", assumption: "at least one of its assumptions" },
  response: {
    name: "distribution of the response",
    assumption: "what the family assumes of each row",
  },
  random: {
    name: "random part",
    assumption: "what the model assumes of its random effects",
  },
  fixed: {
    name: "fixed part",
    assumption: "the mean that the fixed effects describe",
  },
};

/** The verdicts, without their leads. */
export function judge(known: Results): Diagnosis["verdict"] {
  const verdictOn = (
    subject: keyof typeof SUBJECTS,
    shares: Share[],
  ): Verdict => {
    const combined = combine(shares, known);
    const rejected = combined.p !== null && combined.p <= LEVEL;
    const { name, assumption } = SUBJECTS[subject];
    const outcome = rejected
      ? `is rejected: the data do not agree with ${assumption}.`
      : "is not rejected. That is no proof that it is right: these tests can miss a fault, above all with few or small clusters.";
    return {
      ...combined,
      rejected,
      message: `The ${name} ${combined.p === null ? whyUntested(shares, known) : outcome}`,
      leads: [],
      notes: subject === "overall" ? [] : leftOutNotes(shares, combined),
    };
  };
  const [response, random, fixed] = (
    ["response", "random", "fixed"] as const
  ).map((part) => sharesOf(known, part));
  return {
    overall: verdictOn("overall", [...response, ...random, ...fixed]),
    response: verdictOn("response", response),
    random: verdictOn("random", random),
    fixed: verdictOn("fixed", fixed),
  };
}

function whyUntested(shares: readonly Share[], { ranking }: Results): string {
  if (ranking && ranking.combination.reference <= MIN_REPLICATES) {
    return `was not tested: with fewer than ${MIN_REPLICATES} replicates, nothing can be rejected.`;
  }
  return shares.length === 0
    ? "was not tested."
    : "was not tested: no test of it has a reliable p-value here without the bootstrap.";
}

function leftOutNotes(shares: readonly Share[], combined: Combined): Note[] {
  const ids = shares
    .flatMap(({ tests }) => tests)
    .filter((id) => !combined.tests.includes(id));
  if (ids.length === 0 || combined.p === null) return [];
  const cause =
    combined.calibration === "bootstrap"
      ? "too few replicates define them"
      : "their p-values are unreliable without the bootstrap";
  const message = `The verdict leaves out these tests, since ${cause}: ${ids.join(", ")}.`;
  return [{ code: "tests-left-out", message }];
}
