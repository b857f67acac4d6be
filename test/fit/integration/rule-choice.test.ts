// Fits against the likelihood as it is defined.
import { describe, expect, it } from "vitest";
import { fit } from "../../../src/index.js";
import { expectClose } from "../../support/close.js";
import { exampleData, TOENAIL } from "../../support/data.js";
import { directLogLik, expectTrueMaximum } from "../direct.js";
import { FAMILIES, GROWTH, rowsOf, simulatedRows } from "../support.js";

const rows = simulatedRows({ clusters: 24, size: 8 });
const sloped = simulatedRows({ clusters: 16, size: 24, slopes: 1, seed: 3 });

describe("the default fit is the maximum of the true likelihood", () => {
  it.each(FAMILIES)("for %s, %s with the %s link", (response, family, link) => {
    const formula = `${response} ~ t + (1 | g)`;
    expectTrueMaximum(fit(rows, { formula, family, link }), rows);
  });

  it.each([
    { random: "t:3" },
    { random: "t:30" },
    { random: "snp:1" },
    { random: "snp:2" },
    { random: "mixture:2" },
    { randomVariance: "~ w" },
    { randomVariance: "~ w", random: "t:5" },
    { hold: { t: 0.2, "var((Intercept) | g)": 0.3 } },
  ])("for counts with %o", (options) => {
    const formula = "count ~ t + (1 | g)";
    const model = fit(rows, { formula, family: "poisson", ...options });
    expectTrueMaximum(model, rows, { lattice: [0.25, 30] });
  });

  it.each([
    { random: "snp:2" },
    { random: "t:4" },
    { variance: "power" },
    { correlation: "ar1" },
    { variance: "power", correlation: "ar1", random: "mixture:2" },
  ])("for a linear model with %o", (options) => {
    const model = fit(rows, { formula: "level ~ t + (1 | g)", ...options });
    expectTrueMaximum(model, rows, { lattice: [0.5, 12] });
  });

  // Of 56 searches from a grid of angles, five end this high and none higher.
  it("for the toenail data with an SNP law, among many peaks", () => {
    const toenail = rowsOf(exampleData("toenail"));
    const model = fit(toenail, { ...TOENAIL, random: "snp:2" });
    expect(model.logLik).toBeGreaterThan(-611.53);
    expectClose(model.logLik, directLogLik(model, toenail), 1e-4);
  });

  it("for a curve whose error variance depends on the random effect", () => {
    const options = { ...GROWTH, variance: "power", correlation: "ar1" };
    expectTrueMaximum(fit(rows, options), rows, {
      curve: ({ top, middle, rate }, { t }) =>
        top / (1 + Math.exp(middle - rate * t)),
      lattice: [0.5, 12],
    });
  });
});

describe("auto keeps its tolerance", () => {
  const toenail = rowsOf(exampleData("toenail"));

  it.each(["logit", "probit", "cloglog"])(
    "on the toenail data, whose variance is large, with the %s link",
    (link) => {
      const model = fit(toenail, { ...TOENAIL, link });
      expectClose(model.logLik, directLogLik(model, toenail), 1e-4);
    },
  );

  it("under a mixture in two dimensions", () => {
    const model = fit(sloped, {
      formula: "count ~ t + x + (t | g)",
      family: "poisson",
      random: "mixture:2",
    });
    expectClose(model.logLik, directLogLik(model, sloped), 1e-3);
  });

  describe.each([
    ["binary", "binomial"],
    ["count", "poisson"],
  ])("for the %s response", (response, family) => {
    it.each([
      [1e-4, "0 + t"],
      [1e-3, "t"],
      [1e-3, "t", "t:4"],
      [1e-2, "t + x"],
      [5e-2, "t + x + u"],
      [0.25, "t + x + u + v"],
    ])("of %f for (%s || g) %s", (tolerance, terms, random = "normal") => {
      const formula = `${response} ~ t + x + (${terms} || g)`;
      const model = fit(sloped, { formula, family, random });
      expect(model).toMatchObject({ notes: [], integration: { tolerance } });
      expect(model.integration.error).toBeLessThanOrEqual(tolerance);
      const lattice = random === "t:4" ? [0.8, 40] : undefined;
      const exact = directLogLik(model, sloped, { lattice });
      expectClose(model.logLik, exact, tolerance);
    });
  });
});
