// Small data sets whose likelihood has several maxima.
import { expect, it } from "vitest";
import { awkwardCase } from "../../../scripts/stress/cases.js";
import { estimate } from "../../../src/fit/estimate.js";
import { estimateOf } from "../../../src/fit/fitted-model.js";
import { defaultStart } from "../../../src/fit/search/start.js";
import { fit } from "../../../src/index.js";

function fits(seed) {
  const { rows, options } = awkwardCase(seed);
  const fitted = fit(rows, options);
  const { model, response } = estimateOf(fitted);
  const once = estimate(model, response, {
    start: defaultStart(model, response),
  });
  return { fitted, once, codes: fitted.notes.map(({ code }) => code) };
}

it.each([
  ["overdispersion beside nested factors", 536],
  ["a nonlinear mean", 267],
])("leaves the lower maximum that one start finds, with %s", (_, seed) => {
  const { fitted, once, codes } = fits(seed);
  expect(once.converged && fitted.converged).toBe(true);
  expect(fitted.logLik).toBeGreaterThan(once.logLik + 0.05);
  expect(codes).toContain("several-maxima");
});

it("leaves a lower maximum, with many rows and a poorly determined SD", () => {
  const { fitted, once } = fits(1307);
  expect(once.converged && fitted.converged).toBe(true);
  expect(fitted.logLik).toBeGreaterThan(once.logLik + 1);
});

it.each([
  [1253, "several-maxima"],
  [102683, "crude-rule"],
])(
  "does not follow Laplace's approximation to a huge SD (%d)",
  (seed, code) => {
    const { fitted, once, codes } = fits(seed);
    expect(fitted.logLik).toBeCloseTo(once.logLik, 6);
    expect(codes).toEqual([code]);
  },
);

it("notes effects that are enough to fit every row", () => {
  const y = [1.2, 2.1, 1.7, 4.4, 3.6, 4.9, 2.8, 3.5, 2.2, 0.3, 1.4, 0.9];
  const rows = y.map((value, i) => ({ y: value, g: i >> 1, t: Math.sin(i) }));
  const notesOf = (formula) =>
    fit(rows, { formula }).notes.map(({ code }) => code);
  expect(notesOf("y ~ 1 + (t || g)")).toContain("few-rows");
  expect(notesOf("y ~ 1 + (1 | g)")).not.toContain("few-rows");
});

it("keeps a maximum, with a note, where the likelihood is unbounded elsewhere", () => {
  const { fitted, once } = fits(309);
  expect(fitted.logLik).toBeCloseTo(once.logLik, 6);
  expect(fitted.notes.at(-1).message).toMatch(/rises higher still/);
});

it("says nothing of a small data set with one maximum", () => {
  const y = [1.2, 2.1, 1.7, 4.4, 3.6, 4.9, 2.8, 3.5, 2.2, 0.3, 1.4, 0.9];
  const rows = y.map((value, i) => ({ y: value, g: Math.floor(i / 3) }));
  expect(fit(rows, { formula: "y ~ 1 + (1 | g)" }).notes).toEqual([]);
});

// With two rows, the intercept's variance and the correlation make one covariance.
it.each(["ml", "reml"])(
  "names the parameters of an unidentified AR(1), by %s",
  (method) => {
    for (const clusters of [8, 30, 200, 3000]) {
      const rows = Array.from({ length: 2 * clusters }, (_, i) => ({
        g: i >> 1,
        y: Math.sin(7.3 * (i >> 1) ** 2) + 0.8 * Math.sin(1.7 * i * i),
      }));
      const { notes } = fit(rows, {
        formula: "y ~ 1 + (1 | g)",
        correlation: "ar1",
        method,
      });
      expect(
        notes.map(({ code }) => code),
        `${clusters} clusters`,
      ).toContain("not-identified");
    }
  },
);
