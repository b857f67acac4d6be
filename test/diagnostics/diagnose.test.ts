import { describe, expect, test } from "vitest";
import { diagnose } from "../../src/diagnostics/diagnose.js";
import { TEST_IDS } from "../../src/diagnostics/engine/catalog.js";
import { findTest } from "../../src/diagnostics/result.js";
import { bonferroni } from "../../src/diagnostics/engine/verdict.js";
import { InputError } from "../../src/errors.js";
import { fit } from "../../src/fit/fitted-model.js";
import { range } from "../../src/numeric/vector.js";
import { expectClose } from "../support/close.js";
import { exampleData, fixtureData } from "../support/data.js";
import { counts, fitToenail, quickDiagnosis, simulateRows } from "./models.js";

const POISSON = { formula: "y ~ x + t + (1 | g)", family: "poisson" };
const rows = simulateRows({ clusters: 50, size: 4 }, counts);
const poisson = fit(rows, POISSON);

/** Every test ran or has a reason, and JSON loses nothing. */
function expectComplete(diagnosis) {
  const ids = [...diagnosis.tests, ...diagnosis.skipped].map(({ id }) => id);
  expect(ids.sort()).toEqual(TEST_IDS.toSorted());
  expect(JSON.parse(JSON.stringify(diagnosis))).toEqual(diagnosis);
}

const reasonFor = ({ skipped }, id) =>
  skipped.find((each) => each.id === id).reason;

test("a test has the same replicates among all tests as alone", async () => {
  const options = { bootstrap: 19, remedies: false, workers: 1 };
  const all = await diagnose(poisson, options);
  for (const id of ["determinant-log", "gradient", "cumulative-residual"]) {
    const [alone] = (await diagnose(poisson, { ...options, tests: id })).tests;
    expectClose(
      findTest(all.tests, id).bootstrap.replicates,
      alone.bootstrap.replicates,
      1e-6,
    );
  }
});

describe("toenail", () => {
  test("is rejected, with leads and the effect at 12 months", async () => {
    const found = await diagnose(fitToenail(), {
      bootstrap: 119,
      remedies: false,
      workers: 1,
      contrast: "treatment + 12 * treatment:time",
    });
    expectComplete(found);
    expect(findTest(found.tests, "gradient").pValues.bootstrap).toBeLessThan(
      0.01,
    );
    expect(found.bootstrap).toEqual({
      replicates: 119,
      failed: 0,
      seed: 1,
      refitted: true,
    });
    expect(found.verdict.random).toMatchObject({
      p: 1 / 120,
      rejected: true,
      calibration: "bootstrap",
    });
    expect(found.verdict.random.leads).not.toEqual([]);
    expect(found.verdict.overall.rejected).toBe(true);
    // From a separate implementation's coefficients.
    expectClose(found.contrasts[0].estimate, -0.11461 - 12 * 0.16135, 1e-3);
  });

  test("without the bootstrap, the verdict rests on reliable distributions alone", async () => {
    const { tests, verdict } = await quickDiagnosis(fitToenail(), {
      tests: "determinant, gradient",
    });
    expect(verdict.random).toMatchObject({
      p: findTest(tests, "gradient").p,
      calibration: "bonferroni",
      tests: ["gradient"],
    });
    expect(verdict.random.notes[0].message).toMatch(/unreliable.*determinant/);
    expect(verdict.fixed).toMatchObject({
      p: null,
      rejected: false,
      calibration: "none",
    });
    for (const { pValues, laws } of tests) {
      expect(Object.keys(laws)).toEqual(Object.keys(pValues));
    }
  });
});

test("Bonferroni's bound counts the reliable p-values, and stops at 1", () => {
  const result = (p, caution) => ({
    p,
    calibration: "law",
    laws: { law: { caution } },
  });
  expect(bonferroni([result(0.02), result(0.4), result(1e-9, "Poor")]).p).toBe(
    0.04,
  );
  expect(bonferroni([result(0.7), result(0.8)]).p).toBe(1);
});

test("a true model is not rejected, which is said to be no proof", async () => {
  const { verdict, remedies } = await diagnose(poisson, {
    bootstrap: 39,
    workers: 1,
  });
  expect(verdict.random).toMatchObject({ rejected: false, leads: [] });
  expect(verdict.random.message).toMatch(/no proof/);
  expect(remedies).toEqual([]);
});

test("soybean, from the fit to the verdict", async () => {
  const model = fit(exampleData("soybean"), {
    formula: "weight ~ Asym / (1 + exp(rate * (Time/10 - xmid)))",
    start: "Asym=18,xmid=5,rate=-1",
    param: "Asym ~ 1 + (1 | Plot)",
    variance: "power",
    correlation: "ar1",
  });
  const found = await diagnose(model, { workers: 1, remedies: false });
  expectComplete(found);
  expect(found.verdict.random.rejected).toBe(true);
  expect(found.verdict.random.tests).toEqual([
    "gradient",
    "coarsened",
    "variance-component",
  ]);
});

describe("the bootstrap", () => {
  test("gives one result for any number of workers, and another for another seed", async () => {
    const gappy = rows.map((row, i) => ({
      ...row,
      visit: -i,
      y: i % 9 ? row.y : null,
    }));
    const model = fit(gappy, POISSON);
    const run = (workers, seed) =>
      diagnose(model, { bootstrap: 30, orderBy: "visit", workers, seed });
    const alone = await run(1, 5);
    expect(await run(3, 5)).toEqual(alone);
    expect((await run(1, 6)).tests[0].bootstrap).not.toEqual(
      alone.tests[0].bootstrap,
    );
  });

  test("refits the same rows as the fit, where some are missing", async () => {
    const options = { bootstrap: 10 };
    const gappy = rows.map((row, i) => ({ ...row, t: i % 7 ? row.t : NaN }));
    const found = await quickDiagnosis(fit(gappy, POISSON), options);
    const kept = rows.filter((_, i) => i % 7);
    expect(found.tests).toEqual(
      (await quickDiagnosis(fit(kept, POISSON), options)).tests,
    );
    expect(found.fit.notes.map(({ code }) => code)).toEqual(["missing"]);
    expect(found.notes.map(({ code }) => code)).toEqual(["few-replicates"]);
  });

  test("counts the refits that fail", async () => {
    // Only two clusters have events, so many replicates have none.
    const rare = range(120).map((i) => ({
      g: i % 30,
      y: Number([0, 30, 60, 1].includes(i)),
    }));
    const model = fit(rare, { formula: "y ~ 1 + (1 | g)", family: "binomial" });
    const found = await quickDiagnosis(model, {
      tests: "gradient",
      bootstrap: 60,
    });
    const { failed } = found.bootstrap;
    expect(failed).toBeGreaterThan(5);
    // The test also leaves out the singular replicates, and counts them.
    const [{ bootstrap, notes }] = found.tests;
    const left = 60 - failed - bootstrap.replicates.length;
    expect(notes.at(-1).message).toMatch(`${left} of ${60 - failed}`);
    expect(found.notes[0].message).toMatch(`${failed} of 60`);
  });

  test("tests a REML fit at the maximum of the likelihood", async () => {
    const run = (method) =>
      quickDiagnosis(
        fit(fixtureData("sleepstudy"), {
          formula: "Reaction ~ Days + (1 | Subject)",
          method,
        }),
        { tests: "determinant-log,gradient", bootstrap: 19 },
      );
    const [ml, reml] = [await run("ml"), await run("reml")];
    const statistics = ({ tests }) => tests.map(({ statistic }) => statistic);
    expect(reml.fit.method).toBe("reml");
    expect(reml.bootstrap.failed).toBe(0);
    expectClose(statistics(reml), statistics(ml), 1e-5);
  });

  test.each([1, 2])(
    "reports progress, and stops when cancelled (%i)",
    async (workers) => {
      const controller = new AbortController();
      const seen = [];
      const onProgress = ({ stage, done, total }) => {
        if (stage === "bootstrap") seen.push([done, total]);
        if (seen.length === 5) controller.abort(new Error("Enough"));
      };
      const options = {
        bootstrap: 50_000,
        workers,
        onProgress,
        signal: controller.signal,
      };
      await expect(diagnose(poisson, options)).rejects.toThrow("Enough");
      expect(seen).toEqual(range(5).map((i) => [i + 1, 50_000]));
      await expect(
        diagnose(poisson, { ...options, bootstrap: 0 }),
      ).rejects.toThrow("Enough");
    },
  );
});

describe("tests are skipped, with the reason, for", () => {
  test("a singular fit", async () => {
    const even = range(100).map((i) => ({ g: i % 10, y: Number(i < 10) }));
    const model = fit(even, { formula: "y ~ 1 + (1 | g)", family: "binomial" });
    const found = await quickDiagnosis(model, { bootstrap: 19 });
    expectComplete(found);
    for (const id of ["determinant", "information-matrix", "gradient"]) {
      expect(reasonFor(found, id)).toMatch(/singular/);
    }
    expect(found.effects[0].density).toBeNull();
    expect(found.verdict.random.checks).toContain("shape");
  });

  test("nested factors", async () => {
    const model = fit(fixtureData("grouseticks"), {
      formula: "TICKS ~ cHEIGHT + (1 | LOCATION/BROOD)",
      family: "poisson",
    });
    const found = await quickDiagnosis(model);
    expectComplete(found);
    expect(reasonFor(found, "determinant")).toMatch(/independent clusters/);
    expect(findTest(found.tests, "gradient")).toBeDefined();
    expect(found.effects).toHaveLength(2);
  });

  test("separated data", async () => {
    const separated = rows.map((row) => ({ ...row, y: row.x * row.y }));
    const found = await quickDiagnosis(fit(separated, POISSON), {
      bootstrap: 19,
    });
    expectComplete(found);
    expect(found.tests).toEqual([]);
    expect(reasonFor(found, "gradient")).toMatch(
      /not a verified, finite maximum/,
    );
  });
});

test.each([
  [{ bootstap: 10 }, 'Did you mean "bootstrap"?'],
  [{ tests: "gradiant" }, 'Did you mean "gradient"?'],
  [{ tests: [] }, "--tests needs"],
  [{ bootstrap: 1e6 }, "from 0 to 100000"],
  [{ bootstrap: "10" }, 'not "10"'],
  [{ seed: 0.5 }, "--seed"],
  [{ workers: 0, bootstrap: 0 }, "--workers"],
  [{ contrast: "x + tt" }, "tt"],
])("refuses %j", async (options, message) => {
  const refusal = diagnose(poisson, options);
  await expect(refusal).rejects.toThrow(InputError);
  await expect(refusal).rejects.toThrow(message);
});
