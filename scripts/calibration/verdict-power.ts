// The power of the random part's verdict. Each run draws two replicates, and is
// ranked among those of all runs.
import { CHECKS } from "../../src/diagnostics/checks/catalog.js";
import { weighChecks } from "../../src/diagnostics/checks/evidence.js";
import { selectChecks } from "../../src/diagnostics/checks/selection.js";
import {
  type DataSet,
  measureFits,
} from "../../src/diagnostics/engine/bootstrap.js";
import { Combination } from "../../src/diagnostics/engine/combination.js";
import {
  drawFits,
  fitsOf,
  parentFitsOf,
  type SelectedTest,
  selectTests,
  type TestSelection,
} from "../../src/diagnostics/engine/selected-tests.js";
import {
  judge,
  type TestSummary,
} from "../../src/diagnostics/engine/verdict.js";
import { estimate } from "../../src/fit/estimate.js";
import { Random } from "../../src/numeric/random.js";
import { mean } from "../../src/numeric/vector.js";
import { setUp } from "../../src/study/runs/run.js";
import { planScenario } from "../../src/study/scenario/plan.js";
import { Truth } from "../../src/study/truth/truth.js";
import type { Design } from "./designs.js";
import { scenarioOf } from "./runs.js";
import { stored } from "./store.js";

const TESTS = ["gradient", "coarsened", "variance-component"] as const;

const RANDOM_CHECKS = CHECKS.filter(({ part }) => part === "random").map(
  ({ code }) => code,
);
const REPLICATES_PER_RUN = 2;

/** A test as the verdict sees it when it has replicates. */
export function byBootstrap({ id, part }: SelectedTest): TestSummary {
  return {
    id,
    part,
    p: NaN,
    calibration: "bootstrap",
    laws: { bootstrap: {} },
  };
}

export function verdictPower(design: Design): Promise<number> {
  return stored(`verdict: ${design.label}`, () => measurePower(design));
}

function measurePower(design: Design): number {
  const [{ scenario }] = planScenario(scenarioOf(design)).cells;
  const truth = new Truth(scenario);
  const testsFor = (run: number): TestSelection =>
    selectTests(setUp(scenario, truth, run).model, scenario.diagnose, TESTS);
  const observed: DataSet[] = [];
  const replicates: DataSet[] = [];
  for (let run = 0; run < design.runs; run++) {
    const tests = testsFor(run);
    const { model } = tests;
    const fits = fitsOf(estimate(model));
    if (!fits.userFit.converged) continue;
    const measure = measureFits(tests, selectChecks(model, [], RANDOM_CHECKS));
    observed.push(measure(fits));
    for (let i = 0; i < REPLICATES_PER_RUN; i++) {
      const drawn = drawFits(model, parentFitsOf(fits), new Random(run, i));
      if (drawn) replicates.push(measure(drawn));
    }
  }

  const { model, tests } = testsFor(0);
  const { checks } = selectChecks(model, [], RANDOM_CHECKS);
  const dataSets = [...replicates, ...observed];
  const reference = replicates.length;
  const combination = new Combination(
    tests.map(({ id }) => id),
    dataSets.map((each) => each.tests),
    weighChecks(
      checks,
      dataSets.map((each) => each.checks),
      reference,
    ),
    reference,
  );
  return mean(
    observed.map((_, run) => {
      const { random } = judge({
        tests: tests.map(byBootstrap),
        checks: checks.map(({ check }) => check),
        named: false,
        ranking: { combination, index: reference + run },
      });
      return Number(random.rejected);
    }),
  );
}
