// The numbers for the plots, against closed forms, direct sums and rejection rates.
import { expect, test } from "vitest";
import { plotDataOf } from "../../src/diagnostics/plot-data/index.js";
import { quantilesOf } from "../../src/diagnostics/plot-data/quantiles.js";
import { estimateOf, fit } from "../../src/fit/fitted-model.js";
import { normalQuantile } from "../../src/numeric/normal.js";
import { Random } from "../../src/numeric/random.js";
import { mean } from "../../src/numeric/vector.js";
import { htmlReport } from "../../src/report/index.js";
import { fixtureData } from "../support/data.js";

const outside = ({ observed, lower, upper }) =>
  observed.filter((value, i) => value < lower[i] || value > upper[i]).length;

const asResiduals = (values) => ({ values, labelOf: String, named: [] });

/** Clusters of 8 rows. `x` and `h` vary within them, and `w` between them. */
function simulated(clusters, responseOf) {
  const random = new Random(5);
  const effects = random.normals(clusters);
  return Array.from({ length: 8 * clusters }, (_, i) => {
    const g = i >> 3;
    const row = { g, x: (i % 8) / 4 - 1, h: "ab"[i % 2], w: (g % 9) / 4 - 1 };
    return { ...row, y: responseOf(row, effects[g], random) };
  });
}

function plotsOf(rows, options, findings = []) {
  const model = fit(rows, { formula: "y ~ x + w + h + (1 | g)", ...options });
  const whole = findings.map((each) => ({ rows: [], levels: [], ...each }));
  return plotDataOf(estimateOf(model), 1, whole);
}

test("the largest of a million normal values is expected at its exact median", () => {
  const random = new Random(1);
  const { expected } = quantilesOf(asResiduals(random.normals(1e6)), random);
  expect(expected.length).toBeLessThanOrEqual(200);
  expect(expected.at(-1)).toBeCloseTo(normalQuantile(0.5 ** 1e-6), 1);
});

test("about one normal sample in twenty leaves the envelope of a QQ plot", () => {
  const random = new Random(2);
  const { lower, upper } = quantilesOf(asResiduals(random.normals(60)), random);
  const leaves = Array.from({ length: 2000 }, () =>
    Number(outside({ observed: random.normals(60).sort(), lower, upper }) > 0),
  );
  expect(mean(leaves)).toBeGreaterThan(0.02);
  expect(mean(leaves)).toBeLessThan(0.1);
});

test("the envelope of only 39 simulated curves is simultaneous too", () => {
  const random = new Random(3);
  const leaves = Array.from({ length: 400 }, () => {
    const simulated = Array.from({ length: 39 }, () => random.normals(60));
    const residuals = { ...asResiduals(random.normals(60)), simulated };
    return Number(outside(quantilesOf(residuals, random)) > 0);
  });
  expect(mean(leaves)).toBeGreaterThan(0.02);
  expect(mean(leaves)).toBeLessThan(0.08);
});

test("the plots hold the model's own residuals, and label its outlier", () => {
  const model = fit(fixtureData("sleepstudy"), {
    formula: "Reaction ~ Days + (Days | Subject)",
  });
  const { quantiles, trends } = plotDataOf(estimateOf(model), 4);
  const residuals = model.residuals({ type: "quantile", seed: 4 });
  residuals
    .toSorted()
    .forEach((value, i) => expect(quantiles.observed[i]).toBeCloseTo(value, 3));
  const days = trends.find(({ variable }) => variable === "Days");
  expect(days.bins).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  expect(days.mean.observed[3]).toBeCloseTo(
    mean(residuals.filter((_, row) => row % 10 === 3)),
    4,
  );
  expect(days.mean.upper[3]).toBeCloseTo(1.96 / Math.sqrt(18), 1);
  expect(days.outliers).toContainEqual(
    expect.objectContaining({ label: "row 57", x: 6 }),
  );
});

test("a rootogram counts every row, and shows extra zeros", () => {
  const rows = simulated(40, (_, b, random) =>
    random.uniform() < 0.2 ? 0 : random.poisson(Math.exp(1.8 + 0.3 * b)),
  );
  const { observed, upper, labels } = plotsOf(rows, {
    family: "poisson",
  }).frequencies;
  expect(labels[0]).toBe("0");
  expect(observed[0]).toBe(rows.filter(({ y }) => y === 0).length);
  expect(observed.reduce((a, b) => a + b)).toBe(320);
  expect(observed[0]).toBeGreaterThan(2 * upper[0]);
});

test.each([
  [{ code: "curvature", term: "x" }, ({ x }, b, e) => 2 * x * x + b + e],
  [{ code: "curvature", term: "w" }, ({ w }, b, e) => 4 * w * w + b + e],
  [
    { code: "interaction", term: "x:h" },
    ({ x, h }, b, e) => (h === "a" ? 2 * x : 0) + b + e,
  ],
  [
    { code: "unequal-variance", term: "x" },
    ({ x }, b, e) => b + Math.exp(x) * e,
  ],
  [
    { code: "variance", term: "w", group: "g" },
    ({ w }, b, e) => 2 * Math.exp(w) * b + e,
  ],
])("the plot of a planted fault leaves its envelope: %j", (finding, truth) => {
  const rows = simulated(180, (row, b, random) =>
    truth(row, b, random.normal()),
  );
  const [{ kind, trends }] = plotsOf(rows, {}, [finding]).faults;
  for (const trend of trends) {
    expect(outside(trend[kind])).toBeGreaterThan(trend.bins.length / 3);
  }
});

test("the size of the numbers and of the report does not grow with the rows", () => {
  const rows = simulated(5000, ({ x }, b, random) => x + b + random.normal());
  const model = fit(rows, { formula: "y ~ x + w + h + (1 | g)" });
  const plots = plotDataOf(estimateOf(model), 1);
  expect(JSON.parse(JSON.stringify(plots))).toEqual(plots);
  expect(JSON.stringify(plots).length).toBeLessThan(80_000);
  const html = htmlReport({ schema: 1, fit: model, contrasts: [], plots });
  expect(html.length).toBeLessThan(400_000);
});
