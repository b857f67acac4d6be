import { expect, test } from "vitest";
import { selectChecks } from "../../../src/diagnostics/checks/selection.js";
import { planEffort } from "../../../src/diagnostics/engine/effort.js";
import { rankingFits } from "../../../src/diagnostics/engine/ranking-fits.js";
import {
  fitsOf,
  selectTests,
  skipUnlessNamed,
} from "../../../src/diagnostics/engine/selected-tests.js";
import { estimateOf, fit } from "../../../src/fit/fitted-model.js";
import { exampleData } from "../../support/data.js";
import {
  fitToenail,
  measurements,
  quickDiagnosis,
  simulateRows,
} from "../models.js";

function planFor(
  fitted,
  { ids, bootstrap, settings = {}, succeed = true } = {},
) {
  const fits = rankingFits(fitsOf(estimateOf(fitted)));
  const { model, theta } = fits.userFit;
  const { tests } = selectTests(model, settings, ids);
  const plan = planEffort(
    fits,
    tests,
    selectChecks(model, theta),
    bootstrap,
    () => succeed,
  );
  const missing = tests.filter(
    (each) => !plan.replicated.includes(each) && !skipUnlessNamed(each, fits),
  );
  return { ...plan, missing };
}

test("the README's examples get every test, with refits", () => {
  const soybean = fit(exampleData("soybean"), {
    formula: "weight ~ Asym / (1 + exp(rate * (Time/10 - xmid)))",
    start: "Asym=18,xmid=5,rate=-1",
    param: "Asym ~ 1 + (1 | Plot)",
    variance: "power",
    correlation: "ar1",
  });
  const settings = { subgroupSize: 2, orderBy: "Time" };
  for (const plan of [planFor(fitToenail()), planFor(soybean, { settings })]) {
    expect(plan).toMatchObject({ refitted: true, missing: [] });
  }
});

test("refits that often fail are given up, unless a test is named", () => {
  const model = fitToenail();
  expect(planFor(model, { succeed: false })).toMatchObject({
    refitted: false,
    replicated: [],
  });
  expect(planFor(model, { succeed: false, ids: ["gradient"] }).refitted).toBe(
    true,
  );
});

const large = fit(simulateRows({ clusters: 500, size: 300 }, measurements), {
  formula: "y ~ x + t + (1 | g)",
});

test("a named test and a given number of replicates are obeyed, whatever their work", () => {
  expect(planFor(large, { ids: ["information-matrix"] })).toMatchObject({
    replicates: 500,
    refitted: true,
    missing: [],
  });
  expect(planFor(large, { bootstrap: 5000 })).toMatchObject({
    replicates: 5000,
    refitted: false,
  });
});

test("large data get their verdict without refits, and say what was left out", async () => {
  const { bootstrap, verdict, skipped, tests } = await quickDiagnosis(large, {
    bootstrap: 99,
  });
  expect(bootstrap).toMatchObject({ replicates: 99, refitted: false });
  expect(verdict.overall).toMatchObject({
    rejected: false,
    calibration: "bootstrap",
  });
  expect(verdict.random.tests).toContain("coarsened-score");
  expect(tests.map(({ calibration }) => calibration)).not.toContain(
    "bootstrap",
  );
  expect(skipped.find(({ id }) => id === "determinant").reason).toMatch(
    /Name it in --tests/,
  );
});
