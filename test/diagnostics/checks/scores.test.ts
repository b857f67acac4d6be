// The kernel's scores against dense matrices and closed forms.
import { describe, expect, test } from "vitest";
import {
  measureAtEstimates,
  measureWithoutRefit,
  standardisedResiduals,
} from "../../../src/diagnostics/checks/measure.js";
import { selectChecks } from "../../../src/diagnostics/checks/selection.js";
import { summarise } from "../../../src/fit/summary.js";
import { estimateOf, fit } from "../../../src/fit/fitted-model.js";
import {
  apply,
  invertPositive,
  quadraticForm,
  tabulate,
} from "../../../src/numeric/matrix.js";
import { Random } from "../../../src/numeric/random.js";
import { dot, mean, range, sum } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";
import { itIf } from "../../support/applicable.js";

const random = new Random(1);
const [ofG, ofH] = [random.normals(9), random.normals(5)];
const rows = range(54).map((i) => {
  const [g, h, x] = [Math.floor(i / 6), i % 5, random.normal()];
  const eta = 0.5 * x + ofG[g] + 0.7 * ofH[h];
  const count = random.poisson(Math.exp(0.5 + 0.6 * eta));
  return { g, h, x, j: i % 6, y: eta + random.normal(), count };
});
const column = (make) => Float64Array.from(rows, make);
const factorOf = (code) => {
  const codes = Int32Array.from(rows, code);
  return { codes, levels: range(Math.max(...codes) + 1).map(String) };
};
const SQUARE = column(({ x }) => x * x);
const PREVIOUS = Int32Array.from(rows, ({ j }, i) => (j === 0 ? -1 : i - 1));

function scoresOf(model, scores) {
  const estimate = estimateOf(model);
  return measureAtEstimates(estimate.model, scores)(estimate).scores;
}

const varianceOf = ({ random }, name) =>
  random.find(({ group }) => group === name)?.covariance[0][0] ?? 0;

/** Each value over the root mean square of the others. */
const studentised = (values) =>
  values.map(
    (z) => z / Math.sqrt((dot(values, values) - z * z) / (values.length - 1)),
  );

describe.each([
  ["crossed factors", { formula: "y ~ x + (1 | g) + (1 | h)" }],
  ["REML", { formula: "y ~ x + (1 | g)", method: "reml" }],
  [
    "a singular fit",
    {
      formula: "y ~ x + (1 | g) + (1 | h)",
      hold: { "var((Intercept) | h)": 0 },
    },
  ],
  ["correlated errors", { formula: "y ~ x + (1 | g)", correlation: "ar1" }],
  [
    "a nonlinear formula",
    { formula: "y ~ a + b * x", start: "a=0,b=1", param: "a ~ 1 + (1 | g)" },
  ],
])("a normal response with %s", (_, options) => {
  const model = fit(rows, options);
  const result = summarise(estimateOf(model));
  const { variance, ar1 = 0 } = result.residual;
  const precision = invertPositive(
    tabulate(rows.length, rows.length, (i, k) => {
      const [sameG, sameH] = ["g", "h"].map(
        (by) => rows[i][by] === rows[k][by],
      );
      const error = variance * ar1 ** Math.abs(i - k);
      return (
        sameG * (varianceOf(result, "g") + error) +
        sameH * varianceOf(result, "h")
      );
    }),
  );
  const [a, b] = result.fixed.map(({ estimate }) => estimate);
  const slopes = apply(
    precision,
    column(({ x, y }) => y - a - b * x),
  );
  const sumOver = (values) => ({
    score: dot(values, slopes),
    variance: quadraticForm(precision, [...values]),
  });
  const z = ({ score, variance }) => score / Math.sqrt(variance);
  const byLevel = ({ levels, codes }, values = column(() => 1)) =>
    levels.map((_, level) =>
      sumOver(values.map((c, i) => c * (codes[i] === level))),
    );

  test("a coefficient's score is c'V⁻¹r over its SD", () => {
    const score = { kind: "coefficient", column: () => SQUARE, target: 0 };
    expectClose(scoresOf(model, [score]), [z(sumOver(SQUARE))], 1e-6);
  });

  test.each([
    ["a factor of the model", ({ g }) => g],
    ["a coarser one", ({ g }) => g % 3],
    // With correlated errors, Lin's score needs levels that hold whole series.
    ...(options.correlation ? [] : [["a crossed one", ({ j }) => j]]),
  ])("a variance component over %s has Lin's score", (_, code) => {
    const by = factorOf(code);
    const sums = byLevel(by, SQUARE);
    const expected =
      sum(sums.map(({ score, variance }) => score ** 2 - variance)) /
      Math.sqrt(2 * sum(sums.map(({ variance }) => variance ** 2)));
    const score = {
      kind: "variance-component",
      column: () => SQUARE,
      target: 0,
      by,
    };
    expectClose(scoresOf(model, [score]), [expected], 1e-6);
  });

  test("the levels' residuals are their standardised scores", () => {
    const estimate = estimateOf(model);
    estimate.model.random.effects.forEach(({ group }, effect) => {
      const expected = byLevel(factorOf((row) => row[group])).map(z);
      expectClose(
        standardisedResiduals(estimate, { effect }),
        studentised(expected),
        1e-4,
      );
    });
  });

  itIf(!options.correlation)(
    "the rows' residuals are those of leaving each out",
    () => {
      const expected = slopes.map(
        (slope, i) => slope / Math.sqrt(precision[i][i]),
      );
      expectClose(
        standardisedResiduals(estimateOf(model), "rows"),
        studentised(expected),
        1e-6,
      );
    },
  );

  itIf(result.random.length === 1 && !options.correlation)(
    "the serial score is centred by V⁻¹",
    () => {
      const later = range(rows.length).filter((i) => PREVIOUS[i] >= 0);
      const terms = later.map(
        (i) => slopes[i] * slopes[i - 1] - precision[i][i - 1],
      );
      const expected = (variance * sum(terms)) / Math.sqrt(later.length);
      expectClose(
        scoresOf(model, [{ kind: "serial", previous: PREVIOUS }]),
        [expected],
        1e-6,
      );
    },
  );

  test("without a refit, no score depends on the fixed effects", () => {
    const { model: built, theta, covariance, response } = estimateOf(model);
    const { scores } = selectChecks(built, theta, [
      "slope",
      "shape",
      "curvature",
      "skewness",
    ]);
    const measure = measureWithoutRefit(built, scores, theta, covariance);
    const shifted = response.map((y, i) => y + 0.3 - 0.1 * rows[i].x);
    const tolerance = (score) => 0.02 * (1 + Math.abs(score));
    expectClose(measure(shifted).scores, measure(response).scores, tolerance);
  });
});

describe("counts", () => {
  const model = fit(rows, {
    formula: "count ~ x + (1 | g)",
    family: "poisson",
  });
  const result = summarise(estimateOf(model));
  const [a, b] = result.fixed.map(({ estimate }) => estimate);
  const variance = varianceOf(result, "g");
  const meanAt = ({ x }, effect) => Math.exp(a + b * x + effect);
  const peers = (row) => rows.filter(({ g }) => g === row.g);
  const atMode = rows.map((row) => {
    const total = (effect) =>
      sum(peers(row).map((each) => meanAt(each, effect)));
    const counts = sum(peers(row).map(({ count }) => count));
    let effect = 0;
    for (let step = 0; step < 50; step++) {
      effect +=
        (counts - total(effect) - effect / variance) /
        (total(effect) + 1 / variance);
    }
    const mu = meanAt(row, effect);
    return { y: row.count, mu, h: mu / (total(effect) + 1 / variance) };
  });

  test("the score for overdispersion is Dean's, with leverages", () => {
    const typical = mean(atMode.map(({ mu }) => mu));
    const weights = atMode.map(({ mu, h }) => (1 - h) / (mu + typical));
    const scores = atMode.map(({ y, mu, h }) => (y - mu) ** 2 / (1 - h) - mu);
    const variances = atMode.map(
      ({ mu }, i) => weights[i] ** 2 * (mu + 2 * mu * mu),
    );
    const expected = dot(weights, scores) / Math.sqrt(sum(variances));
    expectClose(scoresOf(model, [{ kind: "dispersion" }]), [expected], 1e-3);
  });

  test("the large residuals are near the deviance residuals", () => {
    const found = standardisedResiduals(estimateOf(model), "rows");
    const expected = studentised(
      atMode.map(({ y, mu, h }) => {
        const deviance = 2 * ((y && y * Math.log(y / mu)) - y + mu);
        return Math.sign(y - mu) * Math.sqrt(deviance / (1 - h));
      }),
    );
    // The best log density of a count is approximate, above all that of a 0.
    const large = (_, i) => rows[i].count > 0 && Math.abs(expected[i]) > 1;
    expectClose(
      found.filter(large),
      expected.filter(large),
      (r) => 0.02 + 0.15 * Math.abs(r),
    );
  });

  test("the score for zeros is near that from exact chances given the other rows", () => {
    const grid = range(161).map((k) => (k / 10 - 8) * Math.sqrt(variance));
    const chances = rows.map((row) => {
      const others = peers(row).filter((each) => each !== row);
      const weights = grid.map((effect) => {
        const logs = others.map(
          (each) => each.count * effect - meanAt(each, effect),
        );
        return Math.exp(sum(logs) - effect ** 2 / (2 * variance));
      });
      return (
        dot(
          weights,
          grid.map((effect) => Math.exp(-meanAt(row, effect))),
        ) / sum(weights)
      );
    });
    const score = sum(
      chances.map((p, i) => ((rows[i].count === 0) - p) / (p + 0.02)),
    );
    const variances = chances.map((p) => (p * (1 - p)) / (p + 0.02) ** 2);
    const expected = score / Math.sqrt(sum(variances) + 0.02 ** -2);
    expectClose(scoresOf(model, [{ kind: "zeros" }]), [expected], 0.05);
    expect(Math.abs(expected)).toBeGreaterThan(0.05);
  });
});
