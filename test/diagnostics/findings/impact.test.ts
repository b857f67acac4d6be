import { expect, test } from "vitest";
import {
  impactOf,
  robustImpactOf,
} from "../../../src/diagnostics/findings/impact.js";
import { aicChangeOf } from "../../../src/diagnostics/findings/stage.js";
import { estimateOf, fit } from "../../../src/fit/fitted-model.js";
import { mean, rootMeanSquare, sum } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";
import { fixtureData } from "../../support/data.js";
import { measurements, simulateRows } from "../models.js";

const sleep = fixtureData("sleepstudy");
const sleepFit = (formula, options) =>
  estimateOf(fit(sleep, { formula, ...options }));
const INTERCEPT = "Reaction ~ Days + (1 | Subject)";

test("a random slope nearly doubles the standard error of Days", () => {
  const [before, after] = [INTERCEPT, "Reaction ~ Days + (Days | Subject)"].map(
    (formula) => sleepFit(formula),
  );
  const impact = impactOf(before, after, []);
  // lme4, by maximum likelihood: 0.8017 and 1.5022, and AICs of 1802.1 and 1763.9.
  expectClose(impact.seRatio, 1.5022 / 0.8017, 1e-3);
  expectClose(impact.shift, 0, 1e-4);
  expectClose(aicChangeOf(before, after), -38.14, 0.01);
  expect(impact).toMatchObject({ matters: true, flipped: [] });
  expect(impact.message).toMatch(
    /^The standard error of Days nearly doubles, from 0\.80 to 1\.50\./,
  );
});

test("a fit does not differ from itself", () => {
  const same = sleepFit(INTERCEPT);
  const impact = impactOf(same, same, ["7 * Days"]);
  expect(impact).toMatchObject({ shift: 0, seRatio: 1, matters: false });
  expect(impact.estimates.map(({ name }) => name)).toEqual([
    "Days",
    "7 * Days",
  ]);
  expect(impact.message).toMatch(/^The conclusions stand/);
});

test("a test that changes its conclusion is named, with its p-values", () => {
  const rows = simulateRows({ clusters: 30, size: 8, seed: 3 }, (random) => {
    const [a, b] = [random.normal(), 2 * random.normal()];
    return (t) => a + b * t + 0.3 * random.normal();
  });
  const trend =
    sum(rows.map(({ t, y }) => t * y)) / sum(rows.map(({ t }) => t * t));
  const data = rows.map((row) => ({
    ...row,
    y: row.y + (0.5 - trend) * row.t,
  }));
  const [before, after] = ["1", "t"].map((effects) =>
    estimateOf(fit(data, { formula: `y ~ t + (${effects} | g)` })),
  );
  const impact = impactOf(before, after, []);
  expect(impact.flipped).toEqual(["t"]);
  expect(impact.message).toMatch(/t is no longer significant \(p goes from/);
});

test("a new term's variables are compared by the predictions", () => {
  const rows = simulateRows({ clusters: 20, size: 6 }, measurements).map(
    (row) => ({ ...row, y: row.y + row.t ** 2 }),
  );
  const [before, after] = ["", " + I(t^2)"].map((more) =>
    fit(rows, { formula: `y ~ x + t${more} + (1 | g)` }),
  );
  const impact = impactOf(
    estimateOf(before),
    estimateOf(after),
    [],
    ["I(t^2)"],
  );
  expect(impact.estimates.map(({ name }) => name)).toEqual(["x"]);

  const { matrix } = before.covariance();
  const [earlier, later] = [before, after].map((model) =>
    model.predict(undefined, { type: "fixed" }),
  );
  const shifts = rows.map(({ x, t }, row) => {
    const columns = [1, x, t];
    const variance = sum(
      columns.flatMap((a, i) => columns.map((b, j) => a * b * matrix[i][j])),
    );
    return (later[row] - earlier[row]) / Math.sqrt(variance);
  });
  expectClose(impact.predictions.shift, rootMeanSquare(shifts), 1e-6);
});

test("log(y) is compared on the scale of y", () => {
  const before = sleepFit(INTERCEPT);
  const after = sleepFit("log(Reaction) ~ Days + (1 | Subject)");
  // A change of units must move both densities alike.
  const [inSeconds, logSeconds] = [
    "I(Reaction / 1000)",
    "log(Reaction / 1000)",
  ].map((left) => sleepFit(`${left} ~ Days + (1 | Subject)`));
  const change = aicChangeOf(before, after);
  expectClose(aicChangeOf(inSeconds, logSeconds), change, 1e-5);
  const logs = sleep.numbers("Reaction").map(Math.log);
  expectClose(
    change,
    2 * (before.logLik - after.logLik + 180 * mean(logs)),
    1e-8,
  );

  const impact = impactOf(before, after, []);
  expect(impact.estimates).toEqual([]);
  expect(impact.predictions.shift).toBeLessThan(0.5);
});

test("robust standard errors are set beside the model's", () => {
  const model = fit(sleep, { formula: INTERCEPT });
  const { se, robustSe } = model.fixed[1];
  expectClose(
    robustImpactOf(estimateOf(model), []).seRatio,
    robustSe / se,
    1e-6,
  );
});
