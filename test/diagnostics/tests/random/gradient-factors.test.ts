// The gradient function of nested and crossed factors.
import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { fit } from "../../../../src/fit/fitted-model.js";
import { Random } from "../../../../src/numeric/random.js";
import { mean, range } from "../../../../src/numeric/vector.js";
import { pluck } from "../../../fit/support.js";
import { expectClose } from "../../../support/close.js";
import { fixtureData } from "../../../support/data.js";
import { normalDensity, runTest } from "../../models.js";

const FORMULA = "y ~ 1 + (1 | a) + (1 | b)";

/** Each level of `a` meets `size` of the levels of `b`. */
function crossedRows(seed, { levels: [as, bs], size, effect, respond }) {
  const random = new Random(seed);
  const ofB = range(bs).map(() => random.normal());
  return range(as).flatMap((a) => {
    const own = effect?.(random) ?? random.normal();
    return range(size).map((j) => {
      const b = (a + j * j) % bs;
      const eta = own + ofB[b];
      return { a, b, y: respond?.(random, eta) ?? eta + random.normal() };
    });
  });
}

test("it is the mean ratio of the levels' posterior densities to the prior's", async () => {
  const rows = crossedRows(1, { levels: [14, 8], size: 4 });
  const model = fit(rows, { formula: FORMULA });
  const variances = Object.fromEntries(
    model.random.map(({ group, covariance }) => [group, covariance[0][0]]),
  );
  const effects = [
    ...range(14).map((i) => ["a", i]),
    ...range(8).map((i) => ["b", i]),
  ];
  const z = new Matrix(
    rows.map((row) => effects.map(([group, i]) => Number(row[group] === i))),
  );
  const weighted = z.transpose().div(model.residual.variance);
  const covariance = inverse(
    weighted
      .mmul(z)
      .add(Matrix.diag(effects.map(([group]) => 1 / variances[group]))),
  );
  const errors = rows.map(({ y }) => y - model.fixed[0].estimate);
  const means = covariance
    .mmul(weighted)
    .mmul(Matrix.columnVector(errors))
    .to1DArray();

  const { details } = await runTest(model, "gradient");
  expect(pluck(details.curves, "group")).toEqual(["a", "b"]);
  for (const { group, values, gradient } of details.curves) {
    const own = range(effects.length).filter((j) => effects[j][0] === group);
    const delta = (b) =>
      mean(own.map((j) => normalDensity(b - means[j], covariance.get(j, j)))) /
      normalDensity(b, variances[group]);
    expectClose(gradient, values.map(delta), 1e-6);
  }
});

test.each([
  ["gaussian", undefined],
  ["poisson", (random, eta) => random.poisson(Math.exp(1 + eta / 2))],
])(
  "it names the factor with two kinds of level: %s",
  async (family, respond) => {
    const effect = (random) => (random.uniform() < 0.3 ? 2 : -1);
    const rows = crossedRows(2, {
      levels: [100, 30],
      size: 5,
      effect,
      respond,
    });
    const model = fit(rows, { formula: FORMULA, family });
    const { p, details } = await runTest(model, "gradient", { bootstrap: 39 });
    expect(p).toBeLessThanOrEqual(0.05);
    expect(details.group).toBe("a");
    expect(details.factors.map((factor) => factor.p <= 0.05)).toEqual([
      true,
      false,
    ]);
  },
);

test("it passes the Pastes data, whose factors are nested", async () => {
  const model = fit(fixtureData("pastes"), {
    formula: "strength ~ (1 | batch/cask)",
    method: "reml",
  });
  const { p, details } = await runTest(model, "gradient", { bootstrap: 39 });
  expect(pluck(details.factors, "levels").sort()).toEqual([10, 30]);
  expect(p).toBeGreaterThan(0.05);
});

test("it is skipped where no factor has five levels", async () => {
  const rows = crossedRows(3, { levels: [4, 4], size: 6 });
  expect(
    await runTest(fit(rows, { formula: FORMULA }), "gradient"),
  ).toBeUndefined();
});
