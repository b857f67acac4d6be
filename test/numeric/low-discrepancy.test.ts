import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { lowDiscrepancy } from "../../src/numeric/low-discrepancy.js";
import { sum } from "../../src/numeric/vector.js";

test.each([1, 2, 7, 1000, 1024])("%d points have midpoint margins", (count) => {
  const midpoints = new Float64Array(count).map((_, k) => (k + 0.5) / count);
  expect(lowDiscrepancy(count, 1)).toEqual([midpoints]);
  for (const coordinate of lowDiscrepancy(count, 22)) {
    expect(coordinate.toSorted()).toEqual(midpoints);
  }
});

test("the first three coordinates put one point in every dyadic box", () => {
  const [x, y, z] = lowDiscrepancy(1024, 3);
  for (let across = 1; across <= 1024; across *= 2) {
    for (let up = 1; across * up <= 1024; up *= 2) {
      const deep = 1024 / (across * up);
      const box = (k) =>
        [x[k] * across, y[k] * up, z[k] * deep].map(Math.floor);
      expect(new Set(Array.from(x, (_, k) => `${box(k)}`)).size).toBe(1024);
    }
  }
});

test("every pair of coordinates fills a 4 by 4 grid evenly", () => {
  const coordinates = lowDiscrepancy(1024, 22);
  coordinates.forEach((x, axis) => {
    for (const y of coordinates.slice(0, axis)) {
      const counts = new Array(16).fill(0);
      x.forEach(
        (u, k) => counts[4 * Math.floor(4 * u) + Math.floor(4 * y[k])]++,
      );
      expect(counts).toEqual(new Array(16).fill(64));
    }
  });
});

test.each([2, 5, 21])("beats Monte Carlo tenfold in %d dimensions", (size) => {
  // Π (1 + (uⱼ - 1/2) / j) has mean 1 and mean square Π (1 + 1 / 12j²).
  for (const count of [1000, 4096]) {
    const values = new Array(count).fill(1);
    let meanSquare = 1;
    lowDiscrepancy(count, size).forEach((coordinate, axis) => {
      coordinate.forEach((u, k) => (values[k] *= 1 + (u - 0.5) / (axis + 1)));
      meanSquare *= 1 + 1 / (12 * (axis + 1) ** 2);
    });
    const standardError = Math.sqrt((meanSquare - 1) / count);
    expect(Math.abs(sum(values) / count - 1)).toBeLessThan(standardError / 10);
  }
});

test("sizes out of range are refused", () => {
  expect(() => lowDiscrepancy(0, 1)).toThrow(InputError);
  expect(() => lowDiscrepancy(1e9, 1)).toThrow(InputError);
  expect(() => lowDiscrepancy(10, 23)).toThrow(/1 to 22 dimensions/);
});
