// Bad input, parameters at their limits, and likelihoods with several modes.
import { describe, expect, it } from "vitest";
import { fit, InputError } from "../../../src/index.js";
import { Random } from "../../../src/numeric/random.js";
import { logGamma } from "../../../src/numeric/special.js";
import { range, sum } from "../../../src/numeric/vector.js";
import { expectClose } from "../../support/close.js";
import { codesOf, expectSameFit, simulatedRows } from "../support.js";

const rows = simulatedRows({ clusters: 20, size: 8 });
const fitTo = (response, options, data = rows) =>
  fit(data, { formula: `${response} ~ t + (1 | g)`, ...options });
const withCell = (column, value) =>
  rows.with(4, { ...rows[4], [column]: value });

it.each([
  [
    "share",
    { family: "beta" },
    withCell("share", 0),
    /"share" is 0 in row 5.*--hurdle.*share \* 149 \+ 0.5/,
  ],
  [
    "share",
    { family: "beta" },
    withCell("share", 1),
    /"share" is 1 in row 5.*beta-binomial/,
  ],
  [
    "positive",
    { family: "gamma" },
    withCell("positive", 0),
    /"positive" is 0 in row 5.*--hurdle/,
  ],
  [
    "level",
    { weights: "weight" },
    withCell("weight", -1),
    /"weight" is -1 in row 5.*set it to 0/,
  ],
  [
    "binary",
    { family: "binomial", weights: "weight" },
    withCell("weight", 1.5),
    /"weight" is 1.5 in row 5.*whole number/,
  ],
  [
    "share",
    { family: "binomial", weights: "weight" },
    rows,
    /"share" is .* in row 1, which is no proportion of its 1 trials/,
  ],
  [
    "cbind(successes, failures)",
    { family: "binomial", weights: "weight" },
    rows,
    /already gives the trials/,
  ],
  ["level", { weights: "wieght" }, rows, /"wieght".*"weight"/s],
  ["count", { family: "poisson", weights: "weight" }, rows, /offset\(log/],
  ["rating", { family: "ordinal", weights: "weight" }, rows, /repeat each row/],
  [
    "level",
    { family: "ordinal" },
    rows,
    /"level" has 150 categories, and the limit is 50, which row \d+ passes/,
  ],
  [
    "ordered(rating, levels = c(0, 1, 2, 3, 4))",
    { family: "ordinal" },
    rows,
    /no row in the category "4"/,
  ],
  [
    "rating",
    { family: "ordinal", formula: "rating ~ 0 + t + (1 | g)" },
    rows,
    /thresholds in place of an intercept/,
  ],
  [
    "level",
    { correlation: "ar1(visit)" },
    withCell("visit", 1),
    /"visit" is 1 in both row 2 and row 5.*distinct times/,
  ],
  [
    "count",
    { family: "poisson", dispersion: "~ x" },
    rows,
    /no dispersion parameter.*negative-binomial/,
  ],
  ["level", { dispersion: "~ (1 | g)" }, rows, /take no random effects/],
  ["sparse", { family: "poisson", zeroInflation: "~ 0" }, rows, /no terms/],
  ["amount", { family: "gamma", zeroInflation: "~ 1" }, rows, /use --hurdle/],
  ["level", { hurdle: "~ 1" }, rows, /--hurdle needs --family poisson/],
  [
    "positive",
    { family: "gamma", hurdle: "~ 1" },
    rows,
    /"positive" is never 0/,
  ],
  [
    "sparse",
    { family: "poisson", hurdle: "~ 1", zeroInflation: "~ 1" },
    rows,
    /not both/,
  ],
  ["binary", { family: "beta-binomial" }, rows, /one trial in each row/],
])("refuses %s with %o", (response, options, data, message) => {
  const attempt = () => fitTo(response, options, data);
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});

it("notes a rating that nobody chose, but not uneven scores", () => {
  const notesOn = (response) => codesOf(fitTo(response, { family: "ordinal" }));
  expect(notesOn("I(rating + (rating > 1))")).toContain("empty-level");
  expect(notesOn("I(2^rating)")).not.toContain("empty-level");
  expect(notesOn("rating")).not.toContain("empty-level");
});

describe("a parameter that runs to its limit is a note", () => {
  // Rounded means vary less than Poisson counts, and a sine has light tails.
  const regular = rows.map((row, i) => {
    const count = Math.round(
      Math.exp(0.4 * row.t + (row.g % 3) - 0.8) + 0.3 * Math.sin(i),
    );
    return { ...row, count, level: row.t + (row.g % 3) + Math.sin(7 * i) };
  });

  it.each([
    [
      "count",
      { family: "poisson", zeroInflation: "~ 1" },
      "poisson",
      "no-zero-inflation",
    ],
    [
      "count",
      { family: "poisson", zeroInflation: "~ x" },
      "poisson",
      "no-zero-inflation",
    ],
    ["count", { family: "nbinom1" }, "poisson", "no-overdispersion"],
    [
      "count",
      { family: "negative-binomial", dispersion: "~ w" },
      "poisson",
      "no-overdispersion",
    ],
    [
      "cbind(count, 8 - count)",
      { family: "beta-binomial" },
      "binomial",
      "no-overdispersion",
    ],
    ["level", { family: "student" }, "gaussian", "normal-errors"],
  ])("for %s with %o", (response, options, family, code) => {
    const model = fitTo(response, options, regular);
    const simpler = fitTo(response, { family }, regular);
    expect(codesOf(model)).toEqual([code]);
    expect(model.converged).toBe(true);
    expectClose(model.logLik, simpler.logLik, 2e-4);
    expectClose(model.fixed[1].se, simpler.fixed[1].se, 1e-4);
  });
});

describe("weights", () => {
  it("of 0 leave a row out, with a note", () => {
    const model = fitTo("level", { weights: "weight" }, withCell("weight", 0));
    expect(codesOf(model)).toEqual(["no-weight"]);
    expectSameFit(
      model,
      fitTo("level", { weights: "weight" }, rows.toSpliced(4, 1)),
    );
  });

  it("in other units change only the residual variance", () => {
    const [plain, scaled] = ["weight", "1e6 * weight"].map((weights) =>
      fitTo("level", { weights }),
    );
    expectClose(scaled.logLik, plain.logLik, 1e-6);
    expectClose(scaled.residual.variance / plain.residual.variance, 1e6, 100);
  });

  it("are the trials of a proportion, even of none", () => {
    const data = rows.with(4, { ...rows[4], successes: 0, failures: 0 });
    const options = { family: "beta-binomial" };
    expectSameFit(
      fitTo(
        "successes / (successes + failures)",
        { ...options, weights: "successes + failures" },
        data,
      ),
      fitTo("cbind(successes, failures)", options, data),
    );
  });
});

it("a dispersion formula needs no intercept, and its coefficients can be held", () => {
  const model = fitTo("level", { dispersion: "~ factor(w)" });
  const cells = fitTo("level", { dispersion: "~ 0 + factor(w)" });
  expectClose(cells.logLik, model.logLik, 1e-8);
  expectClose(
    Math.exp(cells.dispersion[0].estimate),
    model.residual.variance,
    1e-5,
  );
  const held = fitTo("level", {
    dispersion: "~ w",
    hold: { "logvar(w | residual)": 0 },
  });
  expectClose(held.logLik, fitTo("level", {}).logLik, 1e-8);
});

it("correlation over time does not depend on the rows' order or the time's unit", () => {
  const random = new Random(2);
  let error = 0;
  const data = rows.map((row) => {
    error = 0.7 * error + random.normal();
    return { ...row, level: row.level + error };
  });
  const model = fitTo(
    "level",
    { correlation: "ar1(visit)" },
    data.toReversed(),
  );
  expectSameFit(model, fitTo("level", { correlation: "ar1" }, data));
  const hours = fitTo("level", { correlation: "ar1(24 * visit)" }, data);
  expectClose(hours.residual.ar1 ** 24, model.residual.ar1, 1e-4);
});

it.each([
  [2, 20],
  [3, 8],
])(
  "t errors are integrated over every mode, in clusters of %d with an SD of %d",
  (size, sd) => {
    const random = new Random(1);
    const clusters = range(40).map(() => {
      const effect = sd * random.normal();
      return range(size).map(
        () => effect + random.normal() / Math.sqrt(random.gamma(1)),
      );
    });
    const data = clusters.flatMap((values, g) => values.map((y) => ({ g, y })));
    const model = fit(data, { formula: "y ~ (1 | g)", family: "student" });
    const { scale, df } = model.residual;
    const peak =
      Math.exp(logGamma((df + 1) / 2) - logGamma(df / 2)) /
      Math.sqrt(df * Math.PI) /
      scale;
    const effectSd = Math.sqrt(model.random[0].covariance[0][0]);
    const likelihood = (values) =>
      sum(
        range(4000).map((k) => {
          const u = (k - 2000) / 250;
          const centre = model.fixed[0].estimate + effectSd * u;
          const weight = Math.exp((-u * u) / 2) / Math.sqrt(2 * Math.PI) / 250;
          return values.reduce(
            (p, y) =>
              p *
              peak *
              (1 + ((y - centre) / scale) ** 2 / df) ** (-(df + 1) / 2),
            weight,
          );
        }),
      );
    expect(model.notes).toEqual([]);
    expectClose(
      model.logLik,
      sum(clusters.map(likelihood).map(Math.log)),
      1e-4,
    );
  },
);

it("takes R's names of families, and says where R's default link differs", () => {
  expect(fitTo("clumped", { family: "nbinom2" }).family).toBe(
    "negative-binomial",
  );
  expect(codesOf(fitTo("positive", { family: "Gamma" }))).toEqual([
    "default-link",
  ]);
});

it("counts a held chance of extra zeros in a binary likelihood", () => {
  const y = [1, 0, 0, 1, 1, 0, 0, 0];
  const g = y.map((_, row) => row >> 1);
  const { logLik } = fit(
    { y, g },
    {
      formula: "y ~ 1 + (1 | g)",
      family: "binomial",
      zeroInflation: "~ 1",
      points: 5,
      hold: {
        "zero((Intercept))": 0,
        "(Intercept)": 0,
        "var((Intercept) | g)": 1e-12,
      },
    },
  );
  expectClose(logLik, 3 * Math.log(0.25) + 5 * Math.log(0.75), 1e-8);
});
