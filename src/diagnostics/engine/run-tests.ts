// Runs the selected tests on the observed data and on the bootstrap replicates.
import type { Note } from "../../note.js";
import { Random } from "../../numeric/random.js";
import { range } from "../../numeric/vector.js";
import { runTask } from "../../parallel/pool.js";
import {
  type TestSelection,
  measureAll,
  type Measures,
  parentFitsOf,
} from "./selected-tests.js";
import { bootstrapSetup, bootstrapTask, STREAMS } from "./bootstrap.js";
import { type Fits, isSkip } from "./diagnostic.js";
import {
  type Calibration,
  examine,
  type Examined,
  MIN_REPLICATES,
  resultOf,
} from "./test-results.js";
import { TEST_IDS } from "./catalog.js";
import { NullDistribution } from "./null-distribution.js";
import type { CheckedOptions } from "./read-options.js";
import type { Diagnosis, Skipped, TestResult } from "../result.js";
import { judge } from "./verdict.js";

type Outcome = Pick<
  Diagnosis,
  "tests" | "skipped" | "verdict" | "bootstrap" | "notes"
>;

export async function runTests(
  selection: TestSelection,
  fits: Fits,
  checked: CheckedOptions,
): Promise<Outcome> {
  const skipped = [...selection.skipped];
  const examined = examineAll(selection, fits, checked, skipped);
  const calibration =
    checked.bootstrap > 0 && examined.length > 0
      ? await bootstrap({ ...selection, tests: examined }, fits, checked)
      : undefined;
  const tests: TestResult[] = [];
  examined.forEach((test, index) => {
    const result = resultOf(test, index, calibration);
    if (isSkip(result)) skipped.push({ id: test.id, reason: result.skip });
    else tests.push(result);
  });

  const order = examined.map(({ id }) => id);
  const replicates = calibration ? checked.bootstrap : 0;
  const failed = replicates - (calibration?.replicates.length ?? 0);
  return {
    tests,
    skipped: skipped.sort(
      (a, b) => TEST_IDS.indexOf(a.id) - TEST_IDS.indexOf(b.id),
    ),
    verdict: judge(tests, order, calibration, checked.tests !== undefined),
    bootstrap: { replicates, failed, seed: checked.seed },
    notes: bootstrapNotes(replicates, failed),
  };
}

function examineAll(
  { tests }: TestSelection,
  fits: Fits,
  { seed, signal, onProgress }: CheckedOptions,
  skipped: Skipped[],
): Examined[] {
  return tests.flatMap((test, index) => {
    signal?.throwIfAborted();
    const random = new Random(seed, STREAMS.test, TEST_IDS.indexOf(test.id));
    const examined = examine(test, fits, random);
    onProgress?.({ stage: "tests", done: index + 1, total: tests.length });
    if (!isSkip(examined)) return [examined];
    skipped.push({ id: test.id, reason: examined.skip });
    return [];
  });
}

async function bootstrap(
  selection: TestSelection,
  fits: Fits,
  checked: CheckedOptions,
): Promise<Calibration> {
  const { settings, seed, bootstrap: total, onProgress } = checked;
  const setup = bootstrapSetup(selection, settings, parentFitsOf(fits), seed);
  const replicates: Measures[] = [];
  let done = 0;
  for await (const measures of runTask(
    bootstrapTask,
    setup,
    range(total),
    checked,
  )) {
    if (measures) replicates.push(measures);
    onProgress?.({ stage: "bootstrap", done: ++done, total });
  }
  return {
    observed: measureAll(selection, fits),
    replicates,
    distribution: new NullDistribution(replicates),
  };
}

function bootstrapNotes(replicates: number, failed: number): Note[] {
  const notes: Note[] = [];
  if (failed > 0) {
    const message = `${failed} of ${replicates} bootstrap refits reached no verified, finite maximum. The p-values leave them out.`;
    notes.push({ code: "failed-replicates", message });
  }
  if (replicates > failed && replicates - failed < MIN_REPLICATES) {
    const message = `With fewer than ${MIN_REPLICATES} replicates, no bootstrap p-value can reach 5%, so nothing can be rejected.`;
    notes.push({ code: "few-replicates", message });
  }
  return notes;
}
