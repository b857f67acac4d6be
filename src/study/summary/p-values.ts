// Turns the runs' statistics into the p-values that `diagnose` would give.
import type { CheckResult } from "../../diagnostics/checks/result.js";
import type { TestId } from "../../diagnostics/engine/catalog.js";
import { Combination } from "../../diagnostics/engine/combination.js";
import type { Diagnostic } from "../../diagnostics/engine/diagnostic.js";
import { NullDistribution } from "../../diagnostics/engine/null-distribution.js";
import type { Measures } from "../../diagnostics/engine/selected-tests.js";
import { checkShares } from "../../diagnostics/engine/shares.js";
import { bootstrapP } from "../../diagnostics/engine/test-results.js";
import { judge, type TestSummary } from "../../diagnostics/engine/verdict.js";
import { range } from "../../numeric/vector.js";
import type { FittedRun, TestRecord } from "../runs/record.js";
import type { Subject } from "./result.js";

/** What a summary reports on. If the user named them, all have equal shares in a verdict. */
export interface Chosen {
  readonly tests: readonly Pick<Diagnostic<TestId>, "id" | "part">[];
  readonly checks: readonly Pick<CheckResult, "code" | "part">[];
  readonly named: boolean;
}

/** The p-values of one data set. */
export interface Outcome {
  /** Each test's p-values, the most reliable first. A skipped test has none. */
  readonly tests: Record<string, number>[];
  readonly checks: (number | null)[];
  readonly verdict: Record<Subject, number | null>;
}

/** One data set's record of each chosen test, and then of each chosen check. */
type Records = readonly TestRecord[];

/**
 * The p-values of each run. With a pooled bootstrap, `draws` also has those of
 * each run's replicate, treated as if it were the observed data.
 */
export function outcomesOf(
  runs: readonly FittedRun[],
  chosen: Chosen,
  pooled: boolean,
): { observed: Outcome[]; draws: Outcome[] } {
  const records = runs.map((run) => recordsOf(run, chosen));
  const replicates = runs.map((run, r) =>
    range(run.replicates).map((i) =>
      records[r].map((record): TestRecord => ({
        observed: record.replicates?.[i],
      })),
    ),
  );
  if (!pooled) {
    const observed = records.flatMap((own, r) =>
      outcomesAgainst(replicates[r], [own], chosen),
    );
    return { observed, draws: [] };
  }
  const draws = records.map(
    (own, r) => replicates[r][0] ?? own.map(() => ({})),
  );
  const all = outcomesAgainst(
    replicates.flat(),
    [...records, ...draws],
    chosen,
  );
  return { observed: all.slice(0, runs.length), draws: all.slice(runs.length) };
}

function recordsOf(run: FittedRun, { tests, checks }: Chosen): Records {
  return [
    ...tests.map(({ id }) => run.tests[id] ?? {}),
    ...checks.map(({ code }) => run.checks?.[code] ?? {}),
  ];
}

function measuresOf(records: Records): Measures {
  return records.map(({ observed }) => [observed ?? NaN]);
}

/** The outcome of each data set, by the same replicates. */
function outcomesAgainst(
  drawn: readonly Records[],
  dataSets: readonly Records[],
  { tests, checks, named }: Chosen,
): Outcome[] {
  const applied = dataSets.map((records) =>
    records.map((record) => (record.skipped === undefined ? record : {})),
  );
  const replicates = drawn.map(measuresOf);
  const measures = [...replicates, ...applied.map(measuresOf)];
  const combination = new Combination(
    tests.map(({ id }) => id),
    measures,
    checks.map((check, i) => ({
      check,
      evidence: Float64Array.from(
        measures,
        (all) => all[tests.length + i][0] || 0,
      ),
    })),
    // A single data set joins its replicates, as in a diagnosis.
    replicates.length + Number(dataSets.length === 1),
  );
  const byCheck = checks.map(({ code }) =>
    combination.pValues(checkShares([code])),
  );
  const distribution = new NullDistribution(replicates);
  return applied.map((records, k) => {
    const index = replicates.length + k;
    const calibration = { replicates, distribution, observed: measures[index] };
    const pValues = tests.map((_, i) => {
      const isUnranked =
        replicates.length > 0 && Number.isNaN(measures[index][i][0]);
      // A diagnosis skips such a test.
      if (isUnranked && records[i].unreliable) return {};
      const bootstrap = bootstrapP(calibration, i);
      return { ...(bootstrap >= 0 && { bootstrap }), ...records[i].pValues };
    });
    const ran = checks.map(
      (_, i) => !Number.isNaN(measures[index][tests.length + i][0]),
    );
    const { overall, response, random, fixed } = judge({
      tests: tests.flatMap((test, i) =>
        summaryOf(test, pValues[i], records[i]),
      ),
      checks: checks.filter((_, i) => ran[i]),
      named,
      ranking: { combination, index, anyCount: true },
    });
    return {
      tests: pValues,
      checks: byCheck.map((all, i) => (ran[i] ? all[index] : null)),
      verdict: {
        overall: overall.p,
        response: response.p,
        random: random.p,
        fixed: fixed.p,
      },
    };
  });
}

/** A test as the verdict sees it, by its most reliable p-value. */
function summaryOf(
  { id, part }: Chosen["tests"][number],
  pValues: Record<string, number>,
  record: TestRecord,
): TestSummary[] {
  const [best] = Object.entries(pValues);
  if (!best) return [];
  const [name, p] = best;
  const unreliable = name !== "bootstrap" && record.unreliable;
  const laws = { [name]: unreliable ? { caution: "unreliable" } : {} };
  return [{ id, part, p, calibration: name, laws }];
}
