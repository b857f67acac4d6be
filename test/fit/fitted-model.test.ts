// What can be asked of a fitted model.
import { describe, expect, it } from "vitest";
import { parametersOf } from "../../src/fit/result.js";
import { fit, InputError } from "../../src/index.js";
import { differentiate } from "../../src/numeric/differences.js";
import { gram, sandwich, transpose } from "../../src/numeric/matrix.js";
import { dot, sum } from "../../src/numeric/vector.js";
import { expectClose, relative } from "../support/close.js";
import { exampleData, fixtureData, TOENAIL } from "../support/data.js";
import { integrateClusters } from "./direct.js";
import { dataOf, peers } from "./peers.js";
import { codesOf, pluck, rowsOf, simulatedRows, valuesOf } from "./support.js";

const Z = 1.959963984540054;
const toenail = fit(exampleData("toenail"), TOENAIL);
const rows = simulatedRows({ clusters: 24, size: 8, slopes: 0.5 });
const counts = (terms, options) =>
  fit(rows, { formula: `count ~ ${terms}`, family: "poisson", ...options });

describe.each(peers.methods)("as in lme4, $options.formula", (known) => {
  const data = rowsOf(dataOf(known.data));
  const model = fit(data, known.options);

  it("has its predicted effects and their SDs", () => {
    const effects = model.randomEffects();
    expect(effects).toHaveLength(Object.keys(known.effects).length);
    for (const { term, group, levels, estimates, sds } of effects) {
      const expected = known.effects[`${term} | ${group}`];
      const inOrder = (values) =>
        expected.levels.map((level) => values[levels.indexOf(level)]);
      const tolerance = 1e-3 * expected.sds[0];
      expectClose(inOrder(estimates), expected.estimates, tolerance, term);
      expectClose(inOrder(sds), expected.sds, tolerance, term);
    }
  });

  it("has its predictions on a few rows, and on its own", () => {
    const some = known.rows.map((row) => data[row]);
    const own = model.predict();
    expectClose(model.predict(some), known.conditional, relative(1e-4));
    expectClose(
      known.rows.map((row) => own[row]),
      known.conditional,
      relative(1e-4),
    );
    expectClose(
      model.predict(some, { type: "fixed", scale: "link" }),
      known.fixed,
      relative(1e-4),
    );
  });

  it("has its covariance matrix, AIC and BIC", () => {
    const { matrix } = model.covariance();
    known.covariance.forEach((row, i) =>
      row.forEach((value, j) =>
        expectClose(
          matrix[i][j],
          value,
          2e-3 * Math.sqrt(matrix[i][i] * matrix[j][j]),
        ),
      ),
    );
    expectClose([model.aic, model.bic], [known.aic, known.bic], 1e-3);
  });
});

describe("intervals and contrasts", () => {
  it("are Wald's, on the log scale for a variance", () => {
    const intervals = toenail.intervals();
    const ends = ({ lower, upper }) => [lower, upper];
    const spread = Math.exp((Z * 3.0642) / 16.1313);
    expectClose(ends(intervals[2]), [-0.49443, -0.31419], 5e-5);
    expectClose(ends(intervals[4]), [16.1313 / spread, 16.1313 * spread], 1e-3);
    const [, , robust] = toenail.intervals({ robust: true, level: 0.9 });
    expectClose(robust.upper, -0.40431 + 1.644854 * 0.07474, 5e-5);
  });

  it("keep a correlation and a weight within their ranges", () => {
    const level = 1 - 1e-12;
    const intervals = fit(rows, {
      formula: "level ~ t + (1 | g)",
      correlation: "ar1",
      random: "mixture:2",
    }).intervals({ level });
    for (const [name, least] of [
      ["ar1(residual)", -1],
      ["weight1(g)", 0],
    ]) {
      const { lower, estimate, upper } = intervals.find((x) => x.name === name);
      const values = [least, lower, estimate, upper, 1];
      expect(values.toSorted((a, b) => a - b)).toEqual(values);
      expect(lower).toBeLessThan(estimate);
      expect(upper).toBeGreaterThan(estimate);
    }
  });

  it("give the effect of treatment at 12 months, as a shift of time does", () => {
    const { fixed } = fit(exampleData("toenail"), {
      ...TOENAIL,
      formula: "outcome ~ treatment * I(time - 12) + (1 | id)",
    });
    for (const weights of [
      "treatment + 12 * treatment:time",
      "(treatment:time * 24 + 2 * treatment) / 2",
      { treatment: 1, "treatment:time": 12 },
    ]) {
      const contrast = toenail.contrast(weights);
      for (const key of ["estimate", "se", "robustSe", "z", "p"]) {
        expectClose(contrast[key], fixed[1][key], 1e-5, key);
      }
      expectClose(contrast.upper, fixed[1].estimate + Z * fixed[1].se, 1e-5);
    }
  });

  it("take a held coefficient as known", () => {
    const model = counts("t + x + (1 | g)", { hold: "x=-0.3" });
    const { estimate, se } = model.contrast("(Intercept) - 2 * x");
    expectClose(estimate, model.fixed[0].estimate + 0.6, 1e-12);
    expectClose(se, model.fixed[0].se, 1e-12);
  });

  it.each([
    [() => toenail.contrast("treatmnt"), /"treatmnt".*"treatment"/s],
    [() => toenail.contrast("treatment * time"), /weighted sum/],
    [() => toenail.contrast({ time: NaN }), /"time" must be a finite/],
    [() => toenail.intervals({ level: 95 }), /between 0 and 1/],
    [() => toenail.intervals({ levl: 0.9 }), /"levl".*"level"/],
    [() => toenail.contrast("time", { robus: true }), /"robus"/],
    [() => toenail.covariance({ sandwich: true }), /"sandwich"/],
  ])("refuse what makes no sense (%#)", (ask, message) => {
    expect(ask).toThrow(InputError);
    expect(ask).toThrow(message);
  });
});

describe("the likelihood-ratio test", () => {
  it("is lme4's, whichever model comes first", () => {
    const { formulas, statistic, df, p } = peers.comparison;
    const [small, large] = formulas.map((formula) =>
      fit(fixtureData("sleepstudy"), { formula }),
    );
    const test = small.compare(large);
    expect(test).toMatchObject({ df, notes: [] });
    expectClose([test.statistic, test.p], [statistic, p], 1e-5);
    expect(large.compare(small)).toEqual(test);
  });

  it.each([
    ["boundary", "t + (t | g)", {}],
    ["boundary", "t + (1 | g)", { family: "negative-binomial" }],
    ["irregular", "t + (1 | g)", { random: "mixture:2" }],
    ["mixed-rules", "t + x + (1 | g)", { points: 1 }],
    ["not-nested", "x + u + (1 | g)", {}],
    ["not-nested", "t + (0 + t + x | g)", {}],
  ])("warns of %s against %s", (code, terms, options) =>
    expect(
      codesOf(counts("t + (1 | g)").compare(counts(terms, options))),
    ).toContain(code),
  );

  it("refuses likelihoods that are not comparable", () => {
    const level = (terms, method, data = rows) =>
      fit(data, { formula: `level ~ ${terms} + (1 | g)`, method });
    expect(() => level("t").compare(level("1", "ml", rows.slice(1)))).toThrow(
      /same responses/,
    );
    expect(() => level("t", "reml").compare(level("1", "reml"))).toThrow(/ML/);
    expect(() => level("t").compare(level("x"))).toThrow(/special case/);
    expect(() => level("t").compare({ ...level("1") })).toThrow(InputError);
  });
});

describe.each([
  ["t + (1 | g)", {}],
  ["t + (t | g)", {}],
  ["t + (1 | g)", { random: "mixture:2" }],
  ["t + (1 | g)", { random: "snp:1" }],
  ["t + (1 | g)", { random: "t:6", randomVariance: "~ w" }],
])("by direct integration, %s with %o", (terms, options) => {
  const model = counts(terms, options);

  it("has posterior means and SDs as its predicted effects", () => {
    const clusters = integrateClusters(model, rows);
    model.randomEffects().forEach(({ levels, estimates, sds }, i) => {
      for (const { level, nodes, weights } of clusters) {
        const b = pluck(nodes, i);
        const mean = dot(weights, b);
        const variance = dot(
          weights,
          b.map((value) => (value - mean) ** 2),
        );
        const at = levels.indexOf(level);
        expectClose([estimates[at], sds[at] ** 2], [mean, variance], 5e-4);
      }
    });
  });

  it("has each cluster's scores, from which the sandwich follows", () => {
    const { names, levels, scores } = model.clusterScores();
    const values = valuesOf(model);
    const logs = (at) => {
      const moved = Object.fromEntries(names.map((name, i) => [name, at[i]]));
      const clusters = integrateClusters(model, rows, { values: moved });
      return levels.map(
        (x) => clusters.find(({ level }) => level === x).logLik,
      );
    };
    const slopes = differentiate(
      logs,
      names.map((name) => values[name]),
      1e-4,
    );
    expect(names).toEqual(pluck(parametersOf(model), "name"));
    expectClose(scores, transpose(slopes), relative(2e-3, 1));
    expectClose(
      transpose(scores).map(sum),
      names.map(() => 0),
      1e-4,
    );
    expectClose(
      model.covariance({ robust: true }).matrix,
      sandwich(model.covariance().matrix, gram(transpose(scores))),
      relative(1e-6, 1e-3),
    );
  });
});

it("says why crossed factors have no cluster scores", () => {
  const model = counts("t + (1 | g) + (1 | h)");
  expect(pluck(model.fixed, "robustSe")).toEqual([null, null]);
  for (const ask of [
    () => model.clusterScores(),
    () => model.covariance({ robust: true }),
    () => model.intervals({ robust: true }),
  ]) {
    expect(ask).toThrow(/independent clusters/);
  }
});

it.each([
  [() => toenail.intervals(0.9), /must be an object, with any of: level/],
  [() => toenail.covariance(true), /must be an object/],
  [() => toenail.covariance({ robust: "no" }), /true or false/],
  [() => toenail.contrast("time", { robust: "no" }), /true or false/],
  [() => toenail.contrast([0, 1, 0, 12]), /weights by name/],
  [() => toenail.predict(undefined, "fixed"), /must be an object/],
  [() => toenail.simulate({ seed: 1, nsim: 3 }), /no option "nsim"/],
  [() => fit(Promise.resolve(rows), TOENAIL), /await/],
])("refuses the misuse %s", (misuse, message) => {
  expect(misuse).toThrow(InputError);
  expect(misuse).toThrow(message);
});

it("is plain data", () => {
  expect(JSON.parse(JSON.stringify(toenail))).toEqual({ ...toenail });
});
