// Fits at an edge: what they report, and what they say of themselves.
import { expect, it } from "vitest";
import { refit } from "../../../src/fit/estimate.js";
import { estimateOf } from "../../../src/fit/fitted-model.js";
import { summarise } from "../../../src/fit/summary.js";
import { fit } from "../../../src/index.js";
import { Random } from "../../../src/numeric/random.js";
import { mean, range, standardDeviation } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";
import { directLogLik } from "../direct.js";
import { awkwardCase } from "../../../scripts/stress/cases.js";
import { PLAIN_KINDS } from "../../../scripts/stress/kinds.js";
import { codesOf, expectSameFit, pluck, simulatedRows } from "../support.js";

const rows = simulatedRows({ clusters: 24, size: 8 });
const VARIANCE = "var((Intercept) | g)";

it.each(["ml", "reml"])(
  "looks past a local maximum at a variance of 0, by %s",
  (method) => {
    // Two clusters of 1,000 rows at the centre, and six pairs around them.
    const layout = (spread) =>
      range(2012).map((i) => {
        const g = i < 12 ? i >> 1 : 6 + Number(i >= 1012);
        const centre = g >= 6 ? 0 : spread * (-1) ** g;
        return { g, y: centre + (-1) ** i };
      });
    const options = { formula: "y ~ (1 | g)", method };
    const at = (variance) =>
      fit(layout(2.2), { ...options, hold: { [VARIANCE]: variance } }).logLik;
    expect(at(0)).toBeGreaterThan(at(1e-3));

    const parent = estimateOf(fit(layout(0), options));
    const moved = refit(parent, Float64Array.from(pluck(layout(2.2), "y")));
    expect(parent.singular).toBe(true);
    expect(moved.logLik).toBeGreaterThanOrEqual(at(4));
    expectSameFit(summarise(moved), fit(layout(2.2), options));
  },
);

it("says that counts have no overdispersion, and gives the Poisson fit", () => {
  const formula = "successes ~ t + (1 | g)";
  const [model, poisson] = ["negative-binomial", "poisson"].map((family) =>
    fit(rows, { formula, family }),
  );
  expect(codesOf(model)).toEqual(["no-overdispersion"]);
  expectClose(model.logLik, poisson.logLik, 1e-6);
  expectClose(pluck(model.fixed, "se"), pluck(poisson.fixed, "se"), 1e-5);
});

it("names the variances that the design cannot tell apart", () => {
  const model = fit(rows, { formula: "level ~ t + (w | g)" });
  expect(codesOf(model)).toEqual(["not-identified"]);
  expect(model.notes[0].message).toMatch(
    '"cov((Intercept), w | g)", "var(w | g)"',
  );
  expect(model.dispersion.map(({ se }) => se === null)).toEqual([
    false,
    false,
    true,
    true,
  ]);
});

it.each(["gaussian", "gamma"])(
  "notes a %s model that fits exactly",
  (family) => {
    const exact = rows.map(({ g, t }) => ({ g, t, y: 1 + g }));
    const model = fit(exact, { formula: "y ~ t + (1 | g)", family });
    expect(codesOf(model)).toEqual(["perfect-fit"]);
    expect(model.converged).toBe(false);
  },
);

it.each([1e-1, 1e-3, 1e-5, 3e-6])(
  "has a balanced design's standard error with a residual SD of %d",
  (sd) => {
    for (const seed of range(6)) {
      const random = new Random(seed);
      const sharp = range(20).flatMap((g) => {
        const b = random.normal();
        return range(6).map(() => ({ g, y: 10 + b + sd * random.normal() }));
      });
      const means = range(20).map((g) =>
        mean(pluck(sharp.slice(6 * g, 6 * g + 6), "y")),
      );
      const model = fit(sharp, { formula: "y ~ 1 + (1 | g)" });
      expect(codesOf(model)).toEqual([]);
      const expected = standardDeviation(means) / Math.sqrt(20);
      expectClose(model.fixed[0].se / expected, 1, 2e-5);
    }
  },
);

// Each row has effects of its own, and the likelihood levels off as the shape grows.
it.each([321, 2815, 3046])("notes a gamma shape without bound (%d)", (seed) => {
  const { rows, options } = awkwardCase(seed, PLAIN_KINDS);
  const model = fit(rows, options);
  expect(model.dispersion[0].estimate).toBeGreaterThan(1e6);
  expect(codesOf(model)).toEqual(["perfect-fit"]);
});

it("evaluates the likelihood where every parameter is held", () => {
  const model = fit(rows, {
    formula: "count ~ t + (1 | g)",
    family: "poisson",
    hold: { "(Intercept)": 0.1, t: 0.5, [VARIANCE]: 0.5 },
  });
  expect(model).toMatchObject({ df: 0, converged: true });
  expectClose(model.logLik, directLogLik(model, rows), 1e-4);
});

it("fits 20,000 nested levels, too many for a dense matrix", () => {
  // Balanced, so REML gives the estimates of the analysis of variance.
  const sign = (i) => (-1) ** i;
  const cells = range(40_000);
  const model = fit(
    {
      a: cells.map((i) => i >> 2),
      b: cells.map((i) => (i >> 1) % 2),
      y: cells.map((i) => 3 * sign(i >> 2) + 2 * sign(i >> 1) + sign(i)),
    },
    { formula: "y ~ (1 | a/b)", method: "reml" },
  );
  const between = (36 * 10_000) / 9_999;
  expectClose(
    pluck(model.dispersion, "estimate"),
    [2, (16 - 2) / 2, (between - 16) / 4],
    1e-4,
  );
});
