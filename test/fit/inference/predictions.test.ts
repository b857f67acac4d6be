// Marginal means and simulation, against closed forms and each other.
import { describe, expect, it } from "vitest";
import { estimateOf } from "../../../src/fit/fitted-model.js";
import { ClusterLikelihood } from "../../../src/fit/likelihood/clusters.js";
import { SparseLikelihood } from "../../../src/fit/likelihood/sparse.js";
import { fit, InputError } from "../../../src/index.js";
import { mergeSample } from "../../../src/model/clusters.js";
import { simulateResponse } from "../../../src/model/simulate.js";
import { transpose } from "../../../src/numeric/matrix.js";
import { normalCdf } from "../../../src/numeric/normal.js";
import { Random } from "../../../src/numeric/random.js";
import { dot, mean, range, sum } from "../../../src/numeric/vector.js";
import { expectClose, relative } from "../../support/close.js";
import { exampleData, TOENAIL } from "../../support/data.js";
import { FAMILIES, GROWTH, simulatedRows, valuesOf } from "../support.js";

const rows = simulatedRows({ clusters: 24, size: 8, slopes: 0.5 });
const MARGINAL = { type: "marginal" };
const counts = (terms, options) =>
  fit(rows, { formula: `count ~ ${terms}`, family: "poisson", ...options });

describe("the marginal mean on new data", () => {
  const fresh = [-2, 0, 0.5, 3].map((t, i) => ({ t, w: i % 2 }));
  const predictor = ({ fixed }, { t }) =>
    fixed[0].estimate + fixed[1].estimate * t;
  const spread = ({ random }, { t }) =>
    sum(
      random.map(({ covariance }) =>
        dot(
          [1, t].slice(0, covariance.length),
          covariance.map((row) => dot(row, [1, t])),
        ),
      ),
    );

  it.each(["(t | g)", "(t | g) + (1 | h)"])("is lognormal for %s", (terms) => {
    const model = counts(`t + ${terms}`);
    expectClose(
      model.predict(fresh, MARGINAL),
      fresh.map((row) =>
        Math.exp(predictor(model, row) + spread(model, row) / 2),
      ),
      relative(1e-7),
    );
  });

  it("follows a variance that has covariates", () => {
    const model = counts("t + (1 | g)", { randomVariance: "~ w" });
    const delta = valuesOf(model)["logvar(w | g)"];
    const variance = (row) => spread(model, row) * Math.exp(delta * row.w);
    expectClose(
      model.predict(fresh, MARGINAL),
      fresh.map((row) => Math.exp(predictor(model, row) + variance(row) / 2)),
      relative(1e-7),
    );
  });

  it("is an attenuated probit", () => {
    const model = fit(rows, {
      formula: "cbind(successes, failures) ~ t + (t | g)",
      family: "binomial",
      link: "probit",
    });
    expectClose(
      model.predict(fresh, MARGINAL),
      fresh.map((row) =>
        normalCdf(predictor(model, row) / Math.sqrt(1 + spread(model, row))),
      ),
      1e-7,
    );
  });

  it("is a logistic-normal integral where the variance is large", () => {
    const model = fit(exampleData("toenail"), TOENAIL);
    const [intercept, sd] = [
      model.fixed[0].estimate,
      spread(model, { t: 0 }) ** 0.5,
    ];
    const grid = range(401).map((k) => k / 20 - 10);
    const weights = grid.map((z) => Math.exp(-(z * z) / 2));
    const chances = grid.map((z) => 1 / (1 + Math.exp(-intercept - sd * z)));
    expectClose(
      model.predict({ treatment: [0], time: [0] }, MARGINAL),
      [dot(weights, chances) / sum(weights)],
      1e-7,
    );
  });

  it("is refused where it is infinite", () => {
    const inverse = fit(rows, {
      formula: "duration ~ t + (1 | g)",
      family: "gamma",
      link: "inverse",
    });
    const heavy = counts("t + (1 | g)", { random: "t:5" });
    for (const model of [inverse, heavy]) {
      expect(() => model.predict(fresh, MARGINAL)).toThrow(/not finite/);
    }
  });
});

describe("prediction on new data", () => {
  it.each([
    { formula: "level ~ scale(x) + poly(t, 2) + factor(h) + (scale(t) | g)" },
    { formula: "level ~ t + I(2 * t) + x + (1 | g)", hold: { x: -0.3 } },
    { formula: "level ~ t + (1 | g)", randomVariance: "~ scale(w)" },
    {
      ...GROWTH,
      formula:
        "growth ~ top / (1 + exp(middle - rate * (t - mean(t)) / sd(t)))",
      param: ["top ~ scale(w) + (1 | g)", "middle ~ 1 + (1 | g)"],
    },
    { formula: "growth ~ SSlogis(scale(t), a, b, c)", param: "a ~ (1 | g)" },
  ])("keeps the constants of the fit for $formula", (options) => {
    const model = fit(rows, options);
    const some = [100, 3, 57];
    for (const type of ["conditional", "fixed", "marginal"]) {
      const own = model.predict(undefined, { type });
      expectClose(
        model.predict(
          some.map((row) => rows[row]),
          { type },
        ),
        some.map((row) => own[row]),
        relative(1e-9),
      );
    }
  });

  it("puts a cluster's effect inside a nonlinear mean", () => {
    const model = fit(rows, GROWTH);
    const { top, middle, rate } = valuesOf(model);
    const [{ levels, estimates }] = model.randomEffects();
    const own = top + estimates[levels.indexOf("5")];
    expectClose(
      model.predict([{ g: 5, t: 0.3 }]),
      [own / (1 + Math.exp(middle - rate * 0.3))],
      1e-10,
    );
  });

  it.each([
    [
      [
        { t: 0, g: 1 },
        { t: 0, g: 99 },
      ],
      {},
      /"g" of row 2.*"marginal"/,
    ],
    [
      [
        { t: 0, g: 1 },
        { t: null, g: 1 },
      ],
      {},
      /"t" has no value in row 2/,
    ],
    [[{ g: 1 }], {}, /no column "t"/],
    [undefined, { type: "marginl" }, /"marginal"/],
    [undefined, { typ: "marginal" }, /"typ".*"type"/],
  ])("names what is wrong with %j, %j", (data, options, message) => {
    const predict = () => counts("t + (1 | g)").predict(data, options);
    expect(predict).toThrow(InputError);
    expect(predict).toThrow(message);
  });
});

describe("simulation", () => {
  const inverseGamma = (variance) =>
    fit(
      range(200).map((i) => ({ g: i % 50, y: 1 + (i % 7) / 10 })),
      {
        formula: "y ~ 1 + (1 | g)",
        family: "gamma",
        link: "inverse",
        hold: { "(Intercept)": 1, "var((Intercept) | g)": variance },
      },
    );

  it("draws again where the inverse link would give a negative mean", () => {
    // An SD of 0.5 makes η negative in some cluster in two draws of three.
    const model = inverseGamma(0.25);
    for (const seed of range(20)) {
      expect(Math.min(...model.simulate({ seed }))).toBeGreaterThan(0.05);
    }
  });

  it("is refused where the inverse link nearly always gives one", () => {
    expect(() => inverseGamma(4).simulate({ seed: 1 })).toThrow(
      /make a mean negative/,
    );
  });

  it("depends on the seed alone, and needs one", () => {
    const model = counts("t + (1 | g)");
    expect(model.simulate({ seed: 1 })).toEqual(model.simulate({ seed: 1 }));
    expect(model.simulate({ seed: 2 })).not.toEqual(
      model.simulate({ seed: 1 }),
    );
    expect(() => model.simulate()).toThrow(/seed/);
  });

  it("draws the same from either sign of the Cholesky factor", () => {
    const { model, theta } = estimateOf(counts("t + (t | g)"));
    const first = model.fixed.names.length;
    const mirrored = theta.map((value, i) => (i < first ? value : -value));
    expect(simulateResponse(model, mirrored, new Random(1))).toEqual(
      simulateResponse(model, theta, new Random(1)),
    );
  });

  const many = simulatedRows({ clusters: 150, size: 6, slopes: 0.5 });
  const poisson = { formula: "count ~ t + (1 | g)", family: "poisson" };
  const cases = [
    ...FAMILIES.map(([response, family, link]) => ({
      formula: `${response} ~ t + (1 | g)`,
      family,
      link,
    })),
    { ...poisson, formula: "count ~ t + (t | g)" },
    { formula: "level ~ t + (t || g) + (1 | h)" },
    { ...poisson, random: "mixture:2" },
    { ...poisson, random: "snp:2" },
    { formula: "level ~ t + (t | g)", random: "snp:1" },
    { formula: "level ~ t + (1 | g)", random: "t:5", randomVariance: "~ w" },
    { ...GROWTH, variance: "power", correlation: "ar1" },
  ];

  // The score has mean 0 only under the law that the likelihood describes.
  it.each(cases)("draws from the fitted law of %j", (options) => {
    const fitted = fit(many, options);
    const { model, theta, clusters } = estimateOf(fitted);
    const scores = range(100).map((seed) => {
      const response = fitted.simulate({ seed });
      const objective = clusters
        ? new ClusterLikelihood(model, mergeSample(model, response)).objective(
            clusters.rule,
          )
        : new SparseLikelihood(model, response).objective(false);
      return objective(theta, false).gradient;
    });
    for (const draws of transpose(scores)) {
      expect(Math.abs(sum(draws)) / Math.hypot(...draws)).toBeLessThan(4);
    }
  });

  it.each([
    { ...poisson, random: "snp:2" },
    { ...poisson, random: "mixture:2" },
    { ...GROWTH, param: "top + middle ~ 1 + (1 | g)" },
  ])("averages to the marginal mean of %j", (options) => {
    const model = fit(rows, options);
    const expected = model.predict(undefined, MARGINAL);
    const draws = range(2000).map((seed) => model.simulate({ seed }));
    for (const visit of [0, 3, 6]) {
      const average = (y) => mean(y.filter((_, i) => rows[i].visit === visit));
      const gaps = draws.map((y) => average(y) - average(expected));
      expect(Math.abs(sum(gaps)) / Math.hypot(...gaps)).toBeLessThan(4);
    }
  });
});
