import fc from "fast-check";
import { expect, test } from "vitest";
import { portableExp, portableLog } from "../../bindings/random.js";

function expectWithinRounding(actual, expected) {
  const rounding = 2 * Number.EPSILON * Math.abs(expected) + Number.MIN_VALUE;
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(rounding);
}

test("the portable log and exp agree with the engine's", () => {
  const tiny = fc.double({ min: Number.MIN_VALUE, max: 1, noNaN: true });
  const even = fc.integer({ min: 1, max: 1e9 }).map((k) => k / 1e9);
  const property = fc.property(fc.oneof(tiny, even), (x) => {
    expectWithinRounding(portableLog(x), Math.log(x));
    expectWithinRounding(portableExp(-800 * x), Math.exp(-800 * x));
    expectWithinRounding(portableExp(700 * x), Math.exp(700 * x));
  });
  fc.assert(property, { seed: 1, numRuns: 10_000 });
  expectWithinRounding(portableLog(1e-320), Math.log(1e-320));
  expect(portableExp(-Infinity)).toBe(0);
  for (const x of [710, 1500, 1e9]) expect(portableExp(x)).toBe(Infinity);
});
