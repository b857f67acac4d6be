// The coarsened likelihoods, against their definitions and against simulation.
import { describe, expect, it } from "vitest";
import { toTable } from "../../../../../src/data/table.js";
import { chooseCoarsening } from "../../../../../src/diagnostics/tests/random/coarsened/subgroups.js";
import { estimateOf, fit } from "../../../../../src/fit/fitted-model.js";
import { ClusterLikelihood } from "../../../../../src/fit/likelihood/clusters.js";
import { sampleConstant } from "../../../../../src/fit/likelihood/constant.js";
import { hermiteRule } from "../../../../../src/fit/integration/rules.js";
import { buildModel } from "../../../../../src/model/build.js";
import { layoutOf, mergeSample } from "../../../../../src/model/clusters.js";
import { simulateResponse } from "../../../../../src/model/simulate.js";
import {
  coarsenModel,
  coarsenResponse,
} from "../../../../../src/model/variants.js";
import { cholesky } from "../../../../../src/numeric/matrix.js";
import { Random } from "../../../../../src/numeric/random.js";
import { logGamma } from "../../../../../src/numeric/special.js";
import { chiSquareUpper } from "../../../../../src/numeric/tails.js";
import { dot, range, sum } from "../../../../../src/numeric/vector.js";
import { INVERSE_LINKS } from "../../../../fit/direct.js";
import { GROWTH, simulatedRows, valuesOf } from "../../../../fit/support.js";
import { expectClose } from "../../../../support/close.js";

const rows = simulatedRows({ clusters: 30, size: 7, slopes: 0.5 });

describe("discrete responses", () => {
  /** The probability of a subgroup's summary, given its rows' means. */
  function chance(model, kind, members, means) {
    const [name] = model.formula.replace("cbind(", "").match(/\w+/);
    const total = sum(members.map((row) => row[name]));
    const rate = sum(means);
    if (kind === "total") {
      return Math.exp(total * Math.log(rate) - rate - logGamma(total + 1));
    }
    const theta = valuesOf(model)["theta(residual)"];
    const zero = {
      binomial: (mean, row) =>
        (1 - mean) ** (name === "binary" ? 1 : row.successes + row.failures),
      poisson: (mean) => Math.exp(-mean),
      "negative-binomial": (mean) => (1 + mean / theta) ** -theta,
    }[model.family];
    const none = means.reduce((p, mean, j) => p * zero(mean, members[j]), 1);
    return total > 0 ? 1 - none : none;
  }

  /** The trapezoid rule over an intercept, and a slope in t if there is one. */
  function directLogLik(model, { kind, subgroups }) {
    const root = cholesky(model.random[0].covariance);
    // Totals give narrower posteriors than indicators do.
    const step = root.length === 1 ? 0.05 : kind === "total" ? 0.1 : 0.25;
    const axis = range(14 / step + 1).map((k) => k * step - 7);
    const nodes =
      root.length === 1
        ? axis.map((u) => [u])
        : axis.flatMap((u) => axis.map((v) => [u, v]));
    const beta = model.fixed.map(({ estimate }) => estimate);
    const logs = range(30).map((g) => {
      const parts = range(3).map((k) =>
        rows.filter((row, i) => row.g === g && subgroups[i] === k),
      );
      const heights = nodes.map((u) => {
        const [b, c = 0] = root.map((row) => dot(row, u));
        const mean = ({ t, w }) =>
          INVERSE_LINKS[model.link](dot(beta, [1, t, w]) + b + c * t);
        const weight =
          Math.exp(-dot(u, u) / 2) *
          (step / Math.sqrt(2 * Math.PI)) ** u.length;
        return parts.reduce(
          (p, members) => p * chance(model, kind, members, members.map(mean)),
          weight,
        );
      });
      return Math.log(sum(heights));
    });
    return sum(logs);
  }

  it.each([
    ["binary", "1", "binomial", "logit", "any"],
    ["binary", "t", "binomial", "logit", "any"],
    ["binary", "1", "binomial", "probit", "any"],
    ["binary", "1", "binomial", "cloglog", "any"],
    ["cbind(successes, failures)", "1", "binomial", "logit", "any"],
    ["count", "1", "poisson", "log", "any"],
    ["count", "1", "poisson", "log", "total"],
    ["count", "t", "poisson", "log", "total"],
    ["clumped", "1", "negative-binomial", "log", "any"],
  ])(
    "match direct integration: %s, (%s | g), %s, %s, %s",
    (y, z, family, link, coarsen) => {
      const slope = { "var(t | g)": 0.8, "cov((Intercept), t | g)": 0.3 };
      const hold = { "var((Intercept) | g)": 1.2, ...(z === "t" && slope) };
      const model = fit(rows, {
        formula: `${y} ~ t + w + (${z} | g)`,
        family,
        link,
        hold,
      });
      const { model: inner, theta, response } = estimateOf(model);
      const coarsening = chooseCoarsening(inner, { subgroups: 3, coarsen });
      const coarsened = coarsenModel(inner, coarsening);
      const sample = mergeSample(
        coarsened,
        coarsenResponse(inner, coarsening, response),
      );
      const logs = new ClusterLikelihood(coarsened, sample).logs(
        theta,
        hermiteRule(40, inner.random.dimension),
      );
      expectClose(
        dot(logs, sample.weights) + sampleConstant(coarsened, sample),
        directLogLik(model, coarsening),
        1e-6,
      );
    },
  );
});

describe("Gaussian responses", () => {
  const DRAWS = 20_000;
  /** Cells on each axis, and midpoints on each side of a cell. */
  const [CELLS, POINTS] = [8, 10];

  /** The two summaries of one cluster, drawn many times, and their density. */
  function setUp(options, coarsen) {
    const { theta } = estimateOf(fit(rows, options));
    const model = buildModel(toTable(rows), options);
    const coarsening = chooseCoarsening(model, { subgroups: 2, coarsen });
    // Every other cluster has the same seven rows: a subgroup of 3 and one of 4.
    const firsts = range(rows.length).filter(
      (i) => rows[i].visit === 0 && rows[i].g % 2 === 0,
    );
    const random = new Random(5);
    const draws = range(Math.ceil(DRAWS / firsts.length)).flatMap(() => {
      const y = coarsenResponse(
        model,
        coarsening,
        simulateResponse(model, theta, random),
      );
      return firsts.map((first) => [y[first], y[first + 6]]);
    });
    const coarsened = coarsenModel(model, coarsening);
    // Averages in closed form have one row for each subgroup.
    const size = layoutOf(coarsened).starts[1];
    const density = (points) =>
      new ClusterLikelihood(coarsened, {
        clusters: new Int32Array(points.length),
        starts: Int32Array.from(
          range(points.length + 1),
          (unit) => size * unit,
        ),
        responses: Float64Array.from(
          points.flatMap(([a, b]) =>
            size === 2 ? [a, b] : [a, a, a, b, b, b, b],
          ),
        ),
        weights: new Float64Array(points.length).fill(1),
      })
        .logs(theta, hermiteRule(15, model.random.dimension))
        .map(Math.exp);
    return { draws, density };
  }

  const LINEAR = { formula: "level ~ t + (1 | g)" };
  const POWER = { ...GROWTH, variance: "power" };

  it.each([
    ["average", "a linear model", LINEAR],
    ["average", "a weighted model", { ...LINEAR, weights: "weight" }],
    ["average", "a model of the dispersion", { ...LINEAR, dispersion: "~ t" }],
    [
      "average",
      "AR(1) errors at irregular times",
      { ...LINEAR, correlation: "ar1(exp(t))", hold: { "ar1(residual)": 0.1 } },
    ],
    ["maximum", "a linear model", LINEAR],
    ["average", "a curve with power variance", POWER],
    ["maximum", "a curve with power variance", POWER],
    [
      "average",
      "AR(1) errors",
      { ...POWER, correlation: "ar1", hold: { "ar1(residual)": 0.6 } },
    ],
  ])("fall where the density of the %s says, in %s", (coarsen, _, options) => {
    const { draws, density } = setUp(options, coarsen);
    const axes = [0, 1].map((k) => {
      const sorted = Float64Array.from(draws, (draw) => draw[k]).sort();
      return {
        low: sorted[100],
        width: (sorted.at(-100) - sorted[100]) / CELLS,
      };
    });
    const cells = range(CELLS ** 2).map((cell) => {
      const corner = [cell % CELLS, Math.floor(cell / CELLS)];
      const points = range(POINTS ** 2).map((point) =>
        [point % POINTS, Math.floor(point / POINTS)].map(
          (i, k) =>
            axes[k].low + axes[k].width * (corner[k] + (i + 0.5) / POINTS),
        ),
      );
      const inside = (draw) =>
        axes.every(
          ({ low, width }, k) =>
            Math.floor((draw[k] - low) / width) === corner[k],
        );
      const area = (axes[0].width * axes[1].width) / POINTS ** 2;
      return {
        seen: draws.filter(inside).length,
        expected: draws.length * area * sum(density(points)),
      };
    });
    const filled = cells.filter(({ expected }) => expected > 10);
    const pearson = sum(
      filled.map(({ seen, expected }) => (seen - expected) ** 2 / expected),
    );
    expect(filled.length).toBeGreaterThan(20);
    expect(chiSquareUpper(pearson, filled.length)).toBeGreaterThan(0.001);
  });
});
