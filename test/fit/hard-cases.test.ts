// Kinds of data on which fitters are known to fail or to mislead.
import { describe, expect, it } from "vitest";
import { refit } from "../../src/fit/estimate.js";
import { estimateOf } from "../../src/fit/fitted-model.js";
import { parametersOf } from "../../src/fit/result.js";
import { summarise } from "../../src/fit/summary.js";
import { fit, InputError } from "../../src/index.js";
import { Random } from "../../src/numeric/random.js";
import { logGamma } from "../../src/numeric/special.js";
import { range } from "../../src/numeric/vector.js";
import { expectClose, relative } from "../support/close.js";
import { directLogLik, expectTrueMaximum } from "./direct.js";
import { codesOf, expectSameFit, pluck, simulatedRows } from "./support.js";

const rows = simulatedRows({ clusters: 24, size: 8 });
const BINARY = { formula: "binary ~ t + (1 | g)", family: "binomial" };
const COUNTS = { formula: "count ~ t + (1 | g)", family: "poisson" };
const TRIALS = {
  ...BINARY,
  formula: "cbind(successes, failures) ~ t + (1 | g)",
};
const CLUMPED = {
  formula: "clumped ~ t + (1 | g)",
  family: "negative-binomial",
};

const changed = (change) =>
  rows.map((row, i) => ({ ...row, ...change(row, i) }));
const messageOf = (model, code) =>
  model.notes.find((note) => note.code === code)?.message;

describe("the variance", () => {
  it("of binary pairs is found, with the conditional slope", () => {
    const pairs = [42, 8, 18, 32]
      .flatMap((count, kind) => range(count).map(() => [kind >> 1, kind & 1]))
      .flatMap((pair, g) => pair.map((binary, j) => ({ g, binary, t: 1 - j })));
    const { fixed, random, logLik } = fit(pairs, BINARY);
    expectClose([fixed[1].estimate, fixed[1].se], [0.81093, 0.42492], 1.5e-5);
    expectClose(Math.sqrt(random[0].covariance[0][0]), 2.6843, 1.5e-4);
    expectClose(logLik, -123.96912, 1e-4);
  });

  it.each(["auto", 1, 9])(
    "of identical clusters is 0 with %s points",
    (points) => {
      const same = range(100).map((i) => ({ g: i % 10, y: Number(i < 10) }));
      const model = fit(same, { ...BINARY, formula: "y ~ (1 | g)", points });
      expect(model).toMatchObject({ converged: true, singular: true });
      expect(model.random[0].covariance).toEqual([[0]]);
      expect(codesOf(model)).toEqual(["singular"]);
      expectClose(model.fixed[0].estimate, Math.log(1 / 9), 1e-7);
      expectClose(model.fixed[0].se, 1 / 3, 1e-5);
    },
  );

  describe.each(["ml", "reml"])("of a one-way layout by %s", (method) => {
    // Six clusters with means ±a and errors ±1: the within variance is 4/3.
    const share = method === "ml" ? 1 : 6 / 5;
    const layout = (variance) =>
      range(24).map((i) => {
        const a = Math.sqrt((variance + 1 / 3) / share);
        return { g: i % 6, y: 5 + (i % 2 ? a : -a) + (i < 12 ? 1 : -1) };
      });

    it.each([1e-2, 1e-3, 1e-4, -1e-3])(
      "is its closed form, %f, or 0",
      (variance) => {
        const model = fit(layout(variance), { formula: "y ~ (1 | g)", method });
        expect(model.singular).toBe(variance < 0);
        expectClose(
          model.random[0].covariance,
          [[Math.max(variance, 0)]],
          1e-5,
        );
      },
    );
  });
});

it.each([COUNTS, TRIALS, CLUMPED])(
  "keeps $formula on one scale at every node count",
  (options) => {
    const errors = [1, 2, 7, 25].map((points) => {
      const model = fit(rows, { ...options, points });
      return Math.abs(model.logLik - directLogLik(model, rows));
    });
    [0.2, 0.2, 1e-3, 1e-7].forEach((most, i) =>
      expect(errors[i]).toBeLessThan(most),
    );
  },
);

describe.each([
  { points: "auto" },
  { points: 1 },
  { points: 15, link: "probit" },
  { link: "cloglog" },
  { terms: "(t | g)" },
  { terms: "(1 | g) + (1 | h)" },
  { method: "hl1" },
  { random: "mixture:2" },
])("separation with %o", ({ terms = "(1 | g)", ...options }) => {
  const separate = (rare) =>
    fit(
      changed((row, i) => ({ rare: rare(row, i) })),
      {
        ...BINARY,
        ...options,
        formula: `binary ~ t + rare + ${terms}`,
      },
    );

  it.each([0, 1])("by a dummy of one row with a %i names that term", (y) => {
    const only = rows.findIndex(({ binary }) => binary === y);
    const model = separate((_, i) => Number(i === only));
    expect(messageOf(model, "separation")).toMatch(/by "rare":/);
    expect(model.converged).toBe(false);
    expect(model.fixed[2]).toMatchObject({ se: null, p: null });
    expect(model.fixed[1].se).toBeLessThan(1);
  });

  it("that is complete names the term", () => {
    const model = separate(({ binary, x }) => (2 * binary - 1) * Math.abs(x));
    expect(messageOf(model, "separation")).toMatch(/"rare"/);
    expect(model.converged).toBe(false);
  });
});

it("notes separation by the h-likelihood, whichever row the dummy marks", () => {
  for (let only = 0; only < 8; only++) {
    const model = fit(
      changed((_, i) => ({ rare: Number(i === only) })),
      { ...BINARY, formula: "binary ~ t + rare + (1 | g)", method: "hl1" },
    );
    expect(messageOf(model, "separation")).toMatch(/by "rare":/);
  }
});

it.each([COUNTS, CLUMPED])("notes a group of zeros in $formula", (options) => {
  const zeros = changed(({ w }) => (w ? { count: 0, clumped: 0 } : {}));
  const formula = options.formula.replace("t +", "t + w +");
  expect(messageOf(fit(zeros, { ...options, formula }), "separation")).toMatch(
    /by "w":/,
  );
});

it("notes clusters that are all of one outcome", () => {
  const model = fit(
    changed(({ w }) => ({ binary: w })),
    BINARY,
  );
  expect(codesOf(model)).toEqual(["unbounded-variance"]);
  expect(model.converged).toBe(false);
});

it.each([
  [1, 2000],
  [1e6, 0],
  [1e-6, 0],
  [86400, 1.7e9],
])("changes only two coefficients for %f t + %f", (scale, shift) => {
  for (const options of [BINARY, CLUMPED]) {
    const plain = fit(rows, options);
    const moved = fit(
      changed(({ t }) => ({ t: scale * t + shift })),
      options,
    );
    const [intercept, slope, ...rest] = pluck(parametersOf(plain), "estimate");
    expect(moved).toMatchObject({ converged: true, notes: [] });
    expectClose(
      pluck(parametersOf(moved), "estimate"),
      [intercept - (slope * shift) / scale, slope / scale, ...rest],
      relative(1e-6),
    );
    expectClose(moved.fixed[1].z, plain.fixed[1].z, 1e-5);
  }
});

describe("extreme clusters", () => {
  it.each(["poisson", "negative-binomial"])(
    "of counts from 0 to 15,000 are fitted as %s",
    (family) => {
      const random = new Random(4);
      const spread = range(30).flatMap((g) =>
        range(4).map((t) => {
          const noise = family === "poisson" ? 1 : random.gamma(20) / 20;
          const mean = noise * Math.exp(0.42 * g - 3 + 0.15 * t);
          return { g, t, count: random.poisson(mean) };
        }),
      );
      const model = fit(spread, { ...COUNTS, family });
      expect(Math.max(...pluck(spread, "count"))).toBeGreaterThan(14_000);
      expect(model.random[0].covariance[0][0]).toBeGreaterThan(4);
      expectTrueMaximum(model, spread);
    },
  );

  it("of one to four binary rows are fitted accurately", () => {
    const few = simulatedRows({ clusters: 30, size: 5, seed: 6 }).filter(
      ({ g, visit }) => visit <= g % 4,
    );
    expectTrueMaximum(fit(few, BINARY), few);
  });

  it("of 20,000 rows among small ones do not underflow", () => {
    const small = simulatedRows({ clusters: 100, size: 8 });
    const large = range(20_000).map((i) => ({
      g: -1,
      t: 0,
      binary: Number(i < 11_000),
    }));
    const model = fit([...small, ...large], BINARY);
    expect(model).toMatchObject({ converged: true, notes: [] });

    const totals = [
      ...small.map(({ g, t, binary }) => ({ g, t, s: binary, f: 1 - binary })),
      { g: -1, t: 0, s: 11_000, f: 9_000 },
    ];
    const logWays = logGamma(20_001) - logGamma(11_001) - logGamma(9_001);
    const exact = directLogLik({ ...model, formula: "cbind(s, f) ~" }, totals);
    expectClose(model.logLik, exact - logWays, 1e-4);
  });
});

describe("rows and columns that are left out", () => {
  it("are counted where a used value is missing", () => {
    const gaps = changed((_, i) => ({
      ...(i % 9 === 0 && { t: null }),
      ...(i % 12 === 0 && { binary: NaN }),
      x: null,
    }));
    const kept = range(rows.length).filter((i) => i % 9 && i % 12);
    const model = fit(gaps, BINARY);
    expectSameFit(
      model,
      fit(
        kept.map((i) => rows[i]),
        BINARY,
      ),
    );
    expect(messageOf(model, "missing")).toMatch(
      `${rows.length - kept.length} of 180`,
    );
    expect(model.rowsUsed()).toEqual(kept);
    expect(model.simulate({ seed: 1 })).toHaveLength(kept.length);
    expect(() =>
      fit(gaps, { ...BINARY, formula: "binary ~ x + (1 | g)" }),
    ).toThrow(/"x" is missing in every row/);
  });

  it("have no trials", () => {
    const empty = ({ g, visit }) => g === 3 || visit === 2;
    const model = fit(
      changed((row) => empty(row) && { successes: 0, failures: 0 }),
      TRIALS,
    );
    expectSameFit(
      model,
      fit(
        rows.filter((row) => !empty(row)),
        TRIALS,
      ),
    );
    expect(codesOf(model)).toEqual(["no-trials"]);
  });

  it("are named where they are aliased", () => {
    const formula = "binary ~ t + twice + (1 | g)";
    const model = fit(
      changed(({ t }) => ({ twice: 2 * t + 1 })),
      { ...BINARY, formula },
    );
    expectSameFit(model, fit(rows, BINARY));
    expect(messageOf(model, "aliased")).toMatch('"twice"');
  });

  it("are named where a level loses all its rows", () => {
    const data = changed(({ h }) => ({
      arm: "abcab"[h],
      ...(h === 2 && { binary: null }),
    }));
    const model = fit(data, { ...BINARY, formula: "binary ~ arm + (1 | g)" });
    expect(pluck(model.fixed, "name")).toEqual(["(Intercept)", "armb"]);
    expect(pluck(model.notes, "message").join()).toMatch(/"c"/);
  });
});

it.each([
  [(g) => "0".repeat(g % 3) + Math.floor(g / 3 + 1)],
  [(g) => `90071992547409930${10 + g}`],
  [(g) => 9007199254740993000n + BigInt(g)],
])("keeps ids distinct that are equal as doubles (%#)", (label) => {
  const model = fit(
    changed(({ g }) => ({ g: label(g) })),
    BINARY,
  );
  expectSameFit(model, fit(rows, BINARY));
});

it.each([
  [BINARY, () => ({ binary: 1 }), /"binary" is constant.*row 1 to row 180/],
  [BINARY, () => ({ g: "a" }), /"g" has only one cluster.*row 1 to row 180/],
  [BINARY, (_, i) => i === 6 && { binary: 2 }, /"binary" is 2 in row 7/],
  [COUNTS, (_, i) => i === 6 && { count: -1 }, /"count" is -1 in row 7/],
  [COUNTS, (_, i) => i === 6 && { count: 0.5 }, /"count" is 0.5 in row 7/],
  [TRIALS, (_, i) => i === 6 && { failures: -1 }, /failures.*row 7/],
  [COUNTS, (_, i) => i === 6 && { count: Infinity }, /"count".*row 7/],
  [COUNTS, (_, i) => i === 6 && { t: -Infinity }, /"t" is infinite in row 7/],
  [
    { ...COUNTS, family: "gamma" },
    (_, i) => ({ count: Math.abs(i - 6) }),
    /"count" is 0 in row 7/,
  ],
])(
  "names the column and the row of bad data (%#)",
  (options, change, message) => {
    const attempt = () => fit(changed(change), options);
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  },
);

describe.each([
  BINARY,
  { ...BINARY, points: 1 },
  CLUMPED,
  { ...COUNTS, formula: "count ~ t + (1 | g) + (1 | h)" },
  { formula: "level ~ t + (t | g)", method: "reml" },
])("a refit of %o", (options) => {
  const response = options.formula.split(" ")[0];
  const other = simulatedRows({ clusters: 24, size: 8, seed: 9 });
  // Every cluster has the same responses, so the variance is 0.
  const level = rows.map(({ visit }) => rows[visit]);
  const split = rows.map(({ t }) => ({ [response]: Number(t > 0) }));
  const withResponse = (source) =>
    changed((_, i) => ({ [response]: source[i][response] }));

  it.each([
    ["another sample's optimum", rows, other],
    ["a variance of 0", level, rows],
    ["separated data", split, rows],
  ])("moves from %s to its own", (_, from, to) => {
    const parent = estimateOf(fit(withResponse(from), options));
    const moved = refit(parent, Float64Array.from(pluck(to, response)));
    expectSameFit(summarise(moved), fit(withResponse(to), options));
  });
});

it.each(["__proto__", "constructor", "</script>", "=1+1"])(
  "takes %s as an ordinary name",
  (name) => {
    const data = rows.map(({ t, ...row }) => ({ ...row, [name]: t }));
    const formula = `count ~ \`${name}\` + (1 | g)`;
    const model = fit(data, { ...COUNTS, formula });
    const term = model.fixed[1];
    expect(term.name).toContain(name);
    expect(term.estimate).toBe(fit(rows, COUNTS).fixed[1].estimate);
    expect(model.contrast({ [term.name]: 1 }).estimate).toBe(term.estimate);
    expect(model.contrast(`2 * \`${name}\``).estimate).toBe(2 * term.estimate);
    const held = fit(data, { ...COUNTS, formula, hold: { [term.name]: 0.5 } });
    expect(held.fixed[1]).toMatchObject({ estimate: 0.5, held: true });
  },
);
