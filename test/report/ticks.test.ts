import fc from "fast-check";
import { expect, test } from "vitest";
import { linearTicks } from "../../src/report/plots/ticks.js";

function labels(domain, pixels = 280) {
  const { ticks, tickFormat } = linearTicks(domain, pixels, 40, "x");
  return ticks.map(tickFormat).join(" ");
}

test("years, millions and small effects are spelt plainly", () => {
  expect(labels([1999, 2016])).toBe("2000 2005 2010 2015");
  expect(labels([-1e5, 12.5e6])).toBe("0 5e6 1e7");
  expect(labels([-0.0021, 0.0021])).toBe("−0.002 −0.001 0 0.001 0.002");
});

test("on any scale, labels are distinct, true and within the axis", () => {
  const scale = fc.integer({ min: -12, max: 12 }).map((power) => 10 ** power);
  const start = fc.integer({ min: -300, max: 300 });
  const length = fc.integer({ min: 10, max: 99 });
  const pixels = fc.constantFrom(130, 280, 650);
  const property = fc.property(
    scale,
    start,
    length,
    pixels,
    (unit, from, span, room) => {
      const domain = [from * unit, (from + span) * unit];
      const values = labels(domain, room)
        .split(" ")
        .map((label) => Number(label.replaceAll("−", "-")) / unit);
      expect(new Set(values).size).toBe(values.length);
      expect(values.length).toBeGreaterThan(1);
      for (const value of values) {
        expect(value).toBeCloseTo(Math.round(2 * value) / 2, 6);
        expect(Math.abs(value - from - span / 2)).toBeLessThan(span / 2 + 1e-6);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
