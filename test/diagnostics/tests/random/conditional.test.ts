import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { conditionalKernel } from "../../../../bindings/tests/conditional.js";
import { conditional } from "../../../../src/diagnostics/tests/random/conditional/index.js";
import { fit } from "../../../../src/fit/fitted-model.js";
import { Random } from "../../../../src/numeric/random.js";
import { logGamma } from "../../../../src/numeric/special.js";
import { dot, range, sum } from "../../../../src/numeric/vector.js";
import { simulatedRows } from "../../../fit/support.js";
import { expectClose } from "../../../support/close.js";
import { describeWithReference, referenceData } from "../../../support/data.js";
import { HUANG_MODEL, huangData } from "./huang-cases.js";
import { fitToenail, quickDiagnosis } from "../../models.js";
import { examinationOf } from "../../run-test.js";

const logFactorial = (n) => logGamma(n + 1);

/** Every way to spread a total over rows with these limits. */
function patterns([most, ...rest], total) {
  if (most === undefined) return total === 0 ? [[]] : [];
  return range(Math.min(most, total) + 1).flatMap((y) =>
    patterns(rest, total - y).map((others) => [y, ...others]),
  );
}

/** The log normalising constant, and the mean and covariance of Σ y x, of one cluster. */
function givenTotal(offsets, columns, trials, y) {
  const starts = Int32Array.of(0, y.length);
  const { value, scores, information } = conditionalKernel(
    {
      starts,
      offsets,
      columns,
      binomial: trials && { trials, most: sum(trials) },
    },
    { starts, clusters: [0], responses: y, weights: [1] },
  )(columns.map(() => 0));
  return {
    log: dot(y, offsets) - value,
    mean: columns.map((x, i) => dot(y, x) - scores[i]),
    covariance: information,
  };
}

describe("the distribution of a cluster given its total", () => {
  const number = fc.integer({ min: -40, max: 40 }).map((value) => value / 10);
  const row = fc.record({
    eta: number,
    u: number,
    v: number,
    n: fc.integer({ min: 1, max: 3 }),
  });
  const laws = {
    binomial: {
      most: ({ n }) => n,
      logWays: (y, rows) =>
        sum(
          rows.map(
            ({ n }, j) =>
              logFactorial(n) - logFactorial(y[j]) - logFactorial(n - y[j]),
          ),
        ),
    },
    poisson: {
      most: () => Infinity,
      logWays: (y) => logFactorial(sum(y)) - sum(y.map(logFactorial)),
    },
  };

  it.each(Object.keys(laws))("matches enumeration for %s rows", (family) => {
    const { most, logWays } = laws[family];
    const clusters = fc.array(row, { minLength: 2, maxLength: 5 });
    fc.assert(
      fc.property(clusters, fc.nat(), (rows, draw) => {
        const column = (name) => Float64Array.from(rows, (each) => each[name]);
        const total = 1 + (draw % (sum(column("n")) - 1));
        const all = patterns(rows.map(most), total);
        const weights = all.map((y) =>
          Math.exp(logWays(y, rows) + dot(y, column("eta"))),
        );
        const average = (f) => dot(weights, all.map(f)) / sum(weights);
        const mean = (name) => average((y) => dot(y, column(name)));
        const covariance = (a, b) =>
          average((y) => dot(y, column(a)) * dot(y, column(b))) -
          mean(a) * mean(b);
        const trials = family === "binomial" ? column("n") : undefined;
        const found = givenTotal(
          column("eta"),
          ["u", "v"].map(column),
          trials,
          all[0],
        );
        expectClose(found.log, Math.log(sum(weights)), 1e-10);
        expectClose(found.mean, ["u", "v"].map(mean), 1e-10);
        expectClose(
          found.covariance,
          ["uu", "uv", "vv"].map(([a, b]) => covariance(a, b)),
          1e-9,
        );
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it("is hypergeometric in a large cluster with odds that would overflow", () => {
    const { log, mean, covariance } = givenTotal(
      [900, 900],
      [[1, 0]],
      [80, 120],
      [50, 50],
    );
    expectClose(log, 90_000 + logFactorial(200) - 2 * logFactorial(100), 1e-9);
    expectClose(
      [mean[0], covariance[0]],
      [40, (100 * 0.4 * 0.6 * 100) / 199],
      1e-10,
    );
  });
});

describeWithReference("the amenorrhea data", () => {
  // From lme4 for the marginal fit and survival for the conditional one.
  it("give the reference statistic", () => {
    const model = fit(referenceData("amenorrhea"), {
      formula: "amenorrhea ~ t + I(t^2) + dose:t + dose:I(t^2) + (1 | id)",
      family: "binomial",
    });
    const { statistic, details } = examinationOf(conditional, model);
    const expected = [-3.8057, 1.1332, -0.0419, 0.5644, -0.1096];
    expectClose(
      model.fixed.map(({ estimate }) => estimate),
      expected,
      2e-4,
    );
    expectClose(statistic, 14.22, 0.1);
    expect(details).toMatchObject({ df: 4, variance: "information" });
  });
});

describe("the conditional test", () => {
  /** Pairs that differ in x, and some that do not and so say nothing of it here. */
  const pairs = (counts) =>
    counts
      .flatMap(([count, ...pair]) => Array(count).fill(pair))
      .flatMap(([first, second, x = 0], id) => [
        { id, x: 1, y: first, stray: 0 },
        { id, x, y: second, stray: 0 },
      ]);
  const rows = pairs([
    [42, 0, 0],
    [8, 0, 1],
    [18, 1, 0],
    [32, 1, 1],
    [5, 0, 0, 1],
    [9, 0, 1, 1],
    [20, 1, 1, 1],
  ]);

  it("has the closed form of matched pairs", () => {
    const model = fit(rows, {
      formula: "y ~ x + (1 | id)",
      family: "binomial",
    });
    const [{ conditional: found, marginal }] = examinationOf(conditional, model)
      .details.coefficients;
    expectClose(
      [found.estimate, found.se],
      [Math.log(18 / 8), Math.sqrt(1 / 18 + 1 / 8)],
      1e-5,
    );
    expectClose(
      [marginal.estimate, marginal.se],
      [model.fixed[1].estimate, model.fixed[1].se],
      1e-9,
    );
  });

  it("leaves out a term that changes only in a cluster without events", () => {
    const data = rows.map((row, i) => ({
      ...row,
      stray: i === 0 ? 1 : row.id % 2,
    }));
    const model = fit(data, {
      formula: "y ~ x + stray + (1 | id)",
      family: "binomial",
    });
    const { df, coefficients } = examinationOf(conditional, model).details;
    expect(df).toBe(1);
    expect(coefficients[1]).toMatchObject({ name: "stray", conditional: null });
  });

  const simulated = simulatedRows({ clusters: 60, size: 6 });

  it("agrees with a fixed intercept for each Poisson cluster", () => {
    const data = simulated.filter(({ g }) =>
      simulated.some((row) => row.g === g && row.count > 0),
    );
    const options = { formula: "count ~ x + (1 | g)", family: "poisson" };
    const [{ conditional: found }] = examinationOf(
      conditional,
      fit(data, options),
    ).details.coefficients;
    const { fixed } = fit(data, {
      ...options,
      formula: "count ~ x + factor(g) + (1 | g)",
      hold: { "var((Intercept) | g)": 0 },
      points: 1,
    });
    expectClose(
      [found.estimate, found.se],
      [fixed[1].estimate, fixed[1].se],
      1e-5,
    );
  });

  it.each([
    ["binary ~ t + (1 | g)", "probit", /logistic or a Poisson/],
    ["binary ~ t + (0 + t | g)", "logit", /random intercept alone/],
    ["binary ~ w + (1 | g)", "logit", /No fixed term varies/],
    [
      "cbind(successes, failures + 40) ~ t + (1 | g)",
      "logit",
      /at most 200 trials/,
    ],
  ])("skips %s with the %s link", (formula, link, reason) => {
    const model = fit(simulated, { formula, family: "binomial", link });
    expect(examinationOf(conditional, model).skip).toMatch(reason);
  });
});

it("runs on a balanced design only if it is named", async () => {
  const runs = async (model, tests) => {
    const found = await quickDiagnosis(model, { tests });
    return found.tests.some(({ id }) => id === "conditional");
  };
  const balanced = fit(huangData("normal", 100, new Random(1)), HUANG_MODEL);
  expect(await runs(balanced)).toBe(false);
  expect(await runs(balanced, "conditional")).toBe(true);
  expect(await runs(fitToenail())).toBe(true);
});
