import fc from "fast-check";
import { expect, test } from "vitest";
import { FitError, InputError } from "../../src/errors.js";
import { Random } from "../../src/numeric/random.js";
import { limit, study } from "../../src/study/index.js";
import { integratePatterns } from "../../src/study/limit/probabilities.js";
import { planScenario } from "../../src/study/scenario/plan.js";
import { drawDesign } from "../../src/study/truth/design.js";
import { Truth } from "../../src/study/truth/truth.js";
import { expectClose } from "../support/close.js";
import { example, LAWS, small } from "./scenarios.js";

const huang = (number) => example(`huang-2009-case-${number}`);
const valuesOf = ({ fixed, random }) => [
  ...fixed.map(({ estimate }) => estimate),
  Math.sqrt(random[0].covariance[0][0]),
];
const TRUE = [-2, 1, 0.5, -0.25, 3];

// From a separate implementation that integrates on a dense grid. Cases I to
// III agree with Table 1 of Huang (2009) to about 0.01.
test.each([
  [
    1,
    [-2.7083, 1.0423, 0.4829, -0.2307, 3.1659],
    [-2.608, 0.9146, 0.4447, -0.1914, 2.3425],
  ],
  [
    2,
    [-1.4764, 0.2737, 0.3937, -0.1036, 1.5798],
    [-1.8518, 1.0802, 0.3158, 0.0571, 1.5197],
  ],
  [
    3,
    [-2.3087, 1.1484, 1.2242, -0.5998, 1.016],
    [-1.9872, 1.1725, 0.5052, -0.7651, 0.8379],
  ],
  [
    4,
    [-1.0376, 0.5223, 0.2623, -0.1331, 0.7295],
    [-1.2046, 0.4518, 0.2284, -0.1178, 0.4543],
  ],
  [5, TRUE, TRUE],
])("Huang's case %i", (number, observed, coarsened) => {
  const result = limit(huang(number));
  expectClose(valuesOf(result.observed), observed, 5e-4);
  expectClose(valuesOf(result.coarsened), coarsened, 5e-4);
  expect(result.observed.converged && result.coarsened.converged).toBe(true);
  const variance = number === 2 || number === 3 ? null : 9;
  expect(result.bias.map(({ truth }) => truth)).toEqual(TRUE.with(4, variance));
  expectClose(result.bias[0].coarsened, coarsened[0] + 2, 5e-4);
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
});

test("a grid gives case IV with four subgroups too", () => {
  const { cells } = limit({ ...huang(4), grid: { "diagnose.subgroups": [4] } });
  expect(cells[0].at).toEqual({ "diagnose.subgroups": 4 });
  expectClose(
    valuesOf(cells[0].coarsened),
    [-1.1287, 0.4816, 0.2427, -0.1244, 0.5906],
    5e-4,
  );
});

test("a true model is its own limit with clusters of 16", () => {
  const scenario = small((s) => {
    s.design = { clusters: 10, size: 16, within: s.design.within };
    s.truth.predictor = "-2 + t + b";
    s.fit.formula = "y ~ t + (1 | id)";
  });
  const { observed, coarsened } = limit(scenario);
  expectClose(
    [observed, coarsened].map(valuesOf),
    [
      [-2, 1, 1.5],
      [-2, 1, 1.5],
    ],
    1e-4,
  );
});

test("a true model is its own limit, whatever the link and the sizes", () => {
  const link = fc.constantFrom("logit", "probit", "cloglog");
  const size = fc.array(fc.integer({ min: 4, max: 7 }), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(link, size, (link, size) => {
      const { bias } = limit(
        small((s) => {
          s.fit.link = link;
          s.design.size = size;
        }),
      );
      expect(bias.map(({ truth }) => truth)).toEqual([-1, 1, 0.5, 2.25]);
      for (const { observed, coarsened } of bias) {
        expectClose([observed, coarsened], [0, 0], 5e-4);
      }
    }),
    { seed: 1, numRuns: 8 },
  );
});

test("a correlated slope has true values, and an omitted term leaves none", () => {
  const slope = limit(
    small((s) => {
      s.truth.predictor += " + c * t";
      s.truth.effects.c = { law: "normal", sd: 2, correlation: { b: -0.5 } };
      s.fit.formula = "y ~ x + t + (1 + t | id)";
      s.diagnose.subgroups = 3;
    }),
  );
  expect(slope.bias.slice(3).map(({ truth }) => truth)).toEqual([
    2.25, -1.5, 4,
  ]);
  for (const { observed } of slope.bias) expectClose(observed, 0, 2e-3);
  const omitted = limit(small((s) => (s.truth.predictor += " + t^2")));
  expect(omitted.bias.map(({ truth }) => truth)).toEqual([
    null,
    null,
    null,
    2.25,
  ]);
});

test("the limits and their sandwich errors are those of a large study", async () => {
  const scenario = { ...huang(3), runs: 150, diagnose: { tests: [] } };
  const { fixed } = limit(scenario).observed;
  const [{ estimates }] = (await study(scenario, { workers: 1 })).cells;
  fixed.forEach(({ estimate, robustSe }, i) => {
    expectClose(estimates[i].mean, estimate, 4 * estimates[i].error);
    expectClose(estimates[i].sd / robustSe, 1, 4 / Math.sqrt(2 * 150));
  });
});

function patternsOf(scenario) {
  const checked = planScenario(scenario).scenario;
  const truth = new Truth(checked);
  const design = drawDesign(checked.design, new Random(1));
  const rows = checked.design.size;
  const covariates = truth.covariates(design).map((x) => x.slice(0, rows));
  const cluster = { program: truth.mean, covariates, rows };
  return { truth, design, ...integratePatterns(cluster, truth.effects) };
}

test.each([-0.6, 0.5, 0.99])(
  "AR(1) %f has Sheppard's orthant probability",
  (ar1) => {
    const { probabilities } = patternsOf(
      small((s) => {
        s.design = { clusters: 2, size: 3 };
        s.truth = {
          predictor: "b",
          effects: { b: { law: "normal", sd: 2, ar1 } },
        };
        s.fit.link = "probit";
      }),
    );
    const angle = (lag) => Math.asin((4 / 5) * ar1 ** lag);
    const expected = 1 / 8 + (2 * angle(1) + angle(2)) / (4 * Math.PI);
    expectClose(
      [probabilities[0], probabilities[7]],
      [expected, expected],
      1e-8,
    );
  },
);

test.each(LAWS)(
  "%j beside an AR(1) effect: patterns occur as integrated",
  (law) => {
    const clusters = 20_000;
    const { truth, design, probabilities } = patternsOf(
      small((s) => {
        s.design = { clusters, size: 4 };
        s.truth.predictor = "j - 3 + c + b";
        s.truth.effects = {
          c: { law: "normal", sd: 2, ar1: 0.6 },
          b: { ...law, sd: 2 },
        };
      }),
    );
    const y = truth.draw(design, new Random(2)).numbers("y");
    const counts = new Float64Array(16);
    for (let i = 0; i < y.length; i += 4) {
      counts[y[i] + 2 * y[i + 1] + 4 * y[i + 2] + 8 * y[i + 3]]++;
    }
    const pearson = probabilities.reduce(
      (total, p, k) => total + (counts[k] - clusters * p) ** 2 / (clusters * p),
      0,
    );
    // The 99.99% point of chi-squared with 15 degrees of freedom.
    expect(pearson).toBeLessThan(44.3);
  },
);

test("a chain that no grid resolves is an error, not a number", () => {
  const scenario = small((s) => (s.truth.effects.b.ar1 = 0.9999999));
  expect(() => limit(scenario)).toThrow(FitError);
});

test.each([
  [(s) => (s.design.size = 17), /^design\.size: .*limit is 16/],
  [(s) => (s.grid = { "design.size": [16, 40] }), /^Where design\.size = 40/],
  [(s) => (s.fit.family = "poisson"), /^fit\.family: /],
  [(s) => (s.fit.method = "hl1"), /^fit\.method: /],
  [(s) => (s.truth.trials = 3), /binary response/],
  [
    (s) => (s.design.between.x = { law: "bernoulli", p: 0.5 }),
    /fixed covariates/,
  ],
  [(s) => (s.truth.effects.b.by = "x"), /^truth\.effects\.b\.by: /],
  [(s) => (s.fit.formula = "y ~ t + (1 | x)"), /by "id" alone/],
  [(s) => (s.diagnose.subgroups = 6), /leaves the data as they are/],
  [
    (s) => Object.assign(s.design, { size: 16, between: { x: "id" } }),
    /patterns; the limit/,
  ],
])("%s is refused", (change, message) => {
  expect(() => limit(small(change))).toThrow(InputError);
  expect(() => limit(small(change))).toThrow(message);
});
