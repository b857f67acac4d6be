import fc from "fast-check";
import { expect, test } from "vitest";
import { FitError } from "../../src/errors.js";
import { weightedChiSquareUpper as upper } from "../../src/numeric/imhof.js";
import { chiSquareUpper } from "../../src/numeric/tails.js";
import { sum } from "../../src/numeric/vector.js";
import { reference, relativeError } from "./reference.js";

const series = (length, term) => Array.from({ length }, (_, i) => term(i + 1));

function expectSameTail(actual, expected) {
  expect(relativeError(actual, expected)).toBeLessThan(1e-10);
}

test.each([1, 2, 3, 10, 500])("%d equal weights give a chi-square", (df) => {
  const weights = new Array(df).fill(0.25);
  for (let x = 1e-20; chiSquareUpper(x, df) > 1e-300; x *= 1.2) {
    expectSameTail(upper(x / 4, weights), chiSquareUpper(x, df));
  }
});

test.each([
  [0, [6, 3, 1]],
  [1, [1, 0.02]],
  [2, series(25, (k) => 1 / k)],
  [3, series(300, (k) => 1 + k / 100)],
])("matches Ruben's series, case %d", (index, weights) => {
  expect(reference.ruben[index]).toHaveLength(6);
  for (const [x, p] of reference.ruben[index]) {
    expectSameTail(upper(x, weights), p);
  }
});

test.each([[[1, 1e-12]], [[1e6, 1, 1e-6]], [series(150, (k) => 0.6 ** k)]])(
  "paired weights give a sum of exponentials, case %#",
  (distinct) => {
    const share = (w) =>
      distinct.reduce((all, v) => (v === w ? all : all / (1 - v / w)), 1);
    for (let x = 1e-14 * distinct[0]; x < 1300 * distinct[0]; x *= 2) {
      const expected = sum(
        distinct.map((w) => share(w) * Math.exp(-x / w / 2)),
      );
      expectSameTail(upper(x, [...distinct, ...distinct]), expected);
    }
  },
);

test.each([0.1, 1e-2, 1e-3, 1e-6, 1e-12])(
  "one exponential beside 400 weights of %d matches their convolution",
  (w) => {
    const weights = [1, 1, ...new Array(400).fill(w)];
    for (let x = 100 * w; x < 1000; x *= 1.1) {
      const below = 1 - chiSquareUpper((x * (1 - w)) / w, 400);
      const tilt = Math.exp(-x / 2 - 200 * Math.log1p(-w));
      expectSameTail(
        upper(x, weights),
        chiSquareUpper(x / w, 400) + tilt * below,
      );
    }
  },
);

test("any weights give a falling probability between its bounds", () => {
  const powers = fc.integer({ min: -1400, max: 300 });
  const size = powers.map((power) => 10 ** (power / 100));
  const lists = fc.array(size, { minLength: 1, maxLength: 200, size: "max" });
  const property = fc.property(lists, size, (weights, multiple) => {
    const x = multiple * sum(weights);
    const p = upper(x, weights);
    const scaled = x / Math.max(...weights);
    expect(p >= 0 && p <= 1).toBe(true);
    const slack = (bound) => bound * (1 + 1e-10) + 1e-300;
    expect(chiSquareUpper(scaled, 1)).toBeLessThan(slack(p));
    expect(p).toBeLessThan(slack(chiSquareUpper(scaled, weights.length)));
    expect(upper(x * 1.01, weights)).toBeLessThan(slack(p));
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

test("zero weights, and rounding below zero, count for nothing", () => {
  expect(upper(3, [0, 2, -1e-17, 1])).toBe(upper(3, [2, 1]));
  expect([upper(1, []), upper(1, [0]), upper(-1, [0])]).toEqual([0, 0, 1]);
  const ends = [-1, 0, 1e300, Infinity].map((x) => upper(x, [1, 2]));
  expect(ends).toEqual([1, 1, 0, 0]);
});

test("negative weights and NaN are refused", () => {
  for (const bad of [-0.1, NaN, Infinity]) {
    expect(() => upper(1, [1, bad])).toThrow(FitError);
  }
  expect(() => upper(NaN, [1])).toThrow(FitError);
});
