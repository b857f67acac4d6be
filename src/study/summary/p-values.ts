// Turns the runs' statistics into the p-values that `diagnose` would give.
import type { Measures } from "../../diagnostics/engine/selected-tests.js";
import type { Diagnostic, Part } from "../../diagnostics/engine/diagnostic.js";
import {
  bootstrapP,
  type Calibration,
} from "../../diagnostics/engine/test-results.js";
import type { TestId } from "../../diagnostics/engine/catalog.js";
import { NullDistribution } from "../../diagnostics/engine/null-distribution.js";
import { judge, type TestSummary } from "../../diagnostics/engine/verdict.js";
import { range } from "../../numeric/vector.js";
import type { FittedRun, TestRecord } from "../runs/record.js";

type Chosen = readonly Pick<Diagnostic<TestId>, "id" | "part">[];

/** The p-values of one data set. */
export interface Outcome {
  /** Each test's p-values, the most reliable first. A skipped test has none. */
  readonly tests: Record<string, number>[];
  readonly verdict: Record<Part, number | null>;
}

type Bootstrap = Omit<Calibration, "observed">;
type Records = FittedRun["tests"];

/**
 * The p-values of each run. With a pooled bootstrap, `draws` also has those of
 * each run's replicate, treated as if it were the observed data.
 */
export function outcomesOf(
  runs: readonly FittedRun[],
  tests: Chosen,
  { pooled, named }: { pooled: boolean; named: boolean },
): { observed: Outcome[]; draws: Outcome[] } {
  const pool = pooled ? bootstrapOf(runs, tests) : undefined;
  const observed = runs.map((run) =>
    outcomeOf(run.tests, tests, pool ?? bootstrapOf([run], tests), named),
  );
  const draws = pool
    ? runs.map((run) => outcomeOf(firstDraw(run, tests), tests, pool, named))
    : [];
  return { observed, draws };
}

function bootstrapOf(runs: readonly FittedRun[], tests: Chosen): Bootstrap {
  const replicates = runs.flatMap((run) =>
    range(run.replicates).map((i): Measures =>
      tests.map(({ id }) => [run.tests[id]?.replicates?.[i] ?? NaN]),
    ),
  );
  return { replicates, distribution: new NullDistribution(replicates) };
}

function firstDraw(run: FittedRun, tests: Chosen): Records {
  return Object.fromEntries(
    tests.map(({ id }) => [id, { observed: run.tests[id]?.replicates?.[0] }]),
  );
}

function outcomeOf(
  records: Records,
  tests: Chosen,
  against: Bootstrap,
  named: boolean,
): Outcome {
  const order: TestId[] = tests.map(({ id }) => id);
  const applied = order.map((id): TestRecord => {
    const record = records[id];
    return record && record.skipped === undefined ? record : {};
  });
  const observed = applied.map((record) => [record.observed ?? NaN]);
  const calibration = { ...against, observed };
  const pValues = applied.map((record, index) => {
    const bootstrap = bootstrapP(calibration, index);
    return { ...(bootstrap >= 0 && { bootstrap }), ...record.pValues };
  });
  const judged = tests.flatMap(({ id, part }, i): TestSummary[] => {
    const [best] = Object.entries(pValues[i]);
    if (!best) return [];
    const [name, p] = best;
    const unreliable = name !== "bootstrap" && applied[i].unreliable;
    const laws = { [name]: unreliable ? { caution: "unreliable" } : {} };
    return [{ id, part, p, calibration: name, laws }];
  });
  const { random, fixed } = judge(judged, order, calibration, named);
  return { tests: pValues, verdict: { random: random.p, fixed: fixed.p } };
}
