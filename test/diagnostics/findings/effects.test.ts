import { expect, test } from "vitest";
import { effectProfiles } from "../../../src/diagnostics/findings/effects.js";
import { estimateOf, fit } from "../../../src/fit/fitted-model.js";
import { sum } from "../../../src/numeric/vector.js";
import { expectClose, relative } from "../../support/close.js";
import { measurements, simulateRows } from "../models.js";

const rows = simulateRows({ clusters: 80, size: 5 }, (random) => {
  const [a, b] = [random.gamma(4), random.normal()];
  return (t) => a + b * t + random.normal();
});

function moment({ values, heights }, power) {
  const step = values[1] - values[0];
  return step * sum(values.map((value, k) => value ** power * heights[k]));
}

test.each([
  ["y ~ t + (t | g)", "normal"],
  ["y ~ t + (1 | g)", "mixture:2"],
  ["y ~ t + (1 | g)", "snp:2"],
  ["y ~ t + (t | g)", "snp:1"],
])("%s, %s: each density has the fitted moments", (formula, random) => {
  const model = fit(rows, { formula, random });
  const profiles = effectProfiles(estimateOf(model));
  expect(profiles.map(({ term }) => term)).toEqual(model.random[0].terms);
  profiles.forEach(({ density }, i) => {
    // The tails beyond the plot hold under 1% of the variance.
    expectClose([moment(density, 0), moment(density, 1)], [1, 0], 0.01);
    expectClose(
      moment(density, 2),
      model.random[0].covariance[i][i],
      relative(0.01),
    );
  });
});

test("the predictions of many clusters are thinned, with both ends kept", () => {
  const many = simulateRows({ clusters: 2500, size: 2 }, measurements);
  const model = fit(many, { formula: "y ~ t + (1 | g)" });
  const [{ clusters, predictions }] = effectProfiles(estimateOf(model));
  const [{ estimates }] = model.randomEffects();
  expect([clusters, predictions.length]).toEqual([2500, 1000]);
  expect(predictions[0]).toBe(Math.min(...estimates));
  expect(predictions.at(-1)).toBe(Math.max(...estimates));
});
