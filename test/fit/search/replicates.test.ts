// Refits that start from an earlier fit, and stop at the accuracy of a replicate.
import { expect, it } from "vitest";
import { estimate, startAt } from "../../../src/fit/estimate.js";
import { estimateOf } from "../../../src/fit/fitted-model.js";
import { fit } from "../../../src/index.js";
import { Random } from "../../../src/numeric/random.js";
import { range } from "../../../src/numeric/vector.js";

function replicate(fitted, response) {
  const parent = estimateOf(fitted);
  const start = { ...startAt(parent), replicate: true };
  return estimate(parent.model, Float64Array.from(response), { start });
}

it.each(["(1 | g)", "(1 | g) + (1 | h)"])(
  "finds the separation in a replicate of %s",
  (terms) => {
    const random = new Random(1);
    const rows = range(200).map((i) => ({
      g: i % 20,
      h: i % 7,
      rare: Number(i < 4),
      y: i < 4 ? i % 2 : Number(random.normal() + Math.sin(i % 20) > 0),
    }));
    const formula = `y ~ rare + ${terms}`;
    const fitted = fit(rows, { formula, family: "binomial" });
    const separated = replicate(
      fitted,
      rows.map(({ rare, y }) => rare || y),
    );
    expect(fitted.converged).toBe(true);
    expect(separated.converged).toBe(false);
    expect(separated.notes[0].code).toBe("separation");
  },
);

// The SD vanishes at a mean of 0, which some clusters come close to.
it("refits a power variance whose smallest means are near 0", () => {
  const random = new Random(2);
  const rows = range(20).flatMap((g) => {
    const [start, slope] = [0.1 + 2 * random.uniform(), 8 + random.normal()];
    return range(6).map((t) => {
      const y = (start + slope * t) * (1 + 0.08 * random.normal());
      return { g, t, y };
    });
  });
  const fitted = fit(rows, { formula: "y ~ t + (t || g)", variance: "power" });
  const refits = range(12).map((seed) =>
    replicate(fitted, fitted.simulate({ seed })),
  );
  expect([fitted, ...refits].filter(({ converged }) => !converged)).toEqual([]);
});
