// One run of a study: a data set drawn from the true model, fitted and tested.
import { selectChecks } from "../../diagnostics/checks/selection.js";
import { rankingFits } from "../../diagnostics/engine/ranking-fits.js";
import { sortKnownNames } from "../../diagnostics/engine/read-options.js";
import {
  type TestSelection,
  drawFits,
  fitsOf,
  measureAll,
  parentFitsOf,
  selectTests,
  type SelectedTest,
  skipUnlessNamed,
} from "../../diagnostics/engine/selected-tests.js";
import {
  type DetailsById,
  TEST_IDS,
  type TestId,
} from "../../diagnostics/engine/catalog.js";
import { type Fits, isSkip } from "../../diagnostics/engine/diagnostic.js";
import { examine, finite } from "../../diagnostics/engine/test-results.js";
import { FitError, isExpectedError } from "../../errors.js";
import { estimate } from "../../fit/estimate.js";
import { naturalParameters, parameterNames } from "../../model/parameters.js";
import { Random } from "../../numeric/random.js";
import { range } from "../../numeric/vector.js";
import type { Task } from "../../parallel/task.js";
import { at } from "../scenario/place.js";
import type { CheckedScenario } from "../scenario/schema.js";
import { drawDesign } from "../truth/design.js";
import { fittedModel } from "../truth/fitted.js";
import { Truth } from "../truth/truth.js";
import { RunChecks } from "./checks.js";
import type { FittedRun, Run, RunKey, TestRecord } from "./record.js";

/**
 * The second key of each of a run's random streams. The cell is not a key, so a
 * cell's result does not depend on the rest of the grid.
 */
const STREAMS = { design: 0, response: 1, test: 2, replicate: 3, checks: 4 };

export const studyTask: Task<readonly CheckedScenario[], RunKey, Run> = {
  name: "study",
  prepare(cells) {
    const truths = cells.map((scenario) => new Truth(scenario));
    return async ({ cell, run }) => {
      try {
        return {
          cell,
          run,
          ...(await perform(cells[cell], truths[cell], run)),
        };
      } catch (error) {
        // A simulated data set can be impossible to fit, as when every response
        // is 0.
        if (!isExpectedError(error)) throw error;
        return { cell, run, failure: error.message };
      }
    };
  },
};

/** Simulates a run's data, and prepares the model and the tests for them. */
export function setUp(
  scenario: CheckedScenario,
  truth: Truth,
  run: number,
): TestSelection {
  const { design, diagnose, seed } = scenario;
  const data = truth.draw(
    drawDesign(design, new Random(seed, run, STREAMS.design)),
    new Random(seed, run, STREAMS.response),
  );
  const model = fittedModel(scenario, data);
  const { tests } = sortKnownNames(diagnose.tests);
  return at("diagnose", () => selectTests(model, diagnose, tests));
}

export function replicatesOf({ diagnose }: CheckedScenario): number {
  return diagnose.bootstrap === "pooled" ? 1 : diagnose.bootstrap;
}

async function perform(
  scenario: CheckedScenario,
  truth: Truth,
  run: number,
): Promise<Omit<FittedRun, keyof RunKey>> {
  const { seed } = scenario;
  const { references } = scenario.diagnose;
  const selection = setUp(scenario, truth, run);
  const { model, tests, skipped } = selection;
  const fits = fitsOf(estimate(model));
  if (!fits.userFit.converged || !fits.ml.converged) {
    throw new FitError("The fit is not a verified, finite maximum.");
  }

  const examinations = tests.map((selected) => {
    const wanted = Array.isArray(references)
      ? references.includes(selected.id)
      : references;
    const stream = [run, STREAMS.test, TEST_IDS.indexOf(selected.id)];
    if (wanted) {
      return examinationOf(selected, fits, new Random(seed, ...stream));
    }
    const reason = skipUnlessNamed(selected, fits);
    return reason ? { skipped: reason.skip } : {};
  });
  const ranked = replicatesOf(scenario) > 0 ? rankingFits(fits) : fits;
  const observed = measureAll(selection, ranked);
  const parents = parentFitsOf(fits, ranked);
  const checks = checksOf(scenario, fits, run);
  const wanted = tests.length > 0 || checks ? replicatesOf(scenario) : 0;
  const replicates = range(wanted).flatMap((i) => {
    const random = new Random(seed, run, STREAMS.replicate, i);
    const refits = drawFits(model, parents, random);
    if (refits) checks?.add(refits.userFit);
    return refits ? [measureAll(selection, refits)] : [];
  });

  const values = naturalParameters(model, fits.userFit.theta);
  return {
    estimates: Object.fromEntries(
      parameterNames(model).map((name, i) => [name, values[i]]),
    ),
    singular: fits.userFit.singular,
    replicates: replicates.length,
    tests: Object.fromEntries([
      ...skipped.map(({ id, reason }) => [id, { skipped: reason }]),
      ...tests.map(({ id }, i) => [
        id,
        {
          ...examinations[i],
          observed: stored(observed[i][0]),
          replicates: replicates.map((measures) => stored(measures[i][0])),
        },
      ]),
    ]),
    ...(await checks?.record()),
  };
}

/** The checks need replicates, and so run only with a bootstrap. */
function checksOf(
  { diagnose, seed }: CheckedScenario,
  fits: Fits,
  run: number,
): RunChecks | undefined {
  const { model, theta } = fits.userFit;
  const selection = selectChecks(
    model,
    theta,
    sortKnownNames(diagnose.tests).checks,
  );
  if (diagnose.bootstrap === 0 || selection.checks.length === 0) {
    return undefined;
  }
  const share = new Random(seed, run, STREAMS.checks).uniform();
  return new RunChecks(fits, selection, {
    pooled: diagnose.bootstrap === "pooled",
    findings: diagnose.findings ?? true,
    seed: share * 2 ** 53,
  });
}

function stored(measure: number): number | null {
  return Number.isNaN(measure) ? null : finite(measure);
}

function examinationOf(
  selected: SelectedTest,
  fits: Fits,
  random: Random,
): TestRecord {
  const examined = examine(selected, fits, random);
  if (isSkip(examined)) return { skipped: examined.skip };
  const { references, details } = examined.examination;
  const usable = references.filter(({ p }) => Number.isFinite(p));
  const components = componentsOf(selected.id, details);
  return {
    pValues: Object.fromEntries(usable.map(({ name, p }) => [name, p])),
    ...(usable[0]?.caution ? { unreliable: true } : {}),
    ...(components.length > 0 && {
      components: Object.fromEntries(components),
    }),
  };
}

/** Huang's t test of each parameter, or Pan and Lin's test of each process. */
function componentsOf(id: TestId, details: object): [string, number][] {
  if (id === "cumulative-residual") {
    const { processes } = details as DetailsById[typeof id];
    return processes.map(({ label, p }) => [label, p]);
  }
  if (id !== "coarsened" && id !== "coarsened-score") return [];
  const { parameters } = details as DetailsById[typeof id];
  return parameters.flatMap(({ name, p }) => (p === null ? [] : [[name, p]]));
}
