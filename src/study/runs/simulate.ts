import { checkLimit } from "../../data/limits.js";
import { TEST_IDS } from "../../diagnostics/engine/ids.js";
import { InputError, isForeseen } from "../../errors.js";
import { sum } from "../../numeric/vector.js";
import { refuseUnknown } from "../../options.js";
import { runTask } from "../../parallel/pool.js";
import type { WorkOptions } from "../../parallel/work.js";
import { LIMITS } from "../scenario/limits.js";
import { refuseAt } from "../scenario/place.js";
import { inCell, type Plan, planScenario } from "../scenario/plan.js";
import type { Checked, Scenario } from "../scenario/schema.js";
import { Truth } from "../truth/truth.js";
import { Ledger, readShard } from "./ledger.js";
import type { Run } from "./record.js";
import { replicatesOf, setUp, studyTask } from "./run.js";

export interface RunOptions extends WorkOptions {
  /** `I/N`: only every Nth run, from the Ith. */
  shard?: string;
  /** Runs of this scenario that need not be made again. */
  finished?: Iterable<Run>;
}

export const STUDY_OPTIONS = ["workers", "onProgress", "signal"];

/** A fault that this many data sets all show is the scenario's, not chance. */
const TRIAL_RUNS = 5;

/** Checks a scenario, and yields each of its runs as soon as it is made. */
export function simulateRuns(
  scenario: Scenario,
  options: RunOptions = {},
): AsyncGenerator<Run> {
  refuseUnknown(options, [...STUDY_OPTIONS, "shard", "finished"]);
  const plan = readStudy(scenario);
  const ledger = new Ledger(plan, readShard(options.shard));
  for (const run of options.finished ?? []) ledger.enter(run);
  for (const cell of plan.cells) inCell(cell, () => rehearse(cell.scenario));
  return generate(plan, ledger, options);
}

/** The plan of a study that is within the limits. */
export function readStudy(scenario: unknown): Plan {
  const plan = planScenario(scenario);
  const cells = plan.cells.map((cell) => cell.scenario);
  const records = (cell: Checked): number =>
    cell.runs * (cell.diagnose.tests ?? TEST_IDS).length;
  const check = (
    count: (cell: Checked) => number,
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

function rehearse(scenario: Checked): void {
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
      if (!isForeseen(cause)) throw cause;
      if (run + 1 === TRIAL_RUNS) {
        throw new InputError(cause.message, { cause });
      }
    }
  }
}

async function* generate(
  { cells }: Plan,
  ledger: Ledger,
  { workers, signal, onProgress }: WorkOptions,
): AsyncGenerator<Run> {
  const { done: before, missing } = ledger.balance();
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
