import type { CheckCode } from "../diagnostics/checks/catalog.js";
import type { TestId } from "../diagnostics/engine/catalog.js";
import { sortNames } from "../diagnostics/engine/read-options.js";
import { InputError } from "../errors.js";
import { refuseUnknown } from "../options.js";
import type { WorkOptions } from "../parallel/work.js";
import { workerNotes } from "../parallel/worker-group.js";
import { RunTable } from "./runs/run-table.js";
import type { Run } from "./runs/record.js";
import { readStudy, simulateRuns, STUDY_OPTIONS } from "./runs/simulate.js";
import type { Scenario } from "./scenario/schema.js";
import { summariseCell } from "./summary/cell.js";
import type { StudyResult } from "./summary/result.js";

/** The options of `study`. */
export type StudyOptions = WorkOptions;

/**
 * Estimates the size and power of the tests by simulation, in each cell of a
 * scenario's grid.
 *
 * @param scenario The design, the true model, the fitted model and the tests.
 * @param options How many workers to use, and how to follow or cancel the work.
 * @example
 * import { study } from "mixcheck/study";
 *
 * const scenario = {
 *   schema: 1,
 *   design: { clusters: 30, size: 4 },
 *   truth: { predictor: "b", effects: { b: { law: "normal", sd: 1 } } },
 *   fit: { formula: "y ~ 1 + (1 | id)", family: "poisson" },
 *   diagnose: { tests: ["gradient"] },
 *   runs: 20,
 * };
 * const { cells } = await study(scenario);
 * console.log(cells[0].verdict.random);
 */
export async function study(
  scenario: Scenario,
  options: StudyOptions = {},
): Promise<StudyResult> {
  refuseUnknown(options, STUDY_OPTIONS);
  const runs: Run[] = [];
  for await (const run of simulateRuns(scenario, options)) runs.push(run);
  const runNotes = workerNotes(options.workers);
  return {
    ...summariseRuns(scenario, runs),
    ...(runNotes.length > 0 && { runNotes }),
  };
}

/** The options of `summariseRuns`. */
export interface SummaryOptions {
  /** Reports these tests and checks alone, and bases the verdicts on them. */
  tests?: readonly (TestId | CheckCode)[] | string;
}

/**
 * Computes the result of a study from all its runs.
 *
 * @param scenario The scenario that the runs were simulated from.
 * @param runs Every run of the study, in any order.
 * @param options Which tests to report.
 * @example
 * import { simulateRuns, summariseRuns } from "mixcheck/study";
 *
 * const scenario = {
 *   schema: 1,
 *   design: { clusters: 30, size: 4 },
 *   truth: { predictor: "b", effects: { b: { law: "normal", sd: 1 } } },
 *   fit: { formula: "y ~ 1 + (1 | id)", family: "poisson" },
 *   diagnose: { tests: ["gradient"] },
 *   runs: 20,
 * };
 * const runs = [];
 * for await (const run of simulateRuns(scenario)) runs.push(run);
 * console.log(summariseRuns(scenario, runs).cells[0].tests);
 */
export function summariseRuns(
  scenario: Scenario,
  runs: Iterable<Run>,
  options: SummaryOptions = {},
): StudyResult {
  refuseUnknown(options, ["tests"]);
  const plan = readStudy(scenario);
  const only = sortNames(options.tests);
  const runTable = new RunTable(plan);
  for (const run of runs) runTable.add(run);
  const { done, missing } = runTable.progress();
  if (missing.length > 0) {
    throw new InputError(
      `Only ${done} of the study's ${done + missing.length} runs are given.`,
    );
  }
  const cells = plan.cells.map((cell, i) =>
    summariseCell(cell, runTable.runs[i] as Run[], only),
  );
  const present = cells.flatMap(({ tests, checks }) => [
    ...tests.map(({ id }) => id),
    ...checks.map(({ code }) => code),
  ]);
  const absent = [...(only.tests ?? []), ...(only.checks ?? [])].find(
    (name) => !present.includes(name),
  );
  if (absent) {
    throw new InputError(`No run of this study has the test ${absent}.`);
  }
  return { schema: 1, scenario: plan.scenario, axes: plan.axes, cells };
}
