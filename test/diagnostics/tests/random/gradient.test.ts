import { determinant, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  averagingNodes,
  gradientNodes,
} from "../../../../src/diagnostics/tests/random/gradient/nodes.js";
import { componentsOf } from "../../../../src/diagnostics/tests/random/gradient/clusters.js";
import { curvePoints } from "../../../../src/diagnostics/tests/random/gradient/curve-points.js";
import { estimateOf, fit } from "../../../../src/fit/fitted-model.js";
import { summarise } from "../../../../src/fit/summary.js";
import { normalQuantile } from "../../../../src/numeric/normal.js";
import { combine, dot, mean, range } from "../../../../src/numeric/vector.js";
import { expectClose, relative } from "../../../support/close.js";
import { fixtureData } from "../../../support/data.js";
import {
  clustersOf,
  counts,
  fitToenail,
  measurements,
  normalDensity,
  normalMean,
  poissonDensity,
  runTest,
  simulateRows,
} from "../../models.js";

const estimates = (parameters) => parameters.map(({ estimate }) => estimate);
const POISSON = { formula: "y ~ x + t + (1 | g)", family: "poisson" };

// From a separate implementation with dense-grid integration.
describe("toenail", async () => {
  const { statistic, pValues, laws, calibration, details } = await runTest(
    fitToenail(),
    "gradient",
  );

  test("the statistic and its published distributions", () => {
    expectClose(statistic, 0.01691, 1e-6);
    expectClose(
      details.weights.published,
      [0.004449, 0.002443, 0.000415, 0.000049, 0.000019],
      1e-6,
    );
    expectClose(details.adjusted.statistic, 11.464, 1e-3);
    expectClose([pValues.published, pValues.adjusted], [0.0945, 0.0429], 1e-4);
    expect(laws.published.caution).toBeDefined();
  });

  test("the corrected distribution, up to its simulation error", () => {
    expectClose(
      details.weights.corrected.slice(0, 3),
      [0.00121, 0.00072, 0.00025],
      relative(0.1),
    );
    expectClose(pValues.corrected, 0.0004, 0.0002);
    expect(calibration).toBe("corrected");
    expect(laws.corrected.caution).toBeUndefined();
  });

  test("the curve leaves its band, and the data say nothing far left", () => {
    const [{ values, gradient, simultaneous, informative }] = details.curves;
    expect(gradient.some((value, k) => value > simultaneous.upper[k])).toBe(
      true,
    );
    expect(informative.from).toBeGreaterThan(values[0] / 2);
    expect(informative.to).toBeGreaterThan(9);
  });

  test("a mixture of three normals is not rejected", async () => {
    const mixture = fitToenail({ random: "mixture:3" });
    const found = await runTest(mixture, "gradient", { bootstrap: 19 });
    expect(Object.keys(found.pValues)).toHaveLength(4);
    expect(Math.min(...Object.values(found.pValues))).toBeGreaterThan(0.05);
  });
});

describe("against direct computation", () => {
  const rows = simulateRows({ clusters: 40, size: 4 }, counts);

  /** `scaleOf` gives a cluster's factor on the effect. */
  function gradientFunction(beta, variance, scaleOf = () => 1) {
    const ratios = clustersOf(rows).map((cluster) => {
      const given = (b) => poissonDensity(cluster, beta, scaleOf(cluster) * b);
      const marginal = normalMean(given, variance);
      return (b) => given(b) / marginal;
    });
    return (b) => mean(ratios.map((ratio) => ratio(b)));
  }

  const statisticOf = (delta, variance) =>
    mean(
      range(1000).map(
        (k) =>
          (delta(Math.sqrt(variance) * normalQuantile((k + 0.5) / 1000)) - 1) **
          2,
      ),
    );

  test.each([{}, { hold: { t: 0.4, "var((Intercept) | g)": 0.5 } }])(
    "Poisson, %j",
    async (options) => {
      const model = fit(rows, { ...POISSON, ...options });
      const [[variance]] = model.random[0].covariance;
      const delta = gradientFunction(estimates(model.fixed), variance);
      const found = await runTest(model, "gradient", { bootstrap: 1 });
      const [curve] = found.details.curves;
      expectClose(curve.gradient, curve.values.map(delta), 1e-4);
      expectClose(
        found.statistic,
        statisticOf(delta, variance),
        relative(1e-3),
      );
      // The merged nodes of the bootstrap stand for the thousand.
      expectClose(found.bootstrap.observed, found.statistic, relative(1e-3));
    },
  );

  test("a variance that depends on a covariate", async () => {
    const model = fit(rows, { ...POISSON, randomVariance: "~ x" });
    const [variance, slope] = estimates(model.dispersion);
    const delta = gradientFunction(
      estimates(model.fixed),
      variance,
      ([{ x }]) => Math.exp((slope * x) / 2),
    );
    const { statistic } = await runTest(model, "gradient");
    expectClose(statistic, statisticOf(delta, variance), relative(1e-3));
  });

  test("two Gaussian effects", async () => {
    const sloped = simulateRows({ clusters: 40, size: 4 }, (random) => {
      const [a, b] = [0.6 * random.normal(), 0.7 * random.normal()];
      return (t) => a + b * t + random.normal();
    });
    const model = fit(sloped, { formula: "y ~ t + (t | g)" });
    const [b0, bt] = estimates(model.fixed);
    const { variance } = model.residual;
    const internal = estimateOf(model);
    const nodes = new Matrix(internal.model.random.transform)
      .mmul(new Matrix(gradientNodes(componentsOf(internal), 1).full.nodes))
      .transpose()
      .to2DArray();
    const ratios = clustersOf(sloped).map((cluster) => {
      const errors = cluster.map(({ t, y }) => y - b0 - bt * t);
      const z = new Matrix(cluster.map(({ t }) => [1, t]));
      const v = z
        .mmul(new Matrix(model.random[0].covariance))
        .mmul(z.transpose())
        .add(Matrix.eye(4).mul(variance));
      const distance = dot(
        errors,
        solve(v, Matrix.columnVector(errors)).to1DArray(),
      );
      const marginal =
        Math.exp(-distance / 2) /
        Math.sqrt(determinant(v)) /
        (2 * Math.PI) ** 2;
      return nodes.map(([a, b]) =>
        cluster.reduce(
          (product, { t }, j) =>
            product * normalDensity(errors[j] - a - b * t, variance),
          1 / marginal,
        ),
      );
    });
    const direct = mean(
      nodes.map((_, k) => (mean(ratios.map((ratio) => ratio[k])) - 1) ** 2),
    );

    const { statistic, details } = await runTest(model, "gradient");
    expectClose(statistic, direct, relative(1e-8));
    expect(details.curves.map(({ term }) => term)).toEqual([
      "(Intercept)",
      "t",
    ]);
  });
});

test("on a true model, the corrected distribution and the bands hold their level", async () => {
  const runs = [];
  for (const seed of range(100)) {
    const rows = simulateRows({ clusters: 100, size: 3, seed }, measurements);
    const model = fit(rows, { formula: "y ~ x + t + (1 | g)" });
    runs.push(await runTest(model, "gradient"));
  }
  const outside = (band) =>
    runs.map(({ details: { curves } }) =>
      curves[0].gradient.map((value, k) =>
        Number(
          value < curves[0][band].lower[k] || value > curves[0][band].upper[k],
        ),
      ),
    );
  // Each tolerance is three Monte Carlo standard errors.
  expectClose(mean(runs.map(({ p }) => p)), 0.5, 0.087);
  expectClose(mean(runs.map(({ p }) => Number(p < 0.2))), 0.2, 0.12);
  expectClose(mean(outside("pointwise").map(mean)), 0.05, 0.035);
  expectClose(
    mean(outside("simultaneous").map((flags) => Math.max(...flags))),
    0.05,
    0.065,
  );
});

test.each(["t:5", "snp:1", "mixture:2"])(
  "rejects no %s distribution that fits",
  async (random) => {
    const rows = simulateRows({ clusters: 100, size: 12 }, counts);
    const found = await runTest(fit(rows, { ...POISSON, random }), "gradient", {
      bootstrap: 19,
    });
    expect(found.calibration).toBe("bootstrap");
    expect(found.p).toBeGreaterThan(0.05);
  },
);

test("a mixture that has shrunk to points is not tested", async () => {
  const rows = simulateRows({ clusters: 100, size: 4 }, counts);
  const model = fit(rows, { ...POISSON, random: "mixture:2" });
  expect(model.singular).toBe(true);
  expect(await runTest(model, "gradient")).toBeUndefined();
});

test("a curve centres the other effect on its mean given the plotted one", () => {
  const formula = "Reaction ~ Days + (Days | Subject)";
  const found = estimateOf(fit(fixtureData("sleepstudy"), { formula }));
  const { random } = found.model;
  const [[own, shared], [, other]] = summarise(found).random[0].covariance;
  const averaging = averagingNodes(componentsOf(found), 1);
  const width = averaging.weights.length;

  [
    [0, own, other],
    [1, other, own],
  ].forEach(([effect, variance, rest]) => {
    const { values, nodes } = curvePoints(
      gradientNodes(componentsOf(found), 1).full,
      averaging,
      random.transform[effect],
    );
    const blank = new Float64Array(nodes[0].length);
    const others = combine(blank, nodes, random.transform[1 - effect]);
    const sd = Math.sqrt(rest - shared ** 2 / variance);
    values.forEach((value, i) => {
      const index = others.subarray(i * width, (i + 1) * width);
      expectClose(mean(index), (shared / variance) * value, 0.05 * sd);
    });
  });
});
