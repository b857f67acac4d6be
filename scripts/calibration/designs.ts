// The designs, as cells of the scenarios in examples/scenarios.
import type { TestId } from "mixcheck";
import type { Scenario } from "mixcheck/study";

/** One cell of a shipped scenario. */
interface Cell {
  /** The scenario's name in examples/scenarios. */
  file: string;
  /** A label for each named axis, or a value for each path into the scenario. */
  at: Record<string, unknown>;
}

export interface Design extends Cell {
  label: string;
  runs: number;
  diagnose?: Scenario["diagnose"];
}

type Settings = Pick<Design, "runs" | "diagnose">;

const DETERMINANTS: TestId[] = [
  "determinant-log",
  "determinant",
  "determinant-trace",
];
const COARSENED: TestId[] = ["coarsened", "coarsened-score"];
export const RANDOM: TestId[] = [
  ...DETERMINANTS,
  "information-matrix",
  "gradient",
  ...COARSENED,
  "conditional",
  "variance-component",
];
const PARTITIONS = (["covariate", "probability", "combined"] as const).flatMap(
  (kind): TestId[] => [`partition-${kind}`, `partition-${kind}-weighted`],
);
export const FIXED: TestId[] = [...PARTITIONS, "cumulative-residual"];

/** The other reference distributions are simulated, and cost more than the rest of a run. */
const CLOSED_FORM: TestId[] = [
  ...DETERMINANTS,
  "information-matrix",
  ...COARSENED,
  "conditional",
  ...PARTITIONS,
];

const everyTest = { tests: [...RANDOM, ...FIXED], references: CLOSED_FORM };
const randomPart = { tests: RANDOM, references: CLOSED_FORM };
const fixedPart = { tests: FIXED };

const cell = (file: string, at: Cell["at"] = {}): Cell => ({ file, at });
const CLUSTERS = "design.clusters";
const huang = (number: number, clusters = 300): Cell =>
  cell(`huang-2009-case-${number}`, { [CLUSTERS]: clusters });
const drikvandi = (distribution: string, clusters = 100): Cell =>
  cell("drikvandi-2017", { law: distribution, [CLUSTERS]: clusters });
const alonso = (
  distribution: string,
  variance: number,
  more?: Cell["at"],
): Cell =>
  cell("alonso-2008-laws", {
    law: distribution,
    "truth.constants.variance": variance,
    ...more,
  });
const korre = (model: string, beta: number): Cell =>
  cell(`korre-2018-model-${model}`, { "truth.constants.beta": beta });
const growth = (model: string): Cell =>
  cell("huang-2011-growth", { model, "diagnose.coarsen": "average" });

function designs(
  defaults: Settings,
  rows: Record<
    string,
    [label: string, cell: Cell, overrides?: Partial<Settings>]
  >,
): Record<string, Design> {
  return Object.fromEntries(
    Object.entries(rows).map(([name, [label, place, overrides]]) => [
      name,
      { label, ...place, ...defaults, ...overrides },
    ]),
  );
}

/** The fitted model is true in these. */
export const SIZES = designs(
  { diagnose: everyTest, runs: 1500 },
  {
    alonso4: ["Alonso, σ² = 4", alonso("normal", 4)],
    alonso32: ["Alonso, σ² = 32", alonso("normal", 32)],
    drikvandi: [
      "Drikvandi, normal",
      drikvandi("normal"),
      { diagnose: { tests: RANDOM }, runs: 1000 },
    ],
    huang5: ["Huang V", huang(5)],
    // 19 replicates can just reject at 5%; two are spare, as some are undefined.
    unpooled: [
      "Huang V, 100 clusters, not pooled",
      huang(5, 100),
      { diagnose: { ...everyTest, bootstrap: 21 }, runs: 1000 },
    ],
    korre2a: ["Korre 2a", korre("2a", 0), { diagnose: fixedPart, runs: 1000 }],
    korre2b: ["Korre 2b", korre("2b", 0)],
    poisson: ["Poisson", cell("true-poisson")],
    gaussian: ["Gaussian", cell("true-gaussian")],
    gaussianSlope: [
      "Gaussian, slope",
      cell("true-random-slope", { family: "gaussian", [CLUSTERS]: 100 }),
    ],
    nonlinear: ["Nonlinear", cell("true-nonlinear"), { runs: 1000 }],
  },
);

/** The faults on which the random part's verdict must keep up with the best test. */
export const BENCHMARKS = designs(
  { diagnose: randomPart, runs: 300 },
  {
    huang1: ["Huang I", huang(1), { runs: 400 }],
    huang2: ["Huang II", huang(2)],
    huang3: ["Huang III", huang(3), { runs: 400 }],
    huang4: ["Huang IV", huang(4)],
    chiSquared: ["Drikvandi, χ²", drikvandi("chi-squared"), { runs: 1000 }],
    lognormal: ["Drikvandi, lognormal", drikvandi("lognormal")],
    f: ["Drikvandi, F", drikvandi("F")],
  },
);

const BY_GROUP = {
  "truth.predictor": "0.5 + 0.5 * x + 0.5 * t + ifelse(x == 0, 1.4, 0.6) * b",
};

export const RANDOM_FAULTS = designs(
  { diagnose: randomPart, runs: 300 },
  {
    small1: ["Huang I, 100 clusters", huang(1, 100), { runs: 400 }],
    small2: ["Huang II, 100 clusters", huang(2, 100), { runs: 400 }],
    small3: ["Huang III, 100 clusters", huang(3, 100), { runs: 400 }],
    small4: ["Huang IV, 100 clusters", huang(4, 100), { runs: 400 }],
    twoPoint: ["Alonso, two points, σ² = 4", alonso("two-point", 4)],
    // The exponential of a centred normal has variance 32 at this SD.
    alonsoLognormal: [
      "Alonso, lognormal, σ² = 32",
      alonso("lognormal", 32, { "truth.effects.b.sdlog": 1.35 }),
    ],
    alonsoGroups: [
      "Alonso, SDs 0.5 and 3 by group",
      cell("alonso-2008-variance-by-group", {
        "truth.constants.sd0": 0.5,
        "truth.constants.sd1": 3,
      }),
    ],
    alonsoSlope: [
      "Alonso, slope, SDs 2 and 1",
      cell("alonso-2008-slope", { "truth.effects.b0.sd": 2 }),
    ],
    alonsoAr1: [
      "Alonso, AR(1) 0.5, SD 2",
      cell("alonso-2008-ar1", { "truth.effects.b.sd": 2 }),
    ],
    growthC3: ["Huang, growth C3", growth("C3, variance 1.5"), { runs: 200 }],
    gaussianSkewed: [
      "Gaussian, gamma(2) intercept",
      cell("true-gaussian", {
        "truth.effects.b": { law: "gamma", shape: 2, sd: 1 },
      }),
    ],
    gaussianGroups: [
      "Gaussian, SDs 1.4 and 0.6 by group",
      cell("true-gaussian", BY_GROUP),
    ],
    gaussianSerial: [
      "Gaussian, AR(1) errors 0.25",
      cell("true-gaussian", { "truth.residual.ar1": 0.25 }),
    ],
    poissonGroups: [
      "Poisson, SDs 0.98 and 0.42 by group",
      cell("true-poisson", BY_GROUP),
    ],
    overdispersed: [
      "Poisson, overdispersed, θ = 15",
      cell("true-poisson", {
        "truth.family": "negative-binomial",
        "truth.residual": { theta: 15 },
      }),
    ],
  },
);

export const FIXED_FAULTS = designs(
  { diagnose: fixedPart, runs: 300 },
  {
    interactionA: ["Korre 2a, β = 1.6", korre("2a", 1.6)],
    interactionB: ["Korre 2b, β = 1.6", korre("2b", 1.6)],
    covariate: ["Korre 2d, β = 0.8", korre("2d", 0.8)],
    logarithm: ["Korre 2e", cell("korre-2018-model-2e")],
    wrongGuess: [
      "Korre 2b, β = 1.6, wrong guess",
      korre("2b", 1.6),
      {
        diagnose: {
          tests: FIXED,
          references: PARTITIONS,
          candidate: "I(x2^2)",
        },
      },
    ],
    wrongRandom: [
      "Korre 3a: only the random part is wrong",
      cell("korre-2018-model-3a"),
    ],
  },
);

/** These serve only a printed figure or a remark. */
const OTHERS = designs(
  { runs: 300 },
  {
    growth: [
      "Huang, growth",
      growth("correct"),
      { diagnose: { references: CLOSED_FORM }, runs: 1000 },
    ],
    sparse: [
      "Alonso, σ² = 4, not pooled",
      alonso("normal", 4),
      {
        diagnose: { tests: ["information-matrix"], bootstrap: 21 },
        runs: 1500,
      },
    ],
    huang4Quarters: [
      "Huang IV, 4 subgroups",
      huang(4),
      { diagnose: { tests: COARSENED, subgroups: 4, bootstrap: 0 } },
    ],
    chiSquared200: [
      "Drikvandi, χ², 200 clusters",
      drikvandi("chi-squared", 200),
      {
        diagnose: {
          tests: ["determinant-trace", "gradient", "conditional"],
          bootstrap: 0,
        },
      },
    ],
  },
);

export const DESIGNS = {
  ...BENCHMARKS,
  ...SIZES,
  ...RANDOM_FAULTS,
  ...FIXED_FAULTS,
  ...OTHERS,
};
