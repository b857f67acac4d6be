// inference() against closed forms, its own invariances, and bad input.
import { describe, expect, it } from "vitest";
import { fit, InputError } from "../../../src/index.js";
import { expectClose, relative } from "../../support/close.js";
import {
  codesOf,
  FAMILIES,
  GROWTH,
  pluck,
  ROW_MODELS,
  simulatedRows,
} from "../support.js";
import { publishedRows } from "./support.js";

const oats = publishedRows("Oats", { thinned: true });
const fitOats = (terms, options, rows = oats) =>
  fit(rows, {
    formula: `yield ~ ${terms} + (1 | Block/Variety)`,
    method: "reml",
    ...options,
  });
const rows = simulatedRows({ clusters: 12, size: 7 }).map((row) => ({
  ...row,
  arm: "abc"[row.g % 3],
}));

describe("a test of a term", () => {
  const numbersOf = (model) =>
    model.inference().terms.map((term) => [term.statistic, term.denominatorDf]);
  const expected = numbersOf(fitOats("factor(nitro) * Variety"));

  it.each([
    ["factor(nitro) * Variety", { coding: "sum" }],
    ["ordered(nitro) * Variety", {}],
    [
      'factor(nitro, levels = c(0.4, 0, 0.6, 0.2)) * relevel(Variety, "Victory")',
      {},
    ],
  ])("does not depend on the coding: %s %j", (terms, options) => {
    expectClose(numbersOf(fitOats(terms, options)), expected, relative(1e-5));
  });

  it("of an outer factor is the same whether the inner is nested or crossed", () => {
    const [nested] = numbersOf(fitOats("factor(nitro)/Variety"));
    expectClose(nested, expected[0], relative(1e-5));
  });

  it("does not depend on the units or the origin of a polynomial's variable", () => {
    const orthogonal = fitOats("poly(nitro, 2) + Variety");
    const raw = fitOats("poly(2000 + 10 * nitro, 2, raw = TRUE) + Variety");
    const statistics = (model) => pluck(model.inference().terms, "statistic");
    expectClose(statistics(raw), statistics(orthogonal), relative(1e-4));
  });

  it("is left out, with a note, while a coefficient is held", () => {
    const inference = fitOats("nitro + Variety", {
      hold: { nitro: 70 },
    }).inference();
    expect(inference.terms).toEqual([]);
    expect(codesOf(inference)).toContain("no-term-tests");
    expect(inference.coefficients[1]).toMatchObject({ estimate: 70, p: null });
  });
});

describe("degrees of freedom under an error structure", () => {
  // With the same design in each cluster, a cluster-level effect compares two
  // groups of weighted cluster means, so it has about 10 - 2 degrees of freedom.
  const balanced = simulatedRows({ clusters: 20, size: 8, seed: 2 }).filter(
    ({ g }) => g % 2 === 0,
  );
  const formula = "level ~ w + t + (1 | g)";
  it.each([
    [{ method: "reml", weights: "weight" }, 8],
    [{ method: "reml", correlation: "ar1" }, 8],
    [{ method: "reml", dispersion: "~ t" }, 8],
    [{ variance: "power" }, 10],
  ])("%j", (options, expected) => {
    const { coefficients } = fit(balanced, { formula, ...options }).inference();
    expectClose(coefficients[1].df, expected, relative(0.03));
    expect(coefficients[2].df).toBeGreaterThan(20);
  });

  it("are Welch's where the variance between clusters differs by group", () => {
    const model = fit(balanced, {
      formula,
      method: "reml",
      randomVariance: "~ w",
    });
    const [a, b] = [0, 1].map((w) => {
      const groups = Object.values(
        balanced
          .filter((row) => row.w === w)
          .reduce(
            (all, { g, level }) => ({ ...all, [g]: (all[g] ?? 0) + level / 8 }),
            {},
          ),
      );
      const n = groups.length;
      const centre = groups.reduce((total, x) => total + x) / n;
      const squares = groups.reduce((total, x) => total + (x - centre) ** 2, 0);
      return { n, variance: squares / (n - 1) / n };
    });
    const welch =
      (a.variance + b.variance) ** 2 /
      (a.variance ** 2 / (a.n - 1) + b.variance ** 2 / (b.n - 1));
    expectClose(model.inference().coefficients[1].df, welch, relative(1e-3));
  });
});

describe("marginal means", () => {
  const model = fitOats("factor(nitro) * Variety");

  it("are the same contrasts, and do not depend on the coding", () => {
    const { means, contrasts } = fitOats("nitro + Variety").inference({
      means: "Variety",
      contrast: "-VarietyVictory",
    });
    const numbersOf = ({ estimate, se, df }) => [estimate, se, df];
    expectClose(numbersOf(means[0].pairs[1]), numbersOf(contrasts[0]), 1e-9);

    const levelsOf = (each, request) =>
      each.inference({ means: request }).means[0].levels.map(numbersOf);
    const summed = fitOats("ordered(nitro) * Variety", { coding: "sum" });
    expectClose(
      levelsOf(summed, "ordered(nitro)"),
      levelsOf(model, "nitro"),
      relative(1e-5),
    );
  });

  it.each(["factor(nitro) * Variety", "interaction(nitro, Variety)"])(
    "give no number for an empty cell of %s",
    (terms) => {
      const without = { nitro: 0, Variety: "Golden Rain" };
      const inference = fitOats(
        terms,
        {},
        publishedRows("Oats", { without }),
      ).inference({ means: "Variety" });
      const [{ levels, pairs }] = inference.means;
      expect(pluck(levels, "estimable")).toEqual([false, true, true]);
      expect(levels[0].estimate).toBeNull();
      expectClose(levels[2].estimate, 97.625, 1e-8);
      expect(pluck(pairs, "estimable")).toEqual([false, false, true]);
      expect(codesOf(inference)).toContain("not-estimable");
    },
  );

  it("of a nonlinear model are those of its parameters", () => {
    const growth = fit(rows, { ...GROWTH, param: "top ~ arm + (1 | g)" });
    const [means] = growth.inference({ means: "arm" }).means;
    expect(means.parameter).toBe("top");
    const [a, b] = pluck(growth.fixed, "estimate");
    expectClose(means.levels[1].estimate, a + b, 1e-10);
  });

  it("of an ordinal model are counted from the mean of the thresholds", () => {
    const ordinal = fit(rows, {
      formula: "rating ~ arm + (1 | g)",
      family: "ordinal",
    });
    const [a, b, c] = pluck(ordinal.thresholds, "estimate");
    const [{ levels }] = ordinal.inference({ means: "arm" }).means;
    const expected = ordinal.fixed[0].estimate - (a + b + c) / 3;
    expectClose(levels[1].estimate, expected, 1e-10);
  });

  it.each([
    [
      { means: "Varity" },
      /"Varity" is not.*"nitro", "Variety".*Did you mean "Variety"/,
    ],
    [{ means: "Variety | Block" }, /"Block" is not in the fixed part/],
    [{ means: "Variety | Variety" }, /takes factors/],
    [{ means: "Variety |" }, /takes factors/],
    [{ means: 3 }, /takes factors/],
    [{ means: "nitro=0,1" }, /is a factor, so it takes no values/],
    [{ contrast: "Victory" }, /not a fixed effect/],
    [{ level: 95 }, /between 0 and 1/],
    [{ intervals: "profile" }, /choices are wald, bootstrap/],
    [{ intervals: "bootstrap", bootstrap: 20 }, /need --bootstrap 39 or more/],
    [{ mean: "Variety" }, /Did you mean "means"/],
  ])("refuse %j", (options, message) => {
    expect(() => model.inference(options)).toThrow(InputError);
    expect(() => model.inference(options)).toThrow(message);
  });

  it("ask for values of a covariate", () => {
    expect(() => fitOats("nitro").inference({ means: "nitro" })).toThrow(
      /"nitro=0,1"/,
    );
  });
});

describe("bootstrap intervals", () => {
  const sleep = fit(publishedRows("sleepstudy"), {
    formula: "Reaction ~ Days + (Days | Subject)",
    method: "reml",
  });
  const options = { intervals: "bootstrap", bootstrap: 599, seed: 3 };

  it("agree with the exact ones of a balanced design", () => {
    const exact = sleep.inference().coefficients[1];
    const { coefficients, parameters, bootstrap } = sleep.inference(options);
    expect(bootstrap).toEqual({ replicates: 599, failed: 0, seed: 3 });
    const { lower, upper, bootstrapP } = coefficients[1];
    // A limit from 599 replicates has a Monte Carlo SD of 0.13 standard errors.
    expectClose([lower, upper], [exact.lower, exact.upper], 0.45 * exact.se);
    expect(bootstrapP).toBe(2 / 600);

    // 144 σ̂²/σ² is χ² on 144 degrees of freedom, with the quantiles 112.67 and 179.11.
    const named = (name) => parameters.find((each) => each.name === name);
    const residual = named("var(residual)");
    const ratios = [residual.lower, residual.upper].map(
      (x) => x / residual.estimate,
    );
    expectClose(ratios, [112.67 / 144, 179.11 / 144], 0.04);
    const correlation = named("cor((Intercept), Days | Subject)");
    expect(correlation.lower).toBeLessThan(-0.3);
    expect(correlation.upper).toBeGreaterThan(0.6);
  });

  it("count the refits that fail", () => {
    const rare = rows.map((row, i) => ({ ...row, y: Number(i % 30 === 0) }));
    const model = fit(rare, { formula: "y ~ w + (1 | g)", family: "binomial" });
    const inference = model.inference({ ...options, bootstrap: 59 });
    expect(inference.bootstrap.failed).toBeGreaterThan(5);
    expect(codesOf(inference)).toContain("failed-refits");
  });
});

it("gives no test of a factor that has one cluster at each level", () => {
  const three = rows.filter(({ g }) => g < 3);
  const model = fit(three, {
    formula: "level ~ arm + t + (1 | g)",
    method: "reml",
  });
  const { coefficients, terms } = model.inference();
  expect(coefficients.map(({ p }) => p === null)).toEqual([
    true,
    true,
    true,
    false,
  ]);
  expect(terms[0].p).toBeNull();
});

it("points to REML, or to the bootstrap, where clusters are few", () => {
  const noteOf = (options) =>
    fit(rows, options)
      .inference()
      .notes.find(({ code }) => code === "few-clusters")?.message;
  const formula = "count ~ w + (1 | g)";
  expect(noteOf({ formula })).toMatch(/12 levels of g.*--method reml/);
  expect(noteOf({ formula, family: "poisson" })).toMatch(
    /--intervals bootstrap/,
  );
  expect(noteOf({ formula, method: "reml" })).toBeUndefined();
});

it.each([
  ...FAMILIES.map(([response, family, link]) => [response, { family, link }]),
  ...ROW_MODELS,
  ["level", { random: "mixture:2" }],
  ["binary", { family: "binomial", method: "hl1" }],
])("is plain, ordered data for %s %j", (response, options) => {
  const model = fit(rows, {
    formula: `${response} ~ arm + t + (1 | g)`,
    ...options,
  });
  const inference = model.inference({ means: "arm", contrast: "armb - armc" });
  expect(JSON.parse(JSON.stringify(inference))).toEqual(inference);
  const { coefficients, zero, contrasts, parameters, means } = inference;
  const estimates = [
    coefficients,
    zero,
    contrasts,
    parameters,
    means[0].levels,
    means[0].pairs,
  ].flat();
  for (const each of estimates.flatMap((x) => [
    x,
    x.ratio ?? x,
    x.response ?? x,
  ])) {
    expect(each.lower ?? -Infinity).toBeLessThanOrEqual(each.estimate);
    expect(each.upper ?? Infinity).toBeGreaterThanOrEqual(each.estimate);
  }
  if (coefficients[0].df === null) {
    expectClose(pluck(coefficients, "p"), pluck(model.fixed, "p"), 1e-9);
  }
  expect(inference.r2 === null).toBe(model.zero.length > 0);
});
