// Linear models against the normal density with its full covariance matrix.
import { describe, expect, it } from "vitest";
import { estimate, refit } from "../../../src/fit/estimate.js";
import { estimateOf } from "../../../src/fit/fitted-model.js";
import { rowPosteriors } from "../../../src/fit/integration/posterior.js";
import { LinearLikelihood } from "../../../src/fit/likelihood/linear.js";
import { cellPatternOf } from "../../../src/fit/likelihood/pattern.js";
import { fit } from "../../../src/index.js";
import { conditionalOf } from "../../../src/model/conditional.js";
import { linearPredictors } from "../../../src/model/fixed-part.js";
import { splitParameters } from "../../../src/model/parameters.js";
import { differentiate } from "../../../src/numeric/differences.js";
import {
  apply,
  blockDiagonal,
  cholesky,
  gram,
  invertPositive,
  multiply,
  solveCholesky,
  solveLower,
  tabulate,
  weightedOuterSum,
} from "../../../src/numeric/matrix.js";
import { Random } from "../../../src/numeric/random.js";
import { dot, range, sum } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";
import { codesOf, simulatedRows } from "../support.js";

const logDiagonal = (matrix) => sum(matrix.map((row, i) => Math.log(row[i])));

/** Cov(b, y) for the effects b that act on one row, with a row for each effect. */
function effectCovariances({ random }, alpha) {
  const sigma = gram(random.factor(alpha));
  const scales = random.scales(alpha);
  const byRow = range(random.columns[0].length).map((row) =>
    apply(
      sigma,
      random.columns.map((z) => z[row] * (scales?.[row] ?? 1) ** 2),
    ),
  );
  return (row) =>
    random.effects.map(({ factor: { codes } }, k) =>
      byRow.map((values, other) =>
        codes[other] === codes[row] ? values[k] : 0,
      ),
    );
}

function dense(model, theta) {
  const { fixed, random, response } = model;
  const { precisions, serial } = conditionalOf(model, theta);
  const withEffects = effectCovariances(
    model,
    splitParameters(model, theta).alpha,
  );
  const v = range(precisions.length).map(
    (row) => multiply([random.columns.map((z) => z[row])], withEffects(row))[0],
  );
  v.forEach((_, row) => {
    v[row][row] += 1 / precisions[row];
    for (let at = row, rho = 1; serial && serial.previous[at] >= 0;) {
      rho *= serial.correlations[at];
      at = serial.previous[at];
      v[at][row] = v[row][at] +=
        rho / Math.sqrt(precisions[row] * precisions[at]);
    }
  });
  const root = cholesky(v);
  const [means] = linearPredictors(fixed, theta);
  const residuals = response.values.map((y, row) => y - means[row]);
  const white = solveLower(root, residuals);
  const x = fixed.columns.map((column) => solveLower(root, column));
  const onBeta = gram(x);
  const constant = Math.log(2 * Math.PI) / 2;
  let logLik = -logDiagonal(root) - dot(white, white) / 2 - v.length * constant;
  if (model.specification.method === "reml") {
    const scores = apply(x, white);
    logLik +=
      dot(scores, apply(invertPositive(onBeta), scores)) / 2 -
      logDiagonal(cholesky(onBeta)) +
      logDiagonal(fixed.transform) +
      x.length * constant;
  }
  const effectsIn = (row) =>
    apply(withEffects(row), solveCholesky(root, residuals));
  return { logLik, onBeta, effectsIn };
}

const rows = simulatedRows({ clusters: 10, size: 5, slopes: 0.6, seed: 3 }).map(
  (row) => ({
    ...row,
    pair: row.g >> 1,
    level: row.level + 2 * Math.sin(3 * (row.g >> 1)) + 0.4 * row.h,
    drift: 1.5 * Math.sin(row.visit + 2 * row.g) + 3 * (row.g % 2),
    precision: 1 + (row.visit % 3),
    day: row.visit + 0.3 * Math.sin(row.x),
  }),
);

describe.each(["ml", "reml"])("by %s", (method) => {
  it.each([
    ["(t | g)", {}],
    ["(1 | g) + (1 | h)", { weights: "precision" }],
    [
      "(1 | pair/g) + offset(u / 9 - drift)",
      { dispersion: "~ t", correlation: "ar1" },
    ],
    [
      "(1 | g) + (1 | pair) + offset(-drift)",
      { correlation: "ar1(day)", weights: "precision" },
    ],
    ["(1 | g)", { randomVariance: "~ w", dispersion: "~ 0 + factor(w)" }],
    ["(t | g)", { hold: { "var(t | g)": 0.5, x: -0.3 } }],
    [
      "(1 | g)",
      {
        correlation: "ar1",
        hold: { "var(residual)": 1, "ar1(residual)": 0.3 },
      },
    ],
  ])("has the maximum and the information of %s with %j", (terms, options) => {
    const formula = `level ~ t + x + ${terms}`;
    const found = estimateOf(fit(rows, { formula, method, ...options }));
    const { model, theta, response } = found;
    const { logLik, onBeta, effectsIn } = dense(model, theta);
    expect(found.converged).toBe(true);
    expectClose(found.logLik, logLik, 1e-9);
    expectClose(
      new LinearLikelihood(model, response).information(theta),
      onBeta,
      1e-8,
    );
    if (!options.randomVariance) {
      expectClose(rowPosteriors(found)(7).mean, effectsIn(7), 1e-9);
    }

    const known = method === "reml" ? onBeta : [];
    const descent = (free) =>
      differentiate(
        (at) => [
          -dense(model, [...theta.slice(0, known.length), ...at]).logLik,
        ],
        free,
        1e-4,
      ).flat();
    const free = theta.slice(known.length);
    expectClose(
      descent(free),
      free.map(() => 0),
      1e-3,
      "gradient",
    );
    const expected = blockDiagonal([known, differentiate(descent, free, 1e-4)]);
    const standardised = (matrix) =>
      tabulate(
        theta.length,
        theta.length,
        (i, j) => matrix[i][j] / Math.sqrt(expected[i][i] * expected[j][j]),
      );
    expectClose(
      standardised(found.information),
      standardised(expected),
      2e-4,
      "information",
    );
  });

  it.each([
    ["(t | g)", { weights: "precision" }],
    ["(t + u || g) + offset(v)", {}],
    // Z is 0 in some clusters, and has the rank 1 in others.
    ["(0 + w | g)", { hold: { "var(residual)": 0.5 } }],
    ["(w | g)", { hold: { "cov((Intercept), w | g)": 0, x: -0.3 } }],
  ])("has the quadrature kernel's scores for %s with %j", (terms, options) => {
    const formula = `level ~ t + x + w + ${terms}`;
    const found = estimateOf(fit(rows, { formula, method, ...options }));
    const { scores, likelihood } = found.clusters;
    expectClose(
      found.linear.scoreProducts(found.theta),
      weightedOuterSum(scores, likelihood.sample.weights),
      1e-7,
    );
  });
});

it("has independent errors where their correlation over time falls to 0", () => {
  const options = {
    formula: "level ~ t + x + (1 | pair/g)",
    method: "reml",
    weights: "precision",
  };
  const model = fit(rows, { ...options, correlation: "ar1(day)" });
  expectClose(model.residual.ar1, 0, 1e-6);
  expectClose(model.logLik, fit(rows, options).logLik, 1e-8);
});

it("refits a response that is written into the same array, between other fits", () => {
  const model = fit(rows, { formula: "level ~ t + (t | g)", method: "reml" });
  const parent = estimateOf(model);
  const response = new Float64Array(rows.length);
  for (const seed of [1, 2, 3]) {
    response.set(model.simulate({ seed }));
    const { logLik } = refit(parent, response);
    const data = rows.map((row, i) => ({ ...row, level: response[i] }));
    expectClose(estimate(parent.model).logLik, model.logLik, 1e-9);
    if (seed === 1) continue;
    expectClose(
      logLik,
      fit(data, { formula: model.formula, method: "reml" }).logLik,
      1e-7,
    );
  }
});

/** Each level of `a` meets three levels of `b`, which `partner` chooses. */
function crossed(count, partner) {
  const random = new Random(1);
  const a = range(3 * count).map((row) => Math.floor(row / 3));
  const b = a.map((level, row) => partner(level, row % 3, random));
  const t = a.map(() => random.normal());
  const y = a.map(
    (level, row) => Math.sin(level) + Math.cos(b[row]) + random.normal(),
  );
  return { a, b, t, y };
}

it("reorders crossed levels to save fill, and keeps the likelihood", () => {
  // Neighbours on a ring are given labels that lie far apart.
  const data = crossed(130, (level, k) => (37 * (level + k * k)) % 120);
  const formula = "y ~ t + (t | a) + (t | b)";
  const found = estimateOf(fit(data, { formula, method: "reml" }));
  const { logLik, effectsIn } = dense(found.model, found.theta);
  expectClose(found.logLik, logLik, 1e-8);
  expectClose(rowPosteriors(found)(200).mean, effectsIn(200), 1e-8);
  // Full columns for the 240 effects of b would have 120 entries on average.
  const { starts, size } = cellPatternOf(found.model.random);
  expect((starts[size] - starts[260]) / 240).toBeLessThan(30);
});

it.each(["gaussian", "poisson"])(
  "refuses a %s model whose factor is too large",
  (family) => {
    const data = crossed(90_000, (_level, _k, random) =>
      Math.floor(31_000 * random.uniform()),
    );
    const formula = "I(round(abs(y))) ~ (1 | a) + (1 | b)";
    expect(() => fit(data, { formula, family })).toThrow(
      /"a", "b" have too many levels.*limit of 20,000,000 entries/,
    );
  },
);

it.each([1, 2, 3])(
  "copes with crossed factors that leave almost no residuals (%i)",
  (seed) => {
    const fitWith = (sd) => {
      const random = new Random(seed);
      const [a, b] = [random.normals(8), random.normals(4)];
      const data = range(96).map((i) => {
        const [g, h] = [i % 8, (i >> 3) % 4];
        return { g, h, y: a[g] + b[h] + sd * random.normal() };
      });
      return fit(data, { formula: "y ~ (1 | g) + (1 | h)", method: "reml" });
    };
    expect(codesOf(fitWith(0))).toEqual(["perfect-fit"]);
    // In a balanced design, a variance on 3 degrees of freedom has this relative error.
    const { estimate, se } = fitWith(1e-4).dispersion.at(-1);
    expectClose(se / estimate, Math.sqrt(2 / 3), 1e-3);
  },
);
