// Published analyses. The values come from a separate implementation with
// dense-grid integration, and those of the salamanders from glmmTMB.
import { describe, expect, it } from "vitest";
import { refit } from "../../src/fit/estimate.js";
import { estimateOf } from "../../src/fit/fitted-model.js";
import { parametersOf } from "../../src/fit/result.js";
import { fit } from "../../src/index.js";
import { coarsenModel, coarsenResponse } from "../../src/model/variants.js";
import { expectClose, relative } from "../support/close.js";
import {
  describeWithReference,
  exampleData,
  referenceData,
  TOENAIL,
} from "../support/data.js";
import { pluck, SOYBEAN, valuesOf } from "./support.js";

describe("toenail", () => {
  const data = exampleData("toenail");

  it("has the known estimates and both kinds of standard error", () => {
    const model = fit(data, TOENAIL);
    const expected = {
      estimate: [-1.63073, -0.11461, -0.40431, -0.16135, 16.1313],
      se: [0.43561, 0.58544, 0.04598, 0.07187, 3.0642],
      robustSe: [0.46624, 0.66305, 0.07474, 0.13701, 4.0385],
    };
    const lastDigit = (value) => (value > 3 ? 1.5e-4 : 1.5e-5);
    for (const [key, values] of Object.entries(expected)) {
      expectClose(pluck(parametersOf(model), key), values, lastDigit, key);
    }
    expectClose(-2 * model.logLik, 1247.81487, 2e-4);
    expectClose([model.aic, model.bic], [1257.815, 1285.584], 1e-3);
    expect(model).toMatchObject({
      converged: true,
      singular: false,
      observations: 1908,
      clusters: 294,
      notes: [],
      integration: { tolerance: 1e-4 },
    });
    expect(model.integration.error).toBeLessThan(1e-4);
  });

  it.each([
    [1, 1252.602, 1e-3],
    [5, 1257.0585, 1e-4],
    [10, 1248.1662, 1e-4],
    [15, 1247.4401, 1e-4],
    [25, 1247.8516, 1e-4],
    [50, 1247.8145, 1e-4],
  ])("with %i adaptive nodes has -2 log L = %f", (points, deviance, digit) => {
    const model = fit(data, { ...TOENAIL, points });
    expect(model.converged).toBe(true);
    expectClose(-2 * model.logLik, deviance, 1.5 * digit);
  });

  it("reaches the highest peak of a three-component mixture", () => {
    const model = fit(data, { ...TOENAIL, random: "mixture:3" });
    const { components } = model.law;
    expect(model.converged).toBe(true);
    expectClose(-2 * model.logLik, 1217.612, 1e-3);
    expectClose(
      pluck(model.fixed, "estimate"),
      [-1.247, 0.405, -0.392, -0.155],
      1.5e-3,
    );
    expectClose(pluck(components, "weight"), [0.603, 0.351, 0.046], 1.5e-3);
    expectClose(components[0].covariance, [[0.23]], 0.015);
  });
});

describeWithReference("salamander", () => {
  it("has glmmTMB's estimates for crossed factors", () => {
    const model = fit(referenceData("salamander"), {
      formula: "Mate ~ 0 + Cross + (1 | Female) + (1 | Male)",
      family: "binomial",
    });
    expectClose(
      [...pluck(parametersOf(model), "estimate"), model.logLik],
      [1.0082, 0.3062, -1.896, 0.9904, 1.1744, 1.041, -209.2766],
      1e-3,
    );
    expect(model.converged).toBe(true);
  });
});

describe("soybean", () => {
  const data = exampleData("soybean");
  const inTableOrder = (model) =>
    [
      ...["Asym", "xmid", "rate", "var(residual)", "var(Asym | Plot)"],
      ...["power(residual)", "ar1(residual)"],
    ].map((name) => valuesOf(model)[name]);
  const corners = [0.5, 1.5].flatMap((a) =>
    [0.5, 1.5].flatMap((b) => [0.5, 1.5].map((c) => [a, b, c])),
  );

  it.each([[1, 1, 1], ...corners])(
    "reaches the known optimum from %f, %f and %f times its values",
    (a, b, c) => {
      const start = { Asym: 17.6 * a, xmid: 5.2 * b, rate: -1.33 * c };
      const model = fit(data, { ...SOYBEAN, start });
      expect(model).toMatchObject({ converged: true, notes: [] });
      expectClose(model.logLik, -373.13, 0.005);
      expectClose(
        inTableOrder(model),
        [17.589, 5.1923, -1.3266, 0.0612, 19.375, 0.9345, 0.2315],
        relative(0.005),
      );
    },
  );

  it("has the known likelihood of the averages of pairs", () => {
    const observed = estimateOf(fit(data, SOYBEAN));
    const { codes } = data.factor("Plot");
    // A plot's rows are adjacent, and an odd last one joins the pair before it.
    const subgroups = Float64Array.from(codes, (plot, row) => {
      const first = codes.indexOf(plot);
      const pairs = (codes.lastIndexOf(plot) + 1 - first) >> 1;
      return Math.min((row - first) >> 1, pairs - 1);
    });
    const coarsening = { kind: "average", subgroups };
    const { logLik } = refit(
      observed,
      coarsenResponse(observed.model, coarsening, observed.response),
      coarsenModel(observed.model, coarsening),
    );
    expectClose(logLik, -182.578, 0.005);
  });

  it("has a small low component in a mixture of two normals", () => {
    const model = fit(data, { ...SOYBEAN, random: "mixture:2" });
    const [{ weight, mean }] = model.law.components;
    expectClose(model.logLik, -367.36, 0.005);
    expectClose(
      [...inTableOrder(model), weight, ...mean],
      [17.466, 5.1892, -1.3249, 0.0627, 4.073, 0.9233, 0.2232, 0.178, -7.65],
      relative(0.005),
    );
  });
});
