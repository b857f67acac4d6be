import { CHECKS } from "../../diagnostics/checks/catalog.js";
import { DIAGNOSTICS, type TestId } from "../../diagnostics/engine/catalog.js";
import type { Part } from "../../diagnostics/engine/diagnostic.js";
import type { CheckedOptions } from "../../diagnostics/engine/read-options.js";
import { mean, standardDeviation, sum } from "../../numeric/vector.js";
import type { FittedRun, Run } from "../runs/record.js";
import { replicatesOf } from "../runs/run.js";
import type { Cell } from "../scenario/plan.js";
import { firstFindings } from "./findings.js";
import { type Outcome, outcomesOf } from "./p-values.js";
import { rejectionRate } from "./rate.js";
import type {
  CellResult,
  Count,
  MeanEstimate,
  Rate,
  TestRates,
} from "./result.js";

const MAX_REASONS = 3;
const NO_P_VALUE =
  "It is undefined on these data, or has no reference distribution.";

export function summariseCell(
  { at, scenario }: Cell,
  runs: readonly Run[],
  only: Pick<CheckedOptions, "tests" | "checks">,
): CellResult {
  const { level } = scenario;
  const pooled = scenario.diagnose.bootstrap === "pooled";
  const fitted = runs.filter((run) => "tests" in run);
  const tests = DIAGNOSTICS.filter(
    ({ id }) =>
      (only.tests?.includes(id) ?? true) && fitted.some((run) => run.tests[id]),
  );
  // Runs of a release without checks can be judged only by the tests.
  const checks = fitted.every((run) => run.checks)
    ? CHECKS.filter(
        ({ code }) =>
          (only.checks?.includes(code) ?? true) &&
          fitted.some((run) => run.checks?.[code]),
      )
    : [];
  const named = (only.tests ?? scenario.diagnose.tests) !== undefined;
  const chosen = { tests, checks, named };
  const { observed, draws } = outcomesOf(fitted, chosen, pooled);

  /**
   * A replicate has only bootstrap p-values, so only their rates include the
   * error of the pooled critical value.
   */
  const rateOf = (read: Reader): Rate | null => {
    const column = (outcome: Outcome): number => read(outcome) ?? NaN;
    return rejectionRate(observed.map(column), level, draws.map(column));
  };
  const ratesOf = (id: TestId, part: Part, index: number): TestRates => {
    const records = fitted.map((run) => run.tests[id]);
    const pValues = observed.map((outcome) => outcome.tests[index]);
    const components = records.map((record) => record?.components ?? {});
    return {
      id,
      part,
      p: rateOf((outcome) => Object.values(outcome.tests[index])[0]),
      pValues: byKey(pValues, (key) => rateOf((o) => o.tests[index][key])),
      components: byKey(components, (key) =>
        rejectionRate(valuesOf(components, key), level),
      ),
      skipped: countReasons(
        records.flatMap((record, run) =>
          Object.keys(pValues[run]).length > 0
            ? []
            : (record?.skipped ?? NO_P_VALUE),
        ),
      ),
    };
  };

  const replicates = replicatesOf(scenario) * fitted.filter(wasMeasured).length;
  return {
    at,
    level,
    runs: runs.length,
    failed: countReasons(
      runs.flatMap((run) => ("failure" in run ? run.failure : [])),
    ),
    singular: fitted.filter((run) => run.singular).length,
    bootstrap: {
      pooled,
      replicates,
      failed: replicates - sum(fitted.map((run) => run.replicates)),
    },
    estimates: meanEstimates(fitted.map((run) => run.estimates)),
    tests: tests.map(({ id, part }, index) => ratesOf(id, part, index)),
    checks: checks.map(({ code, part }, index) => ({
      code,
      part,
      p: rateOf((outcome) => outcome.checks[index]),
      skipped: countReasons(
        fitted.flatMap((run) => run.checks?.[code]?.skipped ?? []),
      ),
    })),
    findings:
      checks.length > 0 && !only.checks && scenario.diagnose.findings !== false
        ? firstFindings(fitted, observed, level)
        : [],
    verdict: {
      overall: rateOf(({ verdict }) => verdict.overall),
      response: rateOf(({ verdict }) => verdict.response),
      random: rateOf(({ verdict }) => verdict.random),
      fixed: rateOf(({ verdict }) => verdict.fixed),
    },
  };
}

type Reader = (outcome: Outcome) => number | null | undefined;
type Numbers = Readonly<Record<string, number>>;

function wasMeasured({ tests, checks }: FittedRun): boolean {
  return Object.values({ ...tests, ...checks }).some(
    (record) => record.replicates,
  );
}

function keysOf(records: readonly Numbers[]): string[] {
  return [...new Set(records.flatMap(Object.keys))];
}

/** Each record's value for a key, or NaN where it has none. */
function valuesOf(records: readonly Numbers[], key: string): number[] {
  return records.map((all) => (Object.hasOwn(all, key) ? all[key] : NaN));
}

function byKey(
  records: readonly Numbers[],
  rateOf: (key: string) => Rate | null,
): Record<string, Rate> {
  return Object.fromEntries(
    keysOf(records).map((key) => [key, rateOf(key) as Rate]),
  );
}

function meanEstimates(estimates: readonly Numbers[]): MeanEstimate[] {
  return keysOf(estimates).map((name) => {
    const values = valuesOf(estimates, name).filter(Number.isFinite);
    const { length } = values;
    const error =
      length > 1 ? standardDeviation(values) / Math.sqrt(length - 1) : null;
    const sd = error && error * Math.sqrt(length);
    return { name, mean: mean(values), sd, error };
  });
}

function countReasons(reasons: readonly string[]): Count {
  const counts = new Map<string, number>();
  for (const reason of reasons) {
    counts.set(reason, (counts.get(reason) ?? 0) + 1);
  }
  return {
    count: reasons.length,
    reasons: Array.from(counts, ([reason, count]) => ({ reason, count }))
      .sort((a, b) => b.count - a.count)
      .slice(0, MAX_REASONS),
  };
}
