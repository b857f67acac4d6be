import { describe, expect, test } from "vitest";
import { Random } from "../../src/numeric/random.js";
import { dot, mean, sum } from "../../src/numeric/vector.js";
import { study } from "../../src/study/index.js";
import { planScenario } from "../../src/study/scenario/plan.js";
import { drawDesign } from "../../src/study/truth/design.js";
import { drawEffects, readEffects } from "../../src/study/truth/effects.js";
import { standardDistribution } from "../../src/study/truth/distributions.js";
import { expectClose } from "../support/close.js";
import { example, LAWS, small } from "./scenarios.js";

const checked = (change) => planScenario(small(change)).scenario;

describe.each(LAWS)("%j", (effect, skewness) => {
  const law = standardDistribution(effect);
  const expectation = (f) =>
    sum(law.rule(0.1).map(({ value, weight }) => weight * f(value)));

  test("its rule has the moments of the standardised law", () => {
    const moments = [0, 1, 2, 3].map((k) => expectation((b) => b ** k));
    expectClose(moments, [1, 0, 1, skewness], 1e-6);
  });

  test("its draws agree with its rule", () => {
    const random = new Random(1);
    const draws = Array.from({ length: 40_000 }, () => law.draw(random));
    for (const f of [Math.sin, Math.cos, (b) => Math.sin(2 * b)]) {
      expectClose(mean(draws.map(f)), expectation(f), 4 / Math.sqrt(40_000));
    }
  });
});

test("sizes and lists are crossed, and expressions see earlier columns", () => {
  const { design } = checked((s) => {
    s.design = {
      clusters: 4,
      size: [1, 2],
      between: { arm: ["a", "b"], u: { law: "uniform", min: 3, max: 4 } },
      within: { t: [0, 5], v: "t + n * (arm == 'b')" },
    };
  });
  const table = drawDesign(design, new Random(1));
  expect([...table.numbers("id")]).toEqual([1, 2, 2, 3, 4, 4]);
  expect([...table.factor("arm").codes]).toEqual([0, 0, 0, 1, 1, 1]);
  expect([...table.numbers("v")]).toEqual([0, 0, 5, 1, 2, 7]);
  const u = table.numbers("u");
  expect(new Set(u).size).toBe(4);
  expect(u[1]).toBe(u[2]);
  expect(u.every((value) => value > 3 && value < 4)).toBe(true);
});

test("effects have their correlations, over rows and with each other", () => {
  const { design, truth } = checked((s) => {
    s.design = { clusters: 20_000, size: 3, between: { site: [1, 2, 3] } };
    s.truth.effects = {
      a: { law: "normal", sd: 1 },
      b: { law: "normal", sd: 2, correlation: { a: -0.6 } },
      c: { law: "normal", sd: 1, ar1: 0.7 },
      d: { law: "normal", sd: 1, by: "site" },
    };
  });
  const random = new Random(1);
  const table = drawDesign(design, random);
  const [a, b, c, d] = drawEffects(readEffects(truth.effects), table, random);
  const visits = [0, 1, 2].map((j) => c.filter((_, row) => row % 3 === j));
  const moment = (x, y) => dot(x, y) / x.length;
  expectClose(
    [moment(a, b), moment(b, b)],
    [-1.2, 4],
    (x) => 0.05 * Math.abs(x),
  );
  expectClose(
    visits.map((v) => moment(visits[0], v)),
    [1, 0.7, 0.49],
    0.035,
  );
  expect(new Set(d).size).toBe(3);
});

const LINE = [0.5, 0.5, 0.5, -0.25];

test.each([
  ["true-gaussian", [...LINE, 1, 1]],
  ["true-poisson", [...LINE, 0.49]],
  ["true-negative-binomial", [...LINE, 2, 0.49]],
  ["true-gamma", [...LINE, 3, 0.49]],
  ["true-nonlinear", [20, 5, 1.5, 0.1, 0.5, 9]],
])("the mean estimates of %s are its true values", async (name, truth) => {
  const scenario = { ...example(name), runs: 25, diagnose: { tests: [] } };
  scenario.design.clusters = 200;
  const [{ estimates, failed }] = (await study(scenario, { workers: 1 })).cells;
  expect(failed.count).toBe(0);
  expect(estimates).toHaveLength(truth.length);
  estimates.forEach(({ name, mean, error }, i) =>
    expectClose(mean, truth[i], 4 * error, name),
  );
});

test("binomial counts follow the true link", async () => {
  const scenario = small((s) => {
    s.truth.trials = 12;
    s.truth.effects.b.sd = 0.5;
    s.fit.formula = "cbind(y, 12 - y) ~ x + t + (1 | id)";
    s.fit.link = "cloglog";
    s.diagnose.tests = [];
  });
  const [{ estimates }] = (await study(scenario, { workers: 1 })).cells;
  [-1, 1, 0.5, 0.25].forEach((truth, i) =>
    expectClose(estimates[i].mean, truth, 4 * estimates[i].error),
  );
});
