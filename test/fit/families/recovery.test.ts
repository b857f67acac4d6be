// Simulating from a fit, and what a fit predicts.
import { describe, expect, it } from "vitest";
import { estimate } from "../../../src/fit/estimate.js";
import { estimateOf } from "../../../src/fit/fitted-model.js";
import { parametersOf } from "../../../src/fit/result.js";
import { summarise } from "../../../src/fit/summary.js";
import { fit } from "../../../src/index.js";
import {
  mean,
  range,
  standardDeviation,
  sum,
} from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";
import { pluck, ROW_MODELS, simulatedRows, valuesOf } from "../support.js";

const rows = simulatedRows({ clusters: 100, size: 10 });

describe.each([
  ...ROW_MODELS,
  ["level", { correlation: "ar1(time)", dispersion: "~ x" }],
])("%s with %o", (response, options) => {
  const fitted = () =>
    fit(rows, {
      ...options,
      formula: `${response} ~ t + x + (1 | g)`,
      points: 1,
    });

  it("is recovered from its own simulation", () => {
    const model = fitted();
    const refit = summarise(
      estimate(estimateOf(model).model, model.simulate({ seed: 1 })),
    );
    const truth = valuesOf(model);
    expect(refit.converged).toBe(true);
    const determined = parametersOf(refit).filter(({ se }) => se !== null);
    expect(determined.length).toBeGreaterThan(3);
    for (const { name, estimate, se } of determined) {
      const known = parametersOf(model).find((each) => each.name === name);
      expectClose(
        estimate,
        truth[name],
        4 * Math.max(se, known.se ?? Infinity),
        name,
      );
    }
  });

  it("predicts the mean of its simulations, on its own rows and on new ones", () => {
    const model = fitted();
    const { trials } = estimateOf(model).model.response;
    const totals = range(60).map((seed) =>
      sum(model.simulate({ seed }).map((y, row) => y / trials[row])),
    );
    const predicted = model.predict(undefined, { type: "marginal" });
    expectClose(
      mean(totals),
      sum(predicted),
      (4 * standardDeviation(totals)) / Math.sqrt(60),
    );
    for (const type of ["marginal", "conditional", "fixed"]) {
      const own = model.predict(undefined, { type }).slice(0, 25);
      expectClose(model.predict(rows.slice(0, 25), { type }), own, 1e-6, type);
    }
  });
});

describe("an ordinal model", () => {
  const labels = ["none", "mild", "marked", "severe"];
  const labelled = rows.map((row) => ({ ...row, grade: labels[row.rating] }));
  const left = `ordered(grade, levels = c(${labels.map((label) => `"${label}"`)}))`;
  const model = fit(labelled, {
    formula: `${left} ~ t + (1 | g)`,
    family: "ordinal",
  });

  it("has thresholds in place of an intercept", () => {
    expect(pluck(model.fixed, "name")).toEqual(["t"]);
    expect(pluck(model.thresholds, "name")).toEqual([
      "none|mild",
      "mild|marked",
      "marked|severe",
    ]);
    expect(pluck(model.intervals(), "name").toSorted()).toEqual(
      model.covariance().names.toSorted(),
    );
  });

  it("predicts each category's chance from those thresholds", () => {
    const data = { t: [0.5] };
    const [eta] = model.predict(data, { type: "fixed", scale: "link" });
    expectClose(eta, 0.5 * model.fixed[0].estimate, 1e-12);
    const upTo = [
      0,
      ...model.thresholds.map(
        ({ estimate }) => 1 / (1 + Math.exp(eta - estimate)),
      ),
      1,
    ];
    const chances = labels.map(
      (category) => model.predict(data, { type: "fixed", category })[0],
    );
    expectClose(
      chances,
      labels.map((_, i) => upTo[i + 1] - upTo[i]),
      1e-12,
    );
    expect(() =>
      model.predict(data, { type: "fixed", category: "bad" }),
    ).toThrow(/none, mild/);
  });

  it("of two categories is the binomial model", () => {
    const formula = "binary ~ t + (1 | g)";
    const [ordinal, binomial] = ["ordinal", "binomial"].map((family) =>
      fit(rows, { formula, family }),
    );
    expectClose(ordinal.logLik, binomial.logLik, 2e-4);
    expectClose(
      ordinal.thresholds[0].estimate,
      -binomial.fixed[0].estimate,
      1e-3,
    );
    expectClose(ordinal.thresholds[0].se, binomial.fixed[0].se, 1e-3);
  });
});
