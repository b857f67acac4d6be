import { expect, test } from "vitest";
import { NullDistribution } from "../../../src/diagnostics/engine/null-distribution.js";
import { range } from "../../../src/numeric/vector.js";

const measures = (values) => values.map((value) => [value]);

test("a p-value counts ties, and leaves out undefined replicates", () => {
  const distribution = new NullDistribution(
    [1, 2, 2, NaN, Infinity].map((value) => measures([value])),
  );
  expect(distribution.count(0)).toBe(4);
  expect(distribution.pValue([[2]], 0)).toBe(4 / 5);
  expect(distribution.pValue([[2.1]], 0)).toBe(2 / 5);
  expect(distribution.pValue([[NaN]], 0)).toBeNaN();
});

test("measures that differ by rounding alone are tied", () => {
  const noisy = (k) => measures([Math.sqrt(6) + k * 1e-14]);
  const distribution = new NullDistribution(range(99).map(noisy));
  expect(distribution.pValue(noisy(200), 0)).toBe(1);
});
