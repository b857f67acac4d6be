// Combines the tests and checks into one p-value and one sentence for the whole
// model, and for each of its parts.
import type { Note } from "../../note.js";
import { sum } from "../../numeric/vector.js";
import type { ModelPart } from "../checks/check.js";
import type { CheckResult } from "../checks/result.js";
import type { Diagnosis, TestResult, Verdict } from "../result.js";
import { TEST_IDS } from "./catalog.js";
import type { Combination } from "./combination.js";
import {
  checkShares,
  equalShares,
  inOwnPart,
  type Share,
  testShares,
} from "./shares.js";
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

/** The data sets of a bootstrap, and the index of one among them. */
interface Ranking {
  readonly combination: Combination;
  readonly index: number;
  /** Whether a p-value is wanted even from too few replicates to reject. */
  readonly anyCount?: boolean;
}

/** All that is known of one data set. */
export interface Results {
  readonly tests: readonly TestSummary[];
  readonly checks: readonly Pick<CheckResult, "code" | "part">[];
  /** If the user named the tests and checks, all have equal shares. */
  readonly named: boolean;
  readonly ranking?: Ranking;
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

/**
 * What has replicates is combined by them. Tests that have only a reliable
 * reference distribution get their part of the level by Bonferroni's bound.
 */
function combine(
  shares: readonly Share[],
  { tests, ranking }: Results,
): Combined {
  if (ranking && hasTooFew(ranking)) return UNTESTED;
  const replicated = ({ calibration }: TestSummary): boolean =>
    calibration === "bootstrap";
  const having = (
    share: Share,
    holds: (test: TestSummary) => boolean,
  ): TestSummary[] =>
    tests.filter((test) => share.tests.includes(test.id) && holds(test));
  const ranked: Share[] = [];
  const referred: Share[] = [];
  for (const share of shares) {
    const ids = having(share, replicated).map(({ id }) => id);
    if (ids.length + share.checks.length > 0) {
      ranked.push({ ...share, tests: ids });
    } else if (having(share, isReliable).length > 0) referred.push(share);
  }
  const bound = bonferroni(
    tests.filter(({ id }) =>
      referred.some((share) => share.tests.includes(id)),
    ),
  );
  if (!ranking || ranked.length === 0) return bound;

  const weightOf = (some: Share[]): number =>
    sum(some.map(({ weight }) => weight));
  const odds = weightOf(referred) / weightOf(ranked);
  const p = ranking.combination.pValues(ranked)[ranking.index];
  const ids = [...ranked.flatMap((share) => share.tests), ...bound.tests];
  return {
    p: Math.min(p * (1 + odds), (bound.p ?? 1) * (1 + 1 / odds), 1),
    calibration: "bootstrap",
    tests: TEST_IDS.filter((id) => ids.includes(id)),
    checks: ranked.flatMap((share) => share.checks),
  };
}

function hasTooFew({ combination, anyCount }: Ranking): boolean {
  return !anyCount && combination.reference <= MIN_REPLICATES;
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
  const alone = (shares: Share[]): Share[] =>
    known.named ? shares : shares.map(inOwnPart);
  return {
    overall: verdictOn("overall", [...response, ...random, ...fixed]),
    response: verdictOn("response", response),
    random: verdictOn("random", alone(random)),
    fixed: verdictOn("fixed", alone(fixed)),
  };
}

function whyUntested(shares: readonly Share[], { ranking }: Results): string {
  if (ranking && hasTooFew(ranking)) {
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
  const message = `The verdict leaves out these tests, whose p-values are unreliable without enough replicates: ${ids.join(", ")}.`;
  return [{ code: "tests-left-out", message }];
}
