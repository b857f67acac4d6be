import fc from "fast-check";
import { expect, test } from "vitest";
import { fit } from "../../../../src/fit/fitted-model.js";
import { expectClose, relative } from "../../../support/close.js";
import {
  counts,
  fitToenail,
  quickDiagnosis,
  simulateRows,
} from "../../models.js";

const tests = ["determinant-log", "determinant", "determinant-trace"];

// From a separate implementation with dense-grid integration.
test("toenail", async () => {
  const found = (await quickDiagnosis(fitToenail(), { tests })).tests;
  expectClose(
    found.map(({ details }) => details.delta),
    [2.58536, 13.2681, -10.2015],
    relative(1e-5),
  );
  expectClose(
    found.map(({ statistic }) => statistic),
    [196.513, 4424.89, 4099.37],
    relative(1e-5),
  );
  expect(found[0].laws.asymptotic.law).toBe("chi-squared(1)");
  expect(found[0].laws.asymptotic.caution).toMatch(/normal scores/);
});

test("a covariate's scale changes the trace test alone", async () => {
  const rows = simulateRows({ clusters: 60, size: 4 }, counts);
  const statistics = async (scale) => {
    const model = fit(
      rows.map((row) => ({ ...row, t: scale * row.t })),
      { formula: "y ~ x + t + (1 | g)", family: "poisson" },
    );
    const found = await quickDiagnosis(model, { tests });
    return found.tests.map(({ statistic }) => statistic);
  };
  const plain = await statistics(1);
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 10, max: 1e6 }), async (scale) => {
      const scaled = await statistics(scale);
      expectClose(scaled.slice(0, 2), plain.slice(0, 2), relative(1e-5));
      expect(Math.abs(scaled[2] / plain[2] - 1)).toBeGreaterThan(1e-3);
    }),
    { seed: 1, numRuns: 10 },
  );
});

test("needs more clusters than parameters", async () => {
  const rows = simulateRows({ clusters: 4, size: 30, seed: 2 }, counts);
  const model = fit(rows, {
    formula: "y ~ x + t + (1 | g)",
    family: "poisson",
  });
  const { skipped } = await quickDiagnosis(model, { tests });
  expect(skipped.map(({ id }) => id)).toEqual(tests);
  expect(skipped[0].reason).toMatch(/too few distinct clusters/);
});
