import { expect } from "vitest";

/**
 * Numbers, or nested lists of them, agree to within an absolute tolerance or a
 * function of the expected value that gives one.
 */
export function expectClose(actual, expected, tolerance, label = "value") {
  if (typeof expected === "number") {
    const allowed =
      typeof tolerance === "function" ? tolerance(expected) : tolerance;
    const message = `${label}: ${actual} against ${expected}`;
    expect(typeof actual, message).toBe("number");
    expect(Math.abs(actual - expected), message).toBeLessThanOrEqual(allowed);
    return;
  }
  expect(actual.length, label).toBe(expected.length);
  Array.from(expected).forEach((value, i) =>
    expectClose(actual[i], value, tolerance, `${label}[${i}]`),
  );
}

/** A tolerance relative to the expected value, or to `floor` if that is larger. */
export const relative =
  (share, floor = 0) =>
  (expected) =>
    share * Math.max(Math.abs(expected), floor);
