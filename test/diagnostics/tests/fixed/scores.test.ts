import { describe, expect, it } from "vitest";
import { testArena } from "../../../../bindings/tests/exports.js";
import { uploadOffsets } from "../../../../bindings/tests/offsets.js";
import { AddedColumnsKernel } from "../../../../bindings/tests/added-columns.js";
import { offsetProblem } from "../../../../src/diagnostics/tests/fixed/partition/offsets.js";
import { fit } from "../../../../src/fit/fitted-model.js";
import { SparseLikelihood } from "../../../../src/fit/likelihood/sparse.js";
import { linearPredictors } from "../../../../src/model/fixed-part.js";
import { Random } from "../../../../src/numeric/random.js";
import {
  invertPositive,
  quadraticForm,
} from "../../../../src/numeric/matrix.js";
import { dot, range } from "../../../../src/numeric/vector.js";
import { directLogLik } from "../../../fit/direct.js";
import { FAMILIES, simulatedRows, valuesOf } from "../../../fit/support.js";
import { expectClose, relative } from "../../../support/close.js";
import { excessRejections } from "../../run-test.js";
import { examine, fitsTo, model2b, MODEL_2B } from "./models.js";

const STEP = 1e-3;

/** The log-likelihood by direct integration, with a coefficient on `name`. */
const withColumn =
  (model, rows, name) =>
  (gamma, moved = {}) =>
    directLogLik({ ...model, fixed: [...model.fixed, { name }] }, rows, {
      values: { ...valuesOf(model), ...moved, [name]: gamma },
    });

/** The scores of added columns, with no allowance for estimating β. */
const unadjusted = (fit, x, groups) =>
  new AddedColumnsKernel({ ...offsetProblem(fit), fixed: [] }).add(x, groups);

describe("the score and information of an added column", () => {
  const rows = simulatedRows({ clusters: 24, size: 9, slopes: 0.3 });
  const cases = [
    ...FAMILIES.map(([y, family, link]) => [
      `${y} ~ t + (1 | g)`,
      { family, link },
    ]),
    ["count ~ t + (1 + t | g)", { family: "poisson" }],
    ["count ~ t + (1 | g)", { family: "poisson", random: "mixture:2" }],
    ["count ~ t + (1 | g)", { family: "poisson", random: "snp:1" }],
    ["level ~ t + (1 | g)", { random: "t:5" }],
    ["count ~ t + (1 | g)", { family: "poisson", randomVariance: "~ w" }],
  ];

  it.each(cases)("match direct integration: %s %o", (formula, rest) => {
    const options = { formula, ...rest };
    const { userFit } = fitsTo(rows, options);
    // One column is constant within clusters, and one is not.
    for (const [name, tolerance] of [
      ["w", 2e-3],
      ["x", 0.02],
    ]) {
      const logLik = withColumn(fit(rows, options), rows, name);
      const [below, at, above] = [-STEP, 0, STEP].map((gamma) => logLik(gamma));
      const curvature = (2 * at - above - below) / STEP ** 2;
      const x = Float64Array.from(rows, (row) => row[name]);
      const [[z]] = unadjusted(userFit, x).whitened;
      const expected = (above - below) / (2 * STEP) / Math.sqrt(curvature);
      expectClose(
        z,
        expected,
        1e-3 + (tolerance / 2) * Math.abs(expected),
        name,
      );
    }
  });

  it("has the mixed derivative with the variance", () => {
    const options = { formula: "binary ~ t + (1 | g)", family: "binomial" };
    const model = fit(rows, options);
    const logLik = withColumn(model, rows, "w");
    const [{ name, estimate, se }] = model.dispersion;
    const slope = (shift) => {
      const moved = { [name]: estimate + shift * se };
      return (logLik(STEP, moved) - logLik(-STEP, moved)) / (2 * STEP);
    };
    const problem = offsetProblem(fitsTo(rows, options).userFit);
    const arena = testArena();
    const mixed = arena.acquire(() => {
      const clustersPtr = arena.integers(problem.clusters.codes);
      const { targetsPtr } = uploadOffsets(arena, problem, clustersPtr);
      return arena.read(targetsPtr + 8 * rows.length, rows.length);
    });
    expectClose(
      Math.abs(
        dot(
          mixed,
          rows.map(({ w }) => w),
        ),
      ),
      Math.abs(slope(STEP) - slope(-STEP)) / (2 * STEP),
      relative(1e-3),
    );
  });

  it("is K'V⁻¹K for crossed factors", () => {
    const { userFit } = fitsTo(rows, {
      formula: "count ~ t + (1 + t | g) + (1 | h)",
      family: "poisson",
    });
    const codes = Int32Array.from(rows, ({ visit }) => visit % 3);
    const x = Float64Array.from(rows, (row) => row.x);
    const columns = range(3).map((g) =>
      x.map((value, i) => (codes[i] === g ? value : 0)),
    );
    // The fitted predictor becomes an offset, and K takes the place of X.
    const { model, response, theta } = userFit;
    const offsets = linearPredictors(model.fixed, theta);
    const names = ["a", "b", "c"];
    const fixed = {
      ...model.fixed,
      offsets,
      columns,
      names,
      predictorOf: [0, 0, 0],
    };
    const dense = new SparseLikelihood({ ...model, fixed }, response);
    const expected = dense.information([0, 0, 0, ...theta.slice(2)]);
    const { scores } = new SparseLikelihood(model, response).rows(theta);
    const totals = columns.map((column) => dot(column, scores));
    const { whitened, standardised } = unadjusted(userFit, x, {
      count: 3,
      codes,
    });
    expectClose(
      standardised,
      totals.map((total, g) => total / Math.sqrt(expected[g][g])),
      1e-7,
    );
    expectClose(
      dot(whitened.flat(), whitened.flat()),
      quadraticForm(invertPositive(expected), totals),
      1e-7,
    );
  });
});

describe("the score statistic", () => {
  const gain = (rows, options, term) => {
    const formula = `${options.formula} + ${term}`;
    return (
      2 *
      (fit(rows, { ...options, formula }).logLik - fit(rows, options).logLik)
    );
  };

  it("is the likelihood ratio of a Gaussian model with known variances", () => {
    const rows = simulatedRows({ clusters: 40, size: 6 });
    const options = {
      formula: "level ~ x + (1 | g) + (1 | h)",
      hold: {
        "var((Intercept) | g)": 0.7,
        "var((Intercept) | h)": 0.1,
        "var(residual)": 0.4,
      },
    };
    const found = examine("partition-covariate", fitsTo(rows, options), {
      cut: "t=-0.5,0.5",
    });
    expect(found.details.df).toBe(2);
    expectClose(
      found.statistic,
      gain(rows, options, "I(t > -0.5) + I(t > 0.5)"),
      1e-6,
    );
  });

  it("is near the likelihood ratio of a large logistic model", () => {
    const extra = (x1, x2) => 0.4 * x1 * x2;
    const rows = model2b(new Random(3), { clusters: 2000, extra });
    const found = examine("partition-covariate", fitsTo(rows, MODEL_2B), {
      cut: { x1: [0], x2: [0] },
    });
    expectClose(
      found.statistic,
      gain(rows, MODEL_2B, "I(x1 > 0) * I(x2 > 0)"),
      relative(0.02),
    );
  });

  it.each([
    ["binomial", "logit"],
    ["poisson", "log"],
    ["gamma", "log"],
    ["gaussian", "identity"],
  ])("has about its nominal size with 100 clusters: %s", (family, link) => {
    const ids = ["covariate", "probability", "probability-weighted"];
    const RUNS = 1000;
    const found = range(RUNS).map((run) => {
      const rows = model2b(new Random(5, run), { clusters: 100, family });
      const fits = fitsTo(rows, { ...MODEL_2B, family, link });
      return ids.map((id) => examine(`partition-${id}`, fits).p);
    });
    // Three binomial standard errors allow sizes from 0.029 to 0.071 at 5%.
    ids.forEach((id, i) => {
      const pValues = found.map((p) => p[i]);
      expect(pValues.every(Number.isFinite), id).toBe(true);
      for (const level of [0.05, 0.2, 0.5]) {
        const excess = excessRejections(pValues, level);
        // The adjustment for the search is conservative, which shows at high levels.
        const conservative = id.endsWith("weighted") && level > 0.05;
        expect(
          conservative ? excess : Math.abs(excess),
          `${id} ${level}`,
        ).toBeLessThanOrEqual(3);
      }
    });
  });
});
