import type { TestId } from "../diagnostics/engine/ids.js";
import { readTests } from "../diagnostics/engine/plan.js";
import { InputError } from "../errors.js";
import { refuseUnknown } from "../options.js";
import type { WorkOptions } from "../parallel/work.js";
import { Ledger } from "./runs/ledger.js";
import type { Run } from "./runs/record.js";
import { readStudy, simulateRuns, STUDY_OPTIONS } from "./runs/simulate.js";
import type { Scenario } from "./scenario/schema.js";
import { summariseCell } from "./summary/cell.js";
import type { StudyResult } from "./summary/result.js";

export type StudyOptions = WorkOptions;

/** Size and power of the tests, by simulation, in each cell of a scenario. */
export async function study(
  scenario: Scenario,
  options: StudyOptions = {},
): Promise<StudyResult> {
  refuseUnknown(options, STUDY_OPTIONS);
  const runs: Run[] = [];
  for await (const run of simulateRuns(scenario, options)) runs.push(run);
  return summariseRuns(scenario, runs);
}

export interface SummaryOptions {
  /** Reports these tests alone, and bases the verdicts on them. */
  tests?: readonly TestId[] | string;
}

/** The result of a study from all its runs, in any order. */
export function summariseRuns(
  scenario: Scenario,
  runs: Iterable<Run>,
  options: SummaryOptions = {},
): StudyResult {
  refuseUnknown(options, ["tests"]);
  const plan = readStudy(scenario);
  const only =
    options.tests === undefined ? undefined : readTests(options.tests);
  const ledger = new Ledger(plan);
  for (const run of runs) ledger.enter(run);
  const { done, missing } = ledger.balance();
  if (missing.length > 0) {
    throw new InputError(
      `Only ${done} of the study's ${done + missing.length} runs are given.`,
    );
  }
  const cells = plan.cells.map((cell, i) =>
    summariseCell(cell, ledger.runs[i] as Run[], only),
  );
  const absent = only?.find((id) =>
    cells.every(({ tests }) => tests.every((test) => test.id !== id)),
  );
  if (absent) {
    throw new InputError(`No run of this study has the test ${absent}.`);
  }
  return { schema: 1, scenario: plan.scenario, axes: plan.axes, cells };
}
