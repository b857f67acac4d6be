import fc from "fast-check";
import { expect, test } from "vitest";
import { logGamma } from "../../src/numeric/special.js";
import * as normal from "../../src/numeric/normal.js";
import * as others from "../../src/numeric/tails.js";
import { reference, relativeError } from "./reference.js";

const tails = { ...normal, ...others };
const { chiSquareUpper, fUpper, normalCdf, normalQuantile } = tails;
const { normalTwoSided, tTwoSided } = tails;

test.each([
  ["normalCdf", 2e-15],
  ["normalQuantile", 2e-15],
  ["chiSquareUpper", 1e-12],
  ["fUpper", 1e-11],
  ["tTwoSided", 1e-12],
])("%s matches R to a relative %d, down to 1e-299", (name, tolerance) => {
  expect(reference[name].length).toBeGreaterThan(30);
  for (const row of reference[name]) {
    const actual = tails[name](...row.slice(0, -1));
    expect(relativeError(actual, row.at(-1)), `${row}`).toBeLessThan(tolerance);
  }
});

test("logGamma matches R", () => {
  for (const [x, expected] of reference.logGamma) {
    const scale = Math.max(1, Math.abs(expected));
    expect(Math.abs(logGamma(x) - expected) / scale).toBeLessThan(1e-14);
  }
  expect([0, 1, 2, -1].map(logGamma)).toEqual([Infinity, 0, 0, NaN]);
});

test("the tails agree with each other and with closed forms", () => {
  const sizes = fc.double({ min: 1e-6, max: 36, noNaN: true });
  const property = fc.property(sizes, (z) => {
    for (const [actual, expected] of [
      [chiSquareUpper(z * z, 1), normalTwoSided(-z)],
      [tTwoSided(z, Infinity), normalTwoSided(z)],
      [chiSquareUpper(z * z, 2), Math.exp((-z * z) / 2)],
      [tTwoSided(-z, 1), (2 / Math.PI) * Math.atan(1 / z)],
      [fUpper(z, 2, 50), (1 + z / 25) ** -25],
      [fUpper(z, 3, 11) + fUpper(1 / z, 11, 3), 1],
    ]) {
      expect(relativeError(actual, expected)).toBeLessThan(1e-12);
    }
    expect(normalQuantile(normalCdf(-z))).toBeCloseTo(-z, 13);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("a tail is a probability for any statistic", () => {
  const df = fc.double({ min: 0.01, max: 1e9, noNaN: true });
  const property = fc.property(fc.double({ noNaN: true }), df, df, (x, a, b) =>
    [
      normalCdf(x),
      chiSquareUpper(x, a),
      fUpper(x, a, b),
      tTwoSided(x, a),
    ].every((p) => p >= 0 && p <= 1),
  );
  fc.assert(property, { seed: 2, numRuns: 3000 });
});

test("the ends are exact, and nonsense gives NaN", () => {
  for (const tail of [chiSquareUpper, fUpper, tTwoSided]) {
    const values = [0, Infinity, NaN].map((x) => tail(x, 3, 5));
    expect(values).toEqual([1, 0, NaN]);
    expect(tail(1, 0, 5)).toBeNaN();
  }
  const quantiles = [0, 0.5, 1, 2].map(normalQuantile);
  expect(quantiles).toEqual([-Infinity, 0, Infinity, NaN]);
  expect([-Infinity, Infinity, NaN].map(normalCdf)).toEqual([0, 1, NaN]);
});
