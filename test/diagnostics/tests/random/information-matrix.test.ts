import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { fit } from "../../../../src/fit/fitted-model.js";
import { expectClose, relative } from "../../../support/close.js";
import { fixtureData } from "../../../support/data.js";
import {
  clustersOf,
  counts,
  normalMean,
  poissonDensity,
  quickDiagnosis,
  runTest,
  simulateRows,
} from "../../models.js";

const STEP = 1e-3;

/** The first and second derivatives of f, over f: sᵢ, and sᵢsᵢ' + ∂sᵢ/∂ψ. */
function relativeDerivatives(f, psi) {
  const at = (i, a, j, b) =>
    f(psi.map((value, k) => value + STEP * (a * (k === i) + b * (k === j)))) /
    f(psi);
  const first = psi.map(
    (_, i) => (at(i, 1, i, 0) - at(i, -1, i, 0)) / (2 * STEP),
  );
  const second = psi.flatMap((_, i) =>
    psi
      .slice(0, i + 1)
      .map(
        (_, j) =>
          (at(i, 1, j, 1) -
            at(i, 1, j, -1) -
            at(i, -1, j, 1) +
            at(i, -1, j, -1)) /
          (4 * STEP ** 2),
      ),
  );
  return [...first, ...second];
}

test("matches a regression on directly integrated derivatives", async () => {
  const rows = simulateRows({ clusters: 80, size: 4 }, counts);
  const model = fit(rows, {
    formula: "y ~ x + t + (1 | g)",
    family: "poisson",
  });
  const psi = [...model.fixed, ...model.dispersion].map(
    ({ estimate }) => estimate,
  );
  const regressors = new Matrix(
    clustersOf(rows).map((cluster) =>
      relativeDerivatives(
        (at) => normalMean((b) => poissonDensity(cluster, at, b), at[3]),
        psi,
      ),
    ),
  );
  const { diagonal, leftSingularVectors } = new SingularValueDecomposition(
    regressors,
  );
  const rank = diagonal.filter((value) => value > 1e-5 * diagonal[0]).length;
  const explained = leftSingularVectors
    .sum("column")
    .slice(0, rank)
    .reduce((total, value) => total + value ** 2, 0);

  const found = await runTest(model, "information-matrix");
  // The intercept's entry is twice the variance's score, and x² is x.
  expect(found.details).toEqual({ entries: 10, df: 8 });
  expect(rank).toBe(4 + 8);
  expectClose(found.statistic, explained, relative(2e-3));
  expect(found.laws.asymptotic.caution).toBeDefined();
});

test("needs more clusters than regressors", async () => {
  const model = fit(fixtureData("sleepstudy"), {
    formula: "Reaction ~ Days + (Days | Subject)",
  });
  const { skipped } = await quickDiagnosis(model, {
    tests: "information-matrix",
  });
  expect(skipped[0].reason).toBe(
    "With 6 parameters, it needs more than 27 clusters.",
  );
});

test("on sparse binary data it runs only when named", async () => {
  const rare = (random) => {
    const b = 1.5 * random.normal();
    return (t) => random.binomial(1, 1 / (1 + Math.exp(4 - 4 * t - b)));
  };
  const rows = simulateRows({ clusters: 200, size: 6 }, rare);
  const model = fit(rows, { formula: "y ~ t + (1 | g)", family: "binomial" });
  const { skipped } = await quickDiagnosis(model);
  const { reason } = skipped.find(({ id }) => id === "information-matrix");
  expect(reason).toMatch(/almost never/);
  const named = await runTest(model, "information-matrix");
  expect(named.statistic).toBeGreaterThan(0);
});
