import fc from "fast-check";
import { expect, test } from "vitest";
import { adjustmentFor } from "../../../src/diagnostics/checks/adjustment.js";
import { TEST_IDS } from "../../../src/diagnostics/engine/catalog.js";
import { Combination } from "../../../src/diagnostics/engine/combination.js";
import { evidenceOf } from "../../../src/diagnostics/engine/tail-scale.js";
import { Random } from "../../../src/numeric/random.js";
import { range } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";

/** Each data set's p-value, from a row of statistics for each. */
function combined(dataSets, weights) {
  const measures = dataSets.map((values) => values.map((value) => [value]));
  const shares = weights.map((weight, i) => ({
    weight,
    tests: [TEST_IDS[i]],
    checks: [],
  }));
  return new Combination(TEST_IDS, measures).pValues(shares);
}

test("the evidence of an exponential statistic is itself, however large", () => {
  const quantiles = range(1999).map((i) => -Math.log((i + 0.5) / 1999));
  for (const value of [0.5, 3, 12, 400]) {
    const values = Float64Array.from([...quantiles, value], (x) => 7 * x);
    expectClose(evidenceOf(values, 2000)[1999], value, 0.02 * value);
  }
});

test("a data set that one of many tests puts far out comes first", () => {
  const random = new Random(1);
  const replicates = range(99).map(() => [...random.normals(16)]);
  const observed = range(16).map((i) => (i === 0 ? 9 : 0));
  expect(combined([...replicates, observed], range(16).fill(1)).at(-1)).toBe(
    0.01,
  );
});

test("a test of twice the weight has twice the share of the level", () => {
  const random = new Random(2);
  const replicates = range(20_000).map(() => [
    random.uniform(),
    random.uniform(),
  ]);
  const pValues = combined([...replicates, [0.9, 0], [0, 0.95]], [2, 1]);
  // Independent uniform p-values: P(min(p₀ / 2, p₁) ≤ t) = 1 - (1 - 2t)(1 - t).
  const exact = 1 - 0.9 * 0.95;
  expectClose(pValues.slice(-2), [exact, exact], 0.01);
});

test("of any data sets, at most a share α get a combined p-value of α or less", () => {
  const value = fc.oneof(
    fc.integer({ min: 0, max: 12 }),
    fc.constantFrom(NaN, Infinity, 1e9),
  );
  const weight = fc.integer({ min: 1, max: 3 });
  fc.assert(
    fc.property(
      fc.array(fc.tuple(value, value, value), {
        minLength: 2,
        maxLength: 30,
        size: "max",
      }),
      fc.tuple(weight, weight, weight),
      (all, weights) => {
        const pValues = combined(all, weights);
        for (const level of pValues) {
          const rejected = pValues.filter((p) => p <= level).length;
          expect(rejected).toBeLessThanOrEqual(level * all.length + 1e-9);
        }
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test("the adjustment removes a parameter's part of a score, despite a wild data set", () => {
  const random = new Random(3);
  const [parameter, own] = [random.normals(500), random.normals(500)];
  const adjust = adjustmentFor([parameter], 500, 500);
  const score = own.map((value, i) => 5 + 20 * parameter[i] + 4 * value);
  score[499] = 1e9;
  expectClose(adjust(score).subarray(0, 499), own.subarray(0, 499), 0.5);
  expect(adjust(parameter.map((value) => 2 * value))[0]).toBeNaN();
});
