// Residuals, against R and against their distribution under a true model.
import { describe, expect, it } from "vitest";
import { estimateOf } from "../../../src/fit/fitted-model.js";
import { refit } from "../../../src/fit/estimate.js";
import { residualsOf } from "../../../src/fit/inference/residuals.js";
import { fit } from "../../../src/index.js";
import { normalCdf } from "../../../src/numeric/normal.js";
import { dot, maximum, range } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";
import { exampleData, fixtureData, TOENAIL } from "../../support/data.js";
import FROM_R from "../fixtures/residuals.json";
import { FAMILIES, GROWTH, ROW_MODELS, simulatedRows } from "../support.js";

const QUANTILE = { type: "quantile" };

describe("response and Pearson residuals", () => {
  it.each([
    ["sleepstudy", { formula: "Reaction ~ Days + (Days | Subject)" }],
    ["penicillin", { formula: "diameter ~ 1 + (1 | plate) + (1 | sample)" }],
    [
      "cbpp",
      {
        formula:
          "cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)",
        family: "binomial",
      },
    ],
    ["epil", { formula: "y ~ lbase + trt + (1 | subject)", family: "nbinom2" }],
  ])("agree with R on %s", (name, options) => {
    const model = fit(fixtureData(name), { ...options, points: 1 });
    for (const [type, expected] of Object.entries(FROM_R[name])) {
      const residuals = model.residuals({ type }).slice(0, expected.length);
      expectClose(residuals, expected, 1e-3 * Math.hypot(...expected), type);
    }
  });
});

/** Kolmogorov's statistic, and the z-values of the variance and of the lag-1 correlation. */
function expectStandardNormal(residuals) {
  const n = residuals.length;
  const gaps = residuals
    .toSorted()
    .map((value, i) => Math.abs(normalCdf(value) - (i + 0.5) / n));
  expect(maximum(gaps) * Math.sqrt(n)).toBeLessThan(1.95);
  expectClose(dot(residuals, residuals) / n, 1, 3.5 * Math.sqrt(2 / n));
  const lagged = dot(residuals.subarray(1), residuals.subarray(0, -1));
  expectClose(lagged / n, 0, 3.5 / Math.sqrt(n));
}

function underTrueModel(model, seed = 1) {
  const refitted = refit(estimateOf(model), model.simulate({ seed }));
  return residualsOf(refitted, { ...QUANTILE, seed });
}

describe("quantile residuals of a true model are standard normal", () => {
  // In clusters this small, predicted effects would take a third of the variance.
  const rows = simulatedRows({ clusters: 250, size: 4, slopes: 0.4 });

  it.each([
    ...FAMILIES.filter(([, , link]) => link !== "inverse").map(
      ([response, family, link]) => [response, { family, link }],
    ),
    ...ROW_MODELS,
    ["level", { correlation: "ar1(time)" }],
    ["level", { method: "reml" }],
    ["level", { random: "mixture:2" }],
    ["count", { family: "poisson", randomVariance: "~ w" }],
  ])("for %s with %j", (response, options) => {
    const formula = `${response} ~ t + (1 | g)`;
    expectStandardNormal(underTrueModel(fit(rows, { formula, ...options })));
  });

  it.each([
    ["level ~ t + (t | g)", "gaussian"],
    ["count ~ t + (t | g)", "poisson"],
    ["level ~ t + (1 | w/g)", "gaussian"],
  ])("for %s", (formula, family) => {
    expectStandardNormal(underTrueModel(fit(rows, { formula, family })));
  });

  it("for a nonlinear mean whose errors grow with it", () => {
    const options = { ...GROWTH, variance: "power" };
    expectStandardNormal(underTrueModel(fit(rows, options)));
  });

  it("for binary rows with a random-effect SD of 4", () => {
    const model = fit(exampleData("toenail"), TOENAIL);
    const pooled = range(5).flatMap((seed) => [...underTrueModel(model, seed)]);
    expectStandardNormal(Float64Array.from(pooled));
  });
});

describe("quantile residuals", () => {
  const rows = simulatedRows({ clusters: 100, size: 8 });
  const model = fit(rows, {
    formula: "clumped ~ t + (1 | g)",
    family: "poisson",
  });

  it("show overdispersion", () => {
    const residuals = model.residuals(QUANTILE);
    expect(dot(residuals, residuals) / residuals.length).toBeGreaterThan(1.5);
  });

  it("follow the seed", () => {
    const [a, b, c] = [1, 1, 2].map((seed) =>
      model.residuals({ ...QUANTILE, seed }),
    );
    expect(a).toEqual(b);
    expect(a).not.toEqual(c);
  });

  it("refuse an unknown type", () => {
    expect(() => model.residuals({ type: "deviance" })).toThrow(/pearson/);
  });
});
