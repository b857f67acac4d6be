import fc from "fast-check";
import { expect, test } from "vitest";
import { NullDistribution } from "../../src/diagnostics/engine/null-distribution.js";
import { diagnose, fit } from "../../src/index.js";
import { Random } from "../../src/numeric/random.js";
import { mean, range, standardDeviation } from "../../src/numeric/vector.js";
import { simulateRuns, study, summariseRuns } from "../../src/study/index.js";
import { setUp } from "../../src/study/runs/run.js";
import { planScenario } from "../../src/study/scenario/plan.js";
import { rejectionRate } from "../../src/study/summary/rate.js";
import { Truth } from "../../src/study/truth/truth.js";
import { expectClose } from "../support/close.js";
import { small } from "./scenarios.js";

const ALONE = { workers: 1 };

async function runsOf(scenario, options) {
  const runs = [];
  for await (const run of simulateRuns(scenario, { ...ALONE, ...options })) {
    runs.push(run);
  }
  return runs;
}

const cellOf = async (change) => (await study(small(change), ALONE)).cells[0];

const withSquare = (beta, runs) =>
  cellOf((s) => {
    s.runs = runs;
    s.truth.predictor += ` + ${beta} * (t - 0.5)^2`;
    s.diagnose.tests = ["determinant-log", "partition-covariate"];
  });

test("a true model is rejected at the level", async () => {
  const { tests, verdict } = await withSquare(0, 2000);
  // A pooled size from 2,000 runs has a Monte Carlo error of 0.007.
  for (const { rate } of [
    ...tests.map(({ p }) => p),
    verdict.random,
    verdict.fixed,
  ]) {
    expectClose(rate, 0.05, 0.02);
  }
  expect(tests[1].p).toEqual(tests[1].pValues.bootstrap);
});

test("an omitted square is found", async () => {
  const { verdict } = await withSquare(8, 200);
  expect(verdict.fixed.rate).toBeGreaterThan(0.9);
});

test("without a bootstrap, rates count what diagnose says of each data set", async () => {
  const scenario = small((s) => {
    s.level = 0.4;
    s.diagnose = { tests: [...s.diagnose.tests, "determinant"], bootstrap: 0 };
  });
  const checked = planScenario(scenario).scenario;
  const diagnoses = [];
  for (const run of range(scenario.runs)) {
    const { table } = setUp(checked, new Truth(checked), run).model;
    const options = { ...scenario.diagnose, remedies: false };
    diagnoses.push(await diagnose(fit(table, scenario.fit), options));
  }
  const rate = (pValues) => {
    const known = pValues.filter((p) => typeof p === "number");
    return known.length ? mean(known.map((p) => p <= 0.4)) : undefined;
  };
  const [{ tests, verdict, estimates }] = (await study(scenario, ALONE)).cells;
  expect(tests).toHaveLength(3);
  for (const { id, p } of tests) {
    const found = diagnoses.map((d) => d.tests.find((each) => each.id === id));
    expect(p.rate).toBe(rate(found.map((each) => each?.p)));
  }
  for (const part of ["random", "fixed"]) {
    expect(verdict[part]?.rate).toBe(
      rate(diagnoses.map((d) => d.verdict[part].p)),
    );
  }
  const intercepts = diagnoses.map((d) => d.fit.fixed[0].estimate);
  expectClose(estimates[0].mean, mean(intercepts), 1e-12);
  expect(Object.keys(tests[1].components)).toEqual(
    estimates.map(({ name }) => name),
  );
});

test("a full bootstrap refers each run to its own replicates", async () => {
  const scenario = small((s) => {
    s.level = 0.3;
    s.diagnose = { tests: ["determinant"], bootstrap: 19, references: false };
  });
  const runs = await runsOf(scenario);
  const rejected = runs.map(({ tests: { determinant } }) => {
    const { observed, replicates } = determinant;
    const larger = replicates.filter((value) => value >= observed);
    return (1 + larger.length) / (1 + replicates.length) <= 0.3;
  });
  const [{ tests, bootstrap }] = summariseRuns(scenario, runs).cells;
  const rate = mean(rejected);
  expect(bootstrap).toEqual({ pooled: false, replicates: 380, failed: 0 });
  expect(Object.keys(tests[0].pValues)).toEqual(["bootstrap"]);
  expect(tests[0].p.rate).toBe(rate);
  expectClose(tests[0].p.error, Math.sqrt((rate * (1 - rate)) / 20), 1e-12);
});

test.each([0, 1.5])(
  "a pooled rate's error is its real spread, at a shift of %f",
  (shift) => {
    const random = new Random(3);
    const found = range(400).map(() => {
      const draws = range(500).map(() => [[random.normal()]]);
      const pool = new NullDistribution(draws);
      const pValues = draws.map(() =>
        pool.pValue([[shift + random.normal()]], 0),
      );
      return rejectionRate(
        pValues,
        0.05,
        draws.map((draw) => pool.pValue(draw, 0)),
      );
    });
    const rates = found.map(({ rate }) => rate);
    const spread = standardDeviation(rates);
    const binomial = Math.sqrt((mean(rates) * (1 - mean(rates))) / 500);
    expectClose(mean(found.map(({ error }) => error)) / spread, 1, 0.12);
    expect(spread / binomial).toBeGreaterThan(1.25);
  },
);

test("failed fits and skipped tests are counted, with their reasons", async () => {
  const { runs, failed, tests } = await cellOf((s) => {
    s.design.clusters = 6;
    s.truth.predictor = "-3 + x + b";
    s.diagnose.tests.push("partition-probability-weighted");
  });
  expect(failed.count).toBeGreaterThan(0);
  expect(failed.reasons[0].reason).toMatch(/constant|not a verified/);
  for (const { p, skipped } of tests) {
    expect((p?.runs ?? 0) + skipped.count + failed.count).toBe(runs);
  }
  const gamma = await cellOf((s) => {
    s.fit.family = "gamma";
    s.truth.residual = { shape: 2 };
    s.runs = 2;
  });
  expect(gamma.tests[0]).toMatchObject({ p: null, skipped: { count: 2 } });
  expect(gamma.tests[0].skipped.reasons[0].reason).toMatch(/gamma family/);
});

const GRID = small((s) => (s.grid = { runs: [7, 12], "design.size": [4, 6] }));
const whole = await study(GRID, ALONE);

test("the result is plain, and the same on any number of workers", async () => {
  expect(JSON.parse(JSON.stringify(whole))).toEqual(whole);
  const bootstrapped = small((s) => (s.diagnose.bootstrap = 2));
  expect(await study(bootstrapped, { workers: 3 })).toEqual(
    await study(bootstrapped, ALONE),
  );
});

test("a cell does not depend on the grid around it", async () => {
  expect(whole.axes[0].values).toEqual([7, 12]);
  expect(await cellOf((s) => (s.runs = 12))).toEqual({
    ...whole.cells[3],
    at: {},
  });
});

test("any number of shards, in any order, give the whole study", async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 2, max: 45 }), async (count) => {
      const runs = [];
      for (let index = count; index > 0; index--) {
        runs.push(...(await runsOf(GRID, { shard: `${index}/${count}` })));
      }
      expect(runs).toHaveLength(38);
      expect(summariseRuns(GRID, JSON.parse(JSON.stringify(runs)))).toEqual(
        whole,
      );
    }),
    { seed: 1, numRuns: 3 },
  );
});

test("a cancelled study goes on from its finished runs", async () => {
  const controller = new AbortController();
  const onProgress = ({ done }) => done === 10 && controller.abort();
  const options = { ...ALONE, signal: controller.signal, onProgress };
  const finished = [];
  await expect(async () => {
    for await (const run of simulateRuns(GRID, options)) finished.push(run);
  }).rejects.toThrow(/abort/);
  expect(() => summariseRuns(GRID, finished)).toThrow(
    "Only 10 of the study's 38",
  );
  const rest = await runsOf(GRID, { finished });
  expect(rest).toHaveLength(28);
  expect(summariseRuns(GRID, [...rest, ...finished])).toEqual(whole);
});

test("verdicts over fewer tests are those of a study of these alone", async () => {
  const scenario = (tests) =>
    small((s) => Object.assign(s, { level: 0.3, diagnose: { tests } }));
  const tests = ["determinant", "coarsened-score"];
  const all = scenario([...tests, "information-matrix"]);
  const runs = await runsOf(all);
  expect(summariseRuns(all, runs, { tests }).cells).toEqual(
    (await study(scenario(tests), ALONE)).cells,
  );
  expect(() => summariseRuns(all, runs, { tests: "gradient" })).toThrow(
    /gradient/,
  );
});

test.each([true, false])(
  "tests that run only when named are skipped, with references %s",
  async (references) => {
    const sparseAndBalanced = small((s) => {
      s.design.clusters = 200;
      s.truth.predictor = "-8 + 9 * t + x + b";
      Object.assign(s, { runs: 2, diagnose: { references } });
    });
    const { cells } = await study(sparseAndBalanced, { workers: 1 });
    const onlyIfNamed = cells[0].tests
      .filter(({ skipped }) => /Name the test/.test(skipped.reasons[0]?.reason))
      .map(({ id, p }) => [id, p]);
    expect(onlyIfNamed).toEqual([
      ["information-matrix", null],
      ["conditional", null],
    ]);
  },
);
