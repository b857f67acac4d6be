// Turns the runs' statistics into the p-values that `diagnose` would give.
import type { Measures } from "../../diagnostics/engine/selected-tests.js";
import type { Diagnostic, Part } from "../../diagnostics/engine/diagnostic.js";
import { bootstrapP } from "../../diagnostics/engine/test-results.js";
import type { TestId } from "../../diagnostics/engine/catalog.js";
import { Combination } from "../../diagnostics/engine/combination.js";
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
  if (!pooled) {
    const observed = runs.flatMap((run) =>
      outcomesAgainst([run], [run.tests], tests, named),
    );
    return { observed, draws: [] };
  }
  const dataSets = [
    ...runs.map((run) => run.tests),
    ...runs.map((run) => firstDraw(run, tests)),
  ];
  const all = outcomesAgainst(runs, dataSets, tests, named);
  return { observed: all.slice(0, runs.length), draws: all.slice(runs.length) };
}

function firstDraw(run: FittedRun, tests: Chosen): Records {
  return Object.fromEntries(
    tests.map(({ id }) => [id, { observed: run.tests[id]?.replicates?.[0] }]),
  );
}

/** The outcome of each data set, by the replicates of all the `runs`. */
function outcomesAgainst(
  runs: readonly FittedRun[],
  dataSets: readonly Records[],
  tests: Chosen,
  named: boolean,
): Outcome[] {
  const order: TestId[] = tests.map(({ id }) => id);
  const replicates = runs.flatMap((run) =>
    range(run.replicates).map((i): Measures =>
      order.map((id) => [run.tests[id]?.replicates?.[i] ?? NaN]),
    ),
  );
  const applied = dataSets.map((records) =>
    order.map((id): TestRecord => {
      const record = records[id];
      return record && record.skipped === undefined ? record : {};
    }),
  );
  const measures = applied.map((records) =>
    records.map((record) => [record.observed ?? NaN]),
  );
  // A single data set joins its replicates, as in a diagnosis.
  const reference = replicates.length + Number(dataSets.length === 1);
  const combination = new Combination(
    order,
    [...replicates, ...measures],
    [],
    reference,
  );
  const distribution = new NullDistribution(replicates);
  return applied.map((records, k) => {
    const calibration = { replicates, distribution, observed: measures[k] };
    const pValues = records.map((record, index) => {
      const bootstrap = bootstrapP(calibration, index);
      return { ...(bootstrap >= 0 && { bootstrap }), ...record.pValues };
    });
    const judged = tests.flatMap(({ id, part }, i): TestSummary[] => {
      const [best] = Object.entries(pValues[i]);
      if (!best) return [];
      const [name, p] = best;
      const unreliable = name !== "bootstrap" && records[i].unreliable;
      const laws = { [name]: unreliable ? { caution: "unreliable" } : {} };
      return [{ id, part, p, calibration: name, laws }];
    });
    const ranking = {
      combination,
      index: replicates.length + k,
      anyCount: true,
    };
    const { random, fixed } = judge({
      tests: judged,
      checks: [],
      named,
      ranking,
    });
    return { tests: pValues, verdict: { random: random.p, fixed: fixed.p } };
  });
}
