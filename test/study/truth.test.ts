import { describe, expect, test } from "vitest";
import { Random } from "../../src/numeric/random.js";
import { dot, mean, sum } from "../../src/numeric/vector.js";
import { limit, study } from "../../src/study/index.js";
import { planScenario } from "../../src/study/scenario/plan.js";
import { drawDesign } from "../../src/study/truth/design.js";
import { Truth } from "../../src/study/truth/truth.js";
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
  ["true-zero-inflated", [1.5, ...LINE.slice(1), 1, -1, 0.5, 0.49]],
  ["true-hurdle", [...LINE, 3, -1, 1, 0.49]],
  ["true-beta-binomial", [...LINE, 6, 0.49]],
  ["true-beta", [...LINE, 8, 0.6, 0.49]],
  ["true-student", [...LINE, 0.5, 4, 0.49]],
  ["true-ordinal", [-1, ...LINE.slice(1), 0.3, 1.5, 0.49]],
  ["true-ar1-time", [...LINE, 1, 0.7, 0.6, 0.49]],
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

function drawn(family, keys, clusters = 4) {
  const scenario = checked((s) => {
    s.design.clusters = clusters;
    s.fit.family = family;
    Object.assign(s.truth, keys);
  });
  const random = new Random(1);
  return new Truth(scenario).draw(drawDesign(scenario.design, random), random);
}

test("the dispersion may use constants and an effect of its own", () => {
  const effects = {
    c: { law: "two-point", sd: 1 },
    b: { law: "normal", sd: 0 },
  };
  const keys = {
    predictor: "b",
    effects,
    constants: { k: 0.5 },
    dispersion: "1 + k * c",
  };
  const y = drawn("gaussian", keys, 5000).numbers("y");
  expectClose(dot(y, y) / y.length, Math.E * Math.cosh(0.5), 0.12);
});

const NORMAL = { residual: { variance: 1 } };
const SERIAL = { residual: { variance: 1, ar1: 0.5 } };

test.each([
  ["ordinal", {}, "thresholds: the ordinal family needs it"],
  ["ordinal", { thresholds: [1, 1] }, "thresholds: each must be above"],
  ["poisson", { thresholds: [1] }, "thresholds: the poisson family has none"],
  ["poisson", { dispersion: "x" }, "dispersion: the poisson family has none"],
  ["poisson", { weights: 2 }, "weights: the poisson family has none"],
  ["poisson", { zeroInflation: 0, hurdle: 0 }, "hurdle: give it or"],
  [
    "poisson",
    { zeroInflation: "z" },
    'zeroInflation: The data have no column "z"',
  ],
  ["student", { dispersion: "x" }, "residual.df: the student family needs"],
  [
    "gaussian",
    { ...NORMAL, hurdle: 0 },
    "hurdle: the gaussian family has none",
  ],
  ["gaussian", { ...NORMAL, weights: "t" }, "weights: every weight must be"],
  ["gaussian", { dispersion: "1000 * x" }, "dispersion: it makes variance 0"],
  ["gaussian", { ...NORMAL, time: "t" }, "residual.ar1: truth.time needs it"],
  ["gaussian", { ...SERIAL, time: "x" }, "time: it is 0 in two rows"],
])("a %s truth with %j is refused", (family, keys, message) => {
  expect(() => drawn(family, keys)).toThrow(`truth.${message}`);
});

test.each([
  [(s) => (s.truth.zeroInflation = -1), "truth.zeroInflation: limiting"],
  [(s) => (s.fit.zeroInflation = "~ 1"), "fit.zeroInflation: limiting"],
  [(s) => (s.fit.weights = "n"), "fit.weights: limiting"],
  [
    (s) => ([s.truth.family, s.fit.family] = ["binomial", "beta-binomial"]),
    "fit.family: limiting",
  ],
  [
    (s) => Object.assign(s.truth, { family: "ordinal", thresholds: [0] }),
    "truth: limiting",
  ],
])(
  "limit refuses a response that is not simply binary: %#",
  (change, message) => {
    expect(() => limit(small(change))).toThrow(message);
  },
);
