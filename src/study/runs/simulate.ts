import { checkLimit } from "../../data/limits.js";
import { TEST_IDS } from "../../diagnostics/engine/catalog.js";
import { InputError, isExpectedError } from "../../errors.js";
import { sum } from "../../numeric/vector.js";
import { refuseUnknown } from "../../options.js";
import { runTask } from "../../parallel/pool.js";
import type { WorkOptions } from "../../parallel/work.js";
import { LIMITS } from "../scenario/limits.js";
import { refuseAt } from "../scenario/place.js";
import { inCell, type Plan, planScenario } from "../scenario/plan.js";
import type { CheckedScenario, Scenario } from "../scenario/schema.js";
import { Truth } from "../truth/truth.js";
import { RunTable, readShard } from "./run-table.js";
import type { Run } from "./record.js";
import { replicatesOf, setUp, studyTask } from "./run.js";

/** The options of `simulateRuns`. */
export interface RunOptions extends WorkOptions {
  /** `"I/N"` selects every Nth run, starting from the Ith. */
  shard?: string;
  /** Runs of this scenario that are already complete, and are not repeated. */
  finished?: Iterable<Run>;
}

export const STUDY_OPTIONS = ["workers", "onProgress", "signal"];

/**
 * If this many simulated data sets all fail, the scenario is at fault rather
 * than chance.
 */
const TRIAL_RUNS = 5;

/**
 * Checks a scenario, and yields each of its runs as soon as it is complete.
 *
 * @param scenario The design, the true model, the fitted model and the tests.
 * @param options Which runs to make, and how to follow or cancel the work.
 * @example
 * import { simulateRuns } from "mixcheck/study";
 *
 * const scenario = {
 *   schema: 1,
 *   design: { clusters: 30, size: 4 },
 *   truth: { predictor: "b", effects: { b: { law: "normal", sd: 1 } } },
 *   fit: { formula: "y ~ 1 + (1 | id)", family: "poisson" },
 *   diagnose: { tests: ["gradient"] },
 *   runs: 20,
 * };
 * for await (const run of simulateRuns(scenario, { shard: "1/2" })) {
 *   console.log(run.cell, run.run);
 * }
 */
export function simulateRuns(
  scenario: Scenario,
  options: RunOptions = {},
): AsyncGenerator<Run> {
  refuseUnknown(options, [...STUDY_OPTIONS, "shard", "finished"]);
  const plan = readStudy(scenario);
  const runTable = new RunTable(plan, readShard(options.shard));
  for (const run of options.finished ?? []) runTable.add(run);
  for (const cell of plan.cells) {
    inCell(cell, () => checkRunnable(cell.scenario));
  }
  return generate(plan, runTable, options);
}

/** Plans a study, and checks that it is within the size limits. */
export function readStudy(scenario: unknown): Plan {
  const plan = planScenario(scenario);
  const cells = plan.cells.map((cell) => cell.scenario);
  const records = (cell: CheckedScenario): number =>
    cell.runs * (cell.diagnose.tests ?? TEST_IDS).length;
  const check = (
    count: (cell: CheckedScenario) => number,
    limit: number,
    what: string,
  ): void => checkLimit("The study", sum(cells.map(count)), limit, what);
  check(({ runs }) => runs, LIMITS.runs, "runs over its cells");
  check(records, LIMITS.records, "test results (runs × tests)");
  check(
    (cell) => records(cell) * replicatesOf(cell),
    LIMITS.measures,
    "bootstrap measures (runs × tests × replicates)",
  );
  return plan;
}

function checkRunnable(scenario: CheckedScenario): void {
  const { bootstrap, references } = scenario.diagnose;
  if (bootstrap === 0 && references === false) {
    refuseAt(
      "diagnose",
      "without bootstrap and references there is no p-value.",
    );
  }
  const truth = new Truth(scenario);
  for (let run = 0; ; run++) {
    try {
      return void setUp(scenario, truth, run);
    } catch (cause) {
      if (!isExpectedError(cause)) throw cause;
      if (run + 1 === TRIAL_RUNS) {
        throw new InputError(cause.message, { cause });
      }
    }
  }
}

async function* generate(
  { cells }: Plan,
  runTable: RunTable,
  { workers, signal, onProgress }: WorkOptions,
): AsyncGenerator<Run> {
  const { done: before, missing } = runTable.progress();
  const total = before + missing.length;
  const setup = cells.map(({ scenario }) => scenario);
  const pool = { workers, signal, unordered: true };
  // A run with its own bootstrap can take seconds.
  const slow = setup.some((scenario) => replicatesOf(scenario) > 1);
  let done = before;
  for await (const run of runTask(
    { ...studyTask, slow },
    setup,
    missing,
    pool,
  )) {
    yield run;
    onProgress?.({ stage: "runs", done: ++done, total });
  }
}
