// Runs the selected tests and checks on the observed data and on the replicates.
import { lazy } from "../../memoise.js";
import type { Note } from "../../note.js";
import { Random } from "../../numeric/random.js";
import { type CheckSelection, selectChecks } from "../checks/selection.js";
import type { Diagnosis, Skipped, TestResult, Verdict } from "../result.js";
import {
  type Bootstrap,
  bootstrapWithoutRefits,
  bootstrapWithRefits,
  refitsSucceed,
  type Replication,
  STREAMS,
} from "./bootstrap.js";
import { TEST_IDS } from "./catalog.js";
import { type Fits, isSkip, type Skip } from "./diagnostic.js";
import { type Effort, planEffort } from "./effort.js";
import { NullDistribution } from "./null-distribution.js";
import { rankingFits } from "./ranking-fits.js";
import type { CheckedOptions } from "./read-options.js";
import { concludeChecks } from "./run-checks.js";
import {
  definedTests,
  type SelectedTest,
  skipUnlessNamed,
  type TestSelection,
} from "./selected-tests.js";
import {
  type Calibration,
  examine,
  type Examined,
  MIN_REPLICATES,
  resultOf,
} from "./test-results.js";
import { judge } from "./verdict.js";

type Outcome = Pick<
  Diagnosis,
  | "tests"
  | "skipped"
  | "checks"
  | "skippedChecks"
  | "verdict"
  | "bootstrap"
  | "notes"
>;

const TOO_DEAR: Skip = {
  skip: "It needs refits that would take too long for a default diagnosis, or often fail. Name it in --tests to run it.",
};

const UNRANKED: Skip = {
  skip: "The bootstrap cannot rank these data by it, and its reference distribution is not reliable here.",
};

export async function runTests(
  selection: TestSelection,
  fits: Fits,
  checked: CheckedOptions,
): Promise<Outcome> {
  const { model, theta } = fits.userFit;
  const skipped = [...selection.skipped];
  const checkSelection = selectChecks(model, theta, checked.checks);
  const effort = planEffort(
    checked.bootstrap === 0 ? fits : rankingFits(fits),
    selection.tests,
    checkSelection,
    checked.bootstrap,
    () => refitsSucceed(fits, checked.seed),
  );
  const examined = lazy(() =>
    examineAll(selection, fits, effort, checked, skipped),
  );
  // Workers select the tests again, and so measure them in the catalog's order.
  const planned = selection.tests.filter((test) =>
    effort.replicated.includes(test),
  );
  const replicated = effort.replicates > 0 ? definedTests(planned, fits) : [];
  const bootstrap = await replicate(fits, replicated, checkSelection, effort, {
    ...checked,
    meanwhile: examined,
  });
  const order = replicated.map(({ id }) => id);
  const calibration = bootstrap && calibrationOf(bootstrap);
  const tests: TestResult[] = [];
  for (const test of examined()) {
    const index = order.indexOf(test.id);
    const isUnranked =
      effort.replicates > 0 &&
      index < 0 &&
      planned.some(({ id }) => id === test.id);
    const result =
      isUnranked && !hasReliableP(test)
        ? UNRANKED
        : resultOf(test, index, index < 0 ? undefined : calibration);
    if (isSkip(result)) skipped.push({ id: test.id, reason: result.skip });
    else tests.push(result);
  }

  const { checks, skippedChecks, ranking } = concludeChecks(
    checkSelection,
    bootstrap,
    order,
  );
  const named = checked.tests !== undefined;
  const replicates = bootstrap ? effort.replicates : 0;
  const failed = replicates - (bootstrap?.replicates.length ?? 0);
  const { refitted } = effort;
  const verdict = judge({ tests, checks, named, ranking });
  return {
    tests,
    skipped: skipped.sort(
      (a, b) => TEST_IDS.indexOf(a.id) - TEST_IDS.indexOf(b.id),
    ),
    checks,
    skippedChecks,
    verdict,
    bootstrap: { replicates, failed, seed: checked.seed, refitted },
    notes: [
      ...bootstrapNotes(replicates, failed, refitted),
      ...powerNotes(replicates - failed, verdict.overall),
    ],
  };
}

function examineAll(
  { tests }: TestSelection,
  fits: Fits,
  effort: Effort,
  { seed, signal, onProgress }: CheckedOptions,
  skipped: Skipped[],
): Examined[] {
  const examineOne = (test: SelectedTest): Examined | Skip => {
    const random = new Random(seed, STREAMS.test, TEST_IDS.indexOf(test.id));
    if (effort.replicated.includes(test) || !fits.userFit.converged) {
      return examine(test, fits, random);
    }
    if (!effort.referred.includes(test)) {
      return skipUnlessNamed(test, fits) ?? TOO_DEAR;
    }
    const examined = examine(test, fits, random);
    if (isSkip(examined)) return examined;
    return hasReliableP(examined) ? examined : TOO_DEAR;
  };
  return tests.flatMap((test, index) => {
    signal?.throwIfAborted();
    const examined = examineOne(test);
    onProgress?.({ stage: "tests", done: index + 1, total: tests.length });
    if (!isSkip(examined)) return [examined];
    skipped.push({ id: test.id, reason: examined.skip });
    return [];
  });
}

function hasReliableP({ examination }: Examined): boolean {
  const best = examination.references.find(({ p }) => p >= 0);
  return best !== undefined && !best.caution;
}

async function replicate(
  fits: Fits,
  tests: readonly SelectedTest[],
  checks: CheckSelection,
  { replicates, refitted }: Effort,
  checked: CheckedOptions & Pick<Replication, "meanwhile">,
): Promise<Bootstrap | undefined> {
  const { userFit } = fits;
  const measured = checks.checks.length + tests.length;
  if (replicates === 0 || measured === 0) return undefined;
  const options = { ...checked, replicates };
  if (!refitted) return bootstrapWithoutRefits(userFit, checks, options);
  const selection = { model: userFit.model, tests, skipped: [] };
  return bootstrapWithRefits(fits, selection, checks, options);
}

function calibrationOf(bootstrap: Bootstrap): Calibration {
  const replicates = bootstrap.replicates.map(({ tests }) => tests);
  const distribution = new NullDistribution(replicates);
  return { observed: bootstrap.observed.tests, replicates, distribution };
}

function bootstrapNotes(
  replicates: number,
  failed: number,
  refitted: boolean,
): Note[] {
  const notes: Note[] = [];
  if (failed > 0) {
    const cause = refitted
      ? "refits reached no verified, finite maximum"
      : "replicates could not be simulated";
    const message = `${failed} of ${replicates} bootstrap ${cause}. The p-values leave them out.`;
    notes.push({ code: "failed-replicates", message });
  }
  if (replicates > failed && replicates - failed < MIN_REPLICATES) {
    const message = `With fewer than ${MIN_REPLICATES} replicates, no bootstrap p-value can reach 5%, so nothing can be rejected.`;
    notes.push({ code: "few-replicates", message });
  }
  return notes;
}

/** The tails on which statistics are compared are estimated well enough from this many. */
const ENOUGH_REPLICATES = 50;

function powerNotes(replicates: number, { p, rejected }: Verdict): Note[] {
  const few = replicates >= MIN_REPLICATES && replicates < ENOUGH_REPLICATES;
  if (!few || p === null || rejected) return [];
  const message = `With only ${replicates} replicates, the verdict can miss even a large fault. Use --bootstrap 199 or more before you rely on it.`;
  return [{ code: "low-power", message }];
}
