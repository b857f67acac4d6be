import { describe, expect, test } from "vitest";
import {
  drawRows,
  TRUE_MODELS,
} from "../../../scripts/calibration/true-models.js";
import { CHECK_CODES } from "../../../src/diagnostics/checks/catalog.js";
import { selectChecks } from "../../../src/diagnostics/checks/selection.js";
import { runChecks } from "../../../src/diagnostics/engine/run-checks.js";
import { estimateOf, fit } from "../../../src/fit/fitted-model.js";
import { Random } from "../../../src/numeric/random.js";
import { mean, range } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";
import { fixtureData } from "../../support/data.js";
import { quickDiagnosis } from "../models.js";

const check = (model, options) =>
  runChecks(estimateOf(model), {
    seed: 1,
    workers: 1,
    bootstrap: 39,
    ...options,
  });

/** 60 clusters of 6 rows. `draw` gets a row, with its effect `b` and a second normal `c`. */
function planted(draw, sizeOf = () => 6) {
  const random = new Random(3);
  return range(60).flatMap((g) => {
    const [b, c, centre] = random.normals(3);
    let error = 0;
    return range(sizeOf(b)).map((t) => {
      const [noise, e] = random.normals(2);
      error = 0.7 * error + e;
      const row = { g, t, a: g % 2, f: "pqr"[t % 3], x: centre + noise };
      return { ...row, y: draw({ ...row, b, c, e, error, centre }, random) };
    });
  });
}

const LINEAR = { formula: "y ~ x + t + a + (1 | g)" };
const COUNTS = { ...LINEAR, family: "poisson" };
const rate = (b) => Math.exp(1.5 + 0.4 * b);

test.each([
  [
    "overdispersion",
    {},
    COUNTS,
    ({ b }, r) => r.poisson((rate(b) * r.gamma(3)) / 3),
  ],
  [
    "underdispersion",
    {},
    COUNTS,
    ({ b, e }) => Math.max(Math.round(rate(b) + e), 0),
  ],
  [
    "underdispersion",
    {},
    { ...LINEAR, family: "negative-binomial" },
    ({ b, e }) => Math.max(Math.round(rate(b) + e), 0),
  ],
  [
    "zero-inflation",
    {},
    COUNTS,
    ({ b }, r) => (r.uniform() > 0.15) * r.poisson(rate(b)),
  ],
  [
    "unequal-variance",
    { term: "a", direction: 1 },
    LINEAR,
    ({ b, e, a }) => b + (1 + a) * e,
  ],
  [
    "unequal-variance",
    { term: "a", direction: 1 },
    { ...LINEAR, family: "ordinal" },
    ({ b, e, a }) =>
      [-1.5, -0.5, 0.5, 1.5].filter((cut) => b + (0.5 + 2 * a) * e > cut)
        .length,
  ],
  ["skewness", { direction: -1 }, LINEAR, ({ b, e }) => b - e * e],
  ["heavy-tails", {}, LINEAR, ({ b, e }) => b + e * Math.abs(e)],
  [
    "outlying-rows",
    {},
    COUNTS,
    ({ b, g, t }, r) => (g === 7 && t === 2 ? 60 : r.poisson(rate(b))),
  ],
  [
    "serial-correlation",
    { term: "t", group: "g" },
    LINEAR,
    ({ b, error }) => b + error,
  ],
  [
    "slope",
    { term: "x", group: "g" },
    LINEAR,
    ({ b, c, x, e }) => b + 0.6 * c * x + e,
  ],
  [
    "grouping",
    { group: "g:f" },
    { formula: "y ~ f + (1 | g)" },
    ({ b, c, f, e }) => b + 2 * c * (f === "q") + e,
  ],
  [
    "variance",
    { term: "a", direction: 1 },
    LINEAR,
    ({ b, a, e }) => (0.3 + 2 * a) * b + e,
  ],
  [
    "shape",
    { score: "skewness", direction: 1 },
    LINEAR,
    ({ b, e }) => 2 * b * b + e,
  ],
  [
    "shape",
    { score: "kurtosis", direction: -1 },
    LINEAR,
    ({ b, e }) => 3 * Math.sign(b) + e,
  ],
  [
    "outlying-levels",
    { group: "g" },
    LINEAR,
    ({ b, g, e }) => (g === 7 ? 8 : b) + e,
  ],
  [
    "curvature",
    { term: "x" },
    LINEAR,
    ({ b, x, e }) => b + Math.sin(2 * x) + e,
  ],
  [
    "interaction",
    { term: "x:a" },
    LINEAR,
    ({ b, x, a, e }) => b + 0.7 * x * a + e,
  ],
  [
    "link",
    { direction: 1 },
    LINEAR,
    ({ b, x, t, e }) => 3 * Math.exp(0.2 * (b + x + t)) + e,
  ],
  ["confounding", { term: "x" }, LINEAR, ({ b, centre, e }) => b + centre + e],
  [
    "cluster-size",
    { group: "g" },
    LINEAR,
    ({ b, e }) => b + e,
    (b) => (b > 0 ? 9 : 3),
  ],
])("%s finds its fault at %j", async (code, place, options, draw, sizeOf) => {
  const model = fit(planted(draw, sizeOf), options);
  const { checks } = await check(model, { codes: [code], bootstrap: 99 });
  expect(checks[0]).toMatchObject({ code, p: 0.01 });
  expect(checks[0].candidates[0]).toMatchObject(place);
});

test("without refits, true models of every kind have uniform p-values", async () => {
  const pValues = [];
  for (const truth of TRUE_MODELS) {
    for (const seed of range(truth.clusters > 12 ? 0 : 3)) {
      const model = fit(
        drawRows(truth, new Random(seed, pValues.length)),
        truth.options,
      );
      const { p } = await check(model, { seed });
      expect(p, truth.label).toBeGreaterThan(0);
      pValues.push(p);
    }
  }
  // The tolerance is three standard errors.
  expectClose(mean(pValues), 0.5125, 3 / Math.sqrt(12 * pValues.length));
});

const sleep = fixtureData("sleepstudy");
const SLEEP = "Reaction ~ Days + (1 | Subject)";

test.each([
  [
    "no covariate",
    fixtureData("penicillin"),
    { formula: "diameter ~ 1 + (1 | plate) + (1 | sample)" },
  ],
  ["a mixture", sleep, { formula: SLEEP, random: "mixture:2" }],
  [
    "power variance",
    sleep,
    { formula: SLEEP, variance: "power", correlation: "ar1(Days)" },
  ],
  ["the log link", sleep, { formula: SLEEP, link: "log" }],
  [
    "the inverse link",
    sleep,
    { formula: SLEEP, family: "gamma", link: "inverse" },
  ],
  ["weights", sleep, { formula: SLEEP, weights: "Days + 1" }],
  [
    "a variance formula",
    planted(({ b, e }) => b + e),
    { ...LINEAR, randomVariance: "~ a" },
  ],
  [
    "a hurdle",
    planted(({ b, e }) => (e > -1) * Math.exp(b + e)),
    { ...LINEAR, family: "gamma", hurdle: "~ 1" },
  ],
])("with %s, every selected check has a result", async (_, data, options) => {
  const model = fit(data, options);
  const { model: built, theta } = estimateOf(model);
  const { checks, p } = await check(model);
  expect(checks.map(({ code }) => code)).toEqual(
    selectChecks(built, theta).checks.map(({ check }) => check.code),
  );
  expect(p).toBeGreaterThan(0);
});

describe("candidates", () => {
  const rows = planted(({ b, e }) => b + e);
  function selected(code, formula, data = rows) {
    const { model, theta } = estimateOf(fit(data, { formula }));
    return selectChecks(model, theta, [code]).checks[0];
  }
  const placesOf = (...given) =>
    selected(...given)?.candidates.map(({ term, group }) =>
      [term, group].filter(Boolean).join(" | "),
    ) ?? [];

  test.each([
    ["interaction", "y ~ x * a + t + (1 | g)", ["x:t", "a:t"]],
    ["slope", "y ~ x + t + a + (t | g)", ["x | g"]],
    ["slope", "y ~ t + (0 + t | g)", ["1 | g"]],
    ["confounding", "y ~ x + t + a + (1 | g)", ["x | g"]],
    ["confounding", "y ~ x + ave(x, g) + (1 | g)", []],
    ["variance", "y ~ x + a + (1 | g)", ["a | g"]],
    ["grouping", "y ~ 1 + (1 | g:f)", ["g", "f"]],
    ["grouping", "y ~ f + (1 | g:f)", ["g"]],
    ["grouping", "y ~ f + (1 | g/f)", []],
    ["serial-correlation", "y ~ x + (1 | g)", ["x | g", "g"]],
    ["serial-correlation", "y ~ t + (1 | g)", ["t | g"]],
  ])("of %s in %s", (code, formula, places) => {
    expect(placesOf(code, formula)).toEqual(places);
  });

  test("rows that are sorted by the response are not taken for a time series", () => {
    const sorted = rows.toSorted((first, second) => first.y - second.y);
    expect(placesOf("serial-correlation", "y ~ 1 + (1 | g)", sorted)).toEqual(
      [],
    );
  });

  test("are limited in a wide design, with a note", () => {
    const random = new Random(1);
    const names = range(25).map((i) => `v${i}`);
    const wide = rows.map((row) => ({
      ...row,
      ...Object.fromEntries(names.map((name) => [name, random.normal()])),
    }));
    const { candidates, notes } = selected(
      "interaction",
      `y ~ ${names.join(" + ")} + (1 | g)`,
      wide,
    );
    expect(candidates).toHaveLength(200);
    expect(notes[0].message).toMatch("first 200 candidates");
  });
});

test("the checks do not depend on the units of the response or of a covariate", async () => {
  const rows = planted(({ b, e }) => b + e);
  const rescaled = rows.map((row) => ({
    ...row,
    x: 1e6 + 1e3 * row.x,
    y: 1e-4 * row.y,
  }));
  const evidence = async (data) =>
    (await check(fit(data, LINEAR))).checks.map((each) => each.evidence);
  expectClose(await evidence(rescaled), await evidence(rows), 1e-3);
});

test("--tests takes the codes of checks, and the verdicts rest on those alone", async () => {
  const model = fit(sleep, { formula: SLEEP });
  const { tests, verdict } = await quickDiagnosis(model, {
    tests: "slope",
    bootstrap: 19,
  });
  expect(tests).toEqual([]);
  expect(verdict.overall).toMatchObject({
    p: 0.05,
    rejected: true,
    checks: ["slope"],
  });
  expect(verdict.response.p).toBeNull();
});

test("every check has a result or a reason, and too few replicates test nothing", async () => {
  const model = fit(sleep, { formula: SLEEP });
  for (const bootstrap of [0, 18]) {
    const { checks, skippedChecks, verdict } = await quickDiagnosis(model, {
      bootstrap,
    });
    const codes = [...checks, ...skippedChecks].map(({ code }) => code);
    expect(codes.sort()).toEqual(CHECK_CODES.toSorted());
    expect(verdict.response).toMatchObject({ p: null, rejected: false });
    expect(verdict.response.message).toMatch("not tested");
    expect(verdict.overall.p === null).toBe(bootstrap > 0);
  }
});
