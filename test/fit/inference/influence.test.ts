// The influence of each level, against fits to the data without it.
import { describe, expect, it } from "vitest";
import { fit } from "../../../src/index.js";
import { norm, standardDeviation } from "../../../src/numeric/vector.js";
import { expectClose, relative } from "../../support/close.js";
import { codesOf, GROWTH, pluck, simulatedRows, valuesOf } from "../support.js";

const rows = simulatedRows({ clusters: 20, size: 7, slopes: 0.3 }).map(
  (row) => ({
    ...row,
    site: row.g % 5,
  }),
);

function changesWithout(model, options, group, level, data = rows) {
  const smaller = fit(
    data.filter((row) => `${row[group]}` !== level),
    options,
  );
  return smaller.fixed.map(
    ({ estimate }, j) => estimate - model.fixed[j].estimate,
  );
}

/** The error of the steps, as a share of the true changes, both in standard errors. */
function relativeError(model, options, { group, levels }) {
  const inErrors = (changes) => changes.map((x, j) => x / model.fixed[j].se);
  const stepped = levels.filter(({ refitted }) => !refitted);
  const exact = stepped.flatMap(({ name }) =>
    inErrors(changesWithout(model, options, group, name)),
  );
  const steps = stepped.flatMap(({ changes }) => inErrors(changes));
  return norm(steps.map((x, i) => x - exact[i])) / norm(exact);
}

describe("with the variances held, one step is exact", () => {
  it.each([
    ["(t | g)", { weights: "weight" }],
    ["(1 | g)", { correlation: "ar1(time)", dispersion: "~ t" }],
    ["(1 | site) + (1 | g)", {}],
    ["(1 | site) + (1 | g)", { correlation: "ar1" }],
  ])("%s %j", (random, extra) => {
    const free = { formula: `level ~ w + t + x + ${random}`, ...extra };
    const estimated = fit(rows, free);
    const values = valuesOf(estimated);
    const names = pluck(estimated.dispersion, "name");
    const options = {
      ...free,
      hold: Object.fromEntries(names.map((x) => [x, values[x]])),
    };
    const model = fit(rows, options);
    for (const influence of model.inference().influence) {
      expect(relativeError(model, options, influence)).toBeLessThan(1e-5);
    }
  });
});

it.each([
  [{ formula: "level ~ w + t + x + (t | g)", method: "reml" }],
  [{ formula: "level ~ t + x + (1 | g) + (1 | h)" }],
  [{ formula: "binary ~ w + t + (1 | g)", family: "binomial" }],
  [{ formula: "count ~ t + x + (1 | g) + (1 | h)", family: "poisson" }],
  [{ formula: "rating ~ w + t + (1 | g)", family: "ordinal" }],
  [GROWTH],
])("one step is near the refit: %j", (options) => {
  const model = fit(rows, options);
  for (const influence of model.inference().influence) {
    expect(relativeError(model, options, influence)).toBeLessThan(0.3);
  }
});

it("gives Cook's distance and the jackknife by their definitions", () => {
  const options = { formula: "level ~ w + (1 | g)", method: "reml" };
  const model = fit(rows, options);
  const { influence, coefficients } = model.inference();
  const [{ levels }] = influence;
  const exact = levels.map(({ name }) =>
    changesWithout(model, options, "g", name),
  );
  expect(levels[0].refitted).toBe(true);
  expectClose(levels[0].changes, exact[0], 1e-6);

  const [[a, b], [, d]] = model.covariance().matrix;
  const [x, y] = exact[0];
  const distance =
    (d * x * x - 2 * b * x * y + a * y * y) / (a * d - b * b) / 2;
  expectClose(levels[0].cooksDistance, distance, relative(1e-4));
  const jackknife = standardDeviation(pluck(exact, 1)) * Math.sqrt(19);
  expectClose(coefficients[1].jackknifeSe, jackknife, relative(0.005));
});

it.each([
  [{ formula: "y ~ t + x + (t | g)", method: "reml" }],
  [{ formula: "y > 0 ~ t + x + (1 | g)", family: "binomial" }],
])("refits larger data exactly, from the whole fit: %j", (options) => {
  const many = simulatedRows({ clusters: 12, size: 50, slopes: 0.3 }).map(
    (row) => ({ ...row, y: row.v + (row.g === 4 ? 3 * row.x : 0) }),
  );
  const fitted = fit(many, options);
  const [{ name, changes, refitted }] = fitted.inference().influence[0].levels;
  expect([name, refitted]).toEqual(["4", true]);
  expectClose(changes, changesWithout(fitted, options, "g", "4", many), 1e-4);
});

it("keeps the meaning of a coefficient of scale() in a refit", () => {
  const worst = (term) =>
    fit(rows, { formula: `level ~ ${term} + (1 | g)` }).inference().influence[0]
      .levels[0];
  expect(worst("scale(x)").refitted).toBe(true);
  expectClose(worst("scale(x)").cooksDistance, worst("x").cooksDistance, 1e-6);
});

it("says when one level flips a conclusion", () => {
  const planted = rows.map((row) => ({
    ...row,
    y: row.v + (row.g === 4 ? 5 * row.t : 0),
  }));
  const inference = fit(planted, { formula: "y ~ t + (1 | g)" }).inference();
  const [{ name, flipped }] = inference.influence[0].levels;
  expect([name, ...pluck(flipped, "name")]).toEqual(["4", "t"]);
  expect(codesOf(inference)).toContain("influential-level");
  expect(pluck(inference.notes, "message").join()).toMatch(
    /t \(p = .*\) is no longer significant without g 4/,
  );
});

it.each(["gaussian", "poisson"])(
  "gives no change for a coefficient that only that level determines: %s",
  (family) => {
    const formula = "count ~ I(g == 3) + t + (1 | g)";
    const { influence, coefficients } = fit(rows, {
      formula,
      family,
    }).inference();
    const { changes } = influence[0].levels.find(({ name }) => name === "3");
    expect(changes.map((x) => x === null)).toEqual([false, true, false]);
    expect(coefficients[1].jackknifeSe).toBeNull();
  },
);
