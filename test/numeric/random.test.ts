import fc from "fast-check";
import { expect, test } from "vitest";
import { FitError, InputError } from "../../src/errors.js";
import { normalCdf, normalQuantile } from "../../src/numeric/normal.js";
import { Random } from "../../src/numeric/random.js";
import { incompleteBeta, upperGamma } from "../../src/numeric/special.js";
import { chiSquareUpper } from "../../src/numeric/tails.js";
import { sum } from "../../src/numeric/vector.js";

const DRAWS = 200_000;

/** Pearson's test on cells cut at a pilot sample's quantiles. */
function expectLaw(draw, cdf) {
  const pilot = Float64Array.from({ length: 1000 }, draw).sort();
  const picked = pilot.filter((_, i) => i % 20 === 1 || i === 998);
  const cuts = [...new Set(picked)].filter((cut) => cdf(cut) < 1);
  const counts = new Array(cuts.length + 1).fill(0);
  for (let i = 0; i < DRAWS; i++) {
    const value = draw();
    counts[cuts.findLastIndex((cut) => cut < value) + 1]++;
  }
  const edges = [0, ...cuts.map(cdf), 1];
  const terms = counts.map((count, cell) => {
    const expected = DRAWS * (edges[cell + 1] - edges[cell]);
    return (count - expected) ** 2 / expected;
  });
  expect(chiSquareUpper(sum(terms), cuts.length)).toBeGreaterThan(1e-4);
}

test("uniform and normal draws follow their laws", () => {
  const random = new Random(1);
  expectLaw(() => random.uniform(), Number);
  expectLaw(
    () => (random.uniform() * 2 ** 43) % 1,
    (u) => u + 2 ** -10,
  );
  expectLaw(() => random.normal(), normalCdf);
});

test.each([0.05, 0.5, 1, 2.5, 1e6])("gamma(%d)", (shape) => {
  const random = new Random(2);
  expectLaw(
    () => random.gamma(shape),
    (x) => 1 - upperGamma(shape, x),
  );
});

test.each([0.1, 3, 9.99, 10, 47.5, 1e4, 1e8])("poisson(%d)", (mean) => {
  const random = new Random(3);
  expectLaw(
    () => random.poisson(mean),
    (k) => upperGamma(k + 1, mean),
  );
});

test.each([
  [1, 0.3],
  [5, 0.5],
  [19, 0.5],
  [20, 0.5],
  [40, 0.9],
  [100, 0.7],
  [1e9, 3e-9],
  [1e9, 2e-8],
  [1e8, 0.4],
])("binomial(%d, %d)", (n, p) => {
  const random = new Random(4);
  const cdf = (k) => (k >= n ? 1 : incompleteBeta(n - k, k + 1, 1 - p, p));
  expectLaw(() => random.binomial(n, p), cdf);
});

test("huge counts keep their spread", () => {
  const random = new Random(5);
  expectLaw(() => (random.poisson(1e14) - 1e14) / 1e7, normalCdf);
  expectLaw(() => (random.binomial(4e14, 0.5) - 2e14) / 1e7, normalCdf);
  expectLaw(() => (random.gamma(1e14) - 1e14) / 1e7, normalCdf);
});

test.each([
  ["seeds", (k) => new Random(k)],
  ["high bits", (k) => new Random(-k * 2 ** 32)],
  ["streams", (k) => new Random(1, k, 0)],
])("neighbouring %s start independently", (_, make) => {
  let k = 0;
  const gap = () => (make(k).normal() - make(k + 1).normal()) / Math.SQRT2;
  expectLaw(() => ((k += 2), gap()), normalCdf);
});

test("a stream depends on all its numbers and nothing else", () => {
  const keys = [[0], [0, 0], [1], [-1], [2 ** 32], [1, 2], [2, 1], [1, 2, 0]];
  const starts = () => keys.map((key) => new Random(...key).uniform());
  expect(new Set(starts()).size).toBe(keys.length);
  expect(starts()).toEqual(starts());
});

test("any valid parameter gives a draw in range", () => {
  const random = new Random(6);
  const sizes = fc.double({ min: 5e-324, max: Number.MAX_VALUE, noNaN: true });
  const chances = fc.double({ min: 0, max: 1, noNaN: true });
  const property = fc.property(sizes, chances, (size, p) => {
    const trials = Math.floor(size);
    const successes = random.binomial(trials, p);
    const counts = [successes, trials - successes, random.poisson(size)];
    expect(counts.every((k) => Number.isInteger(k) && k >= 0)).toBe(true);
    expect(random.gamma(size)).toBeGreaterThanOrEqual(0);
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
  const certain = [random.binomial(9, 0), random.binomial(9, 1)];
  expect([...certain, random.poisson(0)]).toEqual([0, 9, 0]);
});

test.each([NaN, Infinity, -1])("a parameter of %d is refused", (bad) => {
  const random = new Random(7);
  expect(() => random.gamma(bad)).toThrow(FitError);
  expect(() => random.poisson(bad)).toThrow(FitError);
  expect(() => random.binomial(bad, 0.5)).toThrow(FitError);
  expect(() => random.binomial(5, bad)).toThrow(FitError);
});

test.each([0.5, NaN, 2 ** 53])("a seed of %d is refused", (seed) => {
  expect(() => new Random(seed)).toThrow(InputError);
});

test("normal draws are the quantiles of the uniform ones, one by one or at once", () => {
  const [uniforms, normals] = [new Random(3), new Random(3)];
  const atOnce = new Random(3).normals(3000);
  for (const value of atOnce) {
    expect(normals.normal()).toBe(value);
    expect(value).toBeCloseTo(normalQuantile(uniforms.uniform()), 13);
  }
});
