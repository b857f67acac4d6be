import fc from "fast-check";
import { expect, test } from "vitest";
import { NullDistribution } from "../../../src/diagnostics/engine/null-distribution.js";
import { Random } from "../../../src/numeric/random.js";
import { range } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";

const measures = (values) => values.map((value) => [value]);

test("a p-value counts ties, and leaves out undefined replicates", () => {
  const distribution = new NullDistribution(
    [1, 2, 2, NaN, Infinity].map((value) => measures([value])),
  );
  expect(distribution.count(0)).toBe(4);
  expect(distribution.pValue([[2]], 0)).toBe(4 / 5);
  expect(distribution.pValue([[2.1]], 0)).toBe(2 / 5);
  expect(distribution.pValue([[NaN]], 0)).toBeNaN();
  expect(distribution.combinedP([[2.1]], [0])).toBe(2 / 5);
});

test("measures that differ by rounding alone are tied", () => {
  const noisy = (k) => measures([Math.sqrt(6) + k * 1e-14]);
  const distribution = new NullDistribution(range(99).map(noisy));
  expect(distribution.pValue(noisy(200), 0)).toBe(1);
  expect(distribution.combinedP(noisy(200), [0])).toBe(1);
});

test("a data set that several tests put first beats those that one does", () => {
  const random = new Random(1);
  const tests = range(9);
  const distribution = new NullDistribution(
    range(500).map(() => measures(tests.map(() => random.normal()))),
  );
  const extremeIn = (count) =>
    distribution.combinedP(
      measures(tests.map((test) => (test < count ? 9 : -9))),
      tests,
    );
  expect(extremeIn(3)).toBe(1 / 501);
  expect(extremeIn(1)).toBe(9 / 501);
});

test("a test of twice the weight has twice the share of the level", () => {
  const random = new Random(2);
  const distribution = new NullDistribution(
    range(20_000).map(() => measures([random.uniform(), random.uniform()])),
  );
  const combined = (values) =>
    distribution.combinedP(measures(values), [0, 1], (test) => 2 - test);
  // Independent uniform p-values: P(min(p₀ / 2, p₁) ≤ t) = 1 - (1 - 2t)(1 - t).
  const exact = 1 - 0.9 * 0.95;
  expectClose(combined([0.9, 0]), exact, 0.01);
  expectClose(combined([0, 0.95]), exact, 0.01);
});

test("of any data sets, at most a share α get a combined p-value of α or less", () => {
  const value = fc.integer({ min: 0, max: 12 });
  const weight = fc.integer({ min: 1, max: 3 });
  const dataSet = fc.tuple(value, value, value).map(measures);
  fc.assert(
    fc.property(
      fc.array(dataSet, { minLength: 2, maxLength: 30, size: "max" }),
      fc.tuple(weight, weight, weight),
      (all, weights) => {
        const pValues = all.map((observed, i) =>
          new NullDistribution(all.toSpliced(i, 1)).combinedP(
            observed,
            [0, 1, 2],
            (test) => weights[test],
          ),
        );
        for (const level of pValues) {
          const rejected = pValues.filter((p) => p <= level).length;
          expect(rejected).toBeLessThanOrEqual(level * all.length + 1e-9);
        }
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});
