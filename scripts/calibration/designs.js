// The designs, as cells of the scenarios in examples/scenarios.

const DETERMINANTS = ["determinant-log", "determinant", "determinant-trace"];
const COARSENED = ["coarsened", "coarsened-score"];
export const RANDOM = [
  ...DETERMINANTS,
  "information-matrix",
  "gradient",
  ...COARSENED,
  "conditional",
  "variance-component",
];
const PARTITIONS = ["covariate", "probability", "combined"].flatMap((kind) => [
  `partition-${kind}`,
  `partition-${kind}-weighted`,
]);
export const FIXED = [...PARTITIONS, "cumulative-residual"];

/** The other reference laws are simulated, and cost more than the rest of a run. */
const CHEAP_LAWS = [
  ...DETERMINANTS,
  "information-matrix",
  ...COARSENED,
  "conditional",
  ...PARTITIONS,
];

const everyTest = { tests: [...RANDOM, ...FIXED], references: CHEAP_LAWS };
const randomPart = { tests: RANDOM, references: CHEAP_LAWS };
const fixedPart = { tests: FIXED };

/** 19 replicates can just reject at 5%; two are spare, as some are undefined. */
const OWN_BOOTSTRAP = { ...everyTest, bootstrap: 21 };

function design(label, file, at, diagnose, runs) {
  return { label, file, at, diagnose, runs };
}

const huang = (label, number, clusters, diagnose, runs) =>
  design(
    label,
    `huang-2009-case-${number}`,
    { "design.clusters": clusters },
    diagnose,
    runs,
  );

const drikvandi = (label, law, clusters, diagnose, runs) =>
  design(
    label,
    "drikvandi-2017",
    { law, "design.clusters": clusters },
    diagnose,
    runs,
  );

const alonso = (label, law, variance, diagnose, runs) =>
  design(
    label,
    "alonso-2008-laws",
    { law, "truth.constants.variance": variance },
    diagnose,
    runs,
  );

const korre = (label, model, beta, diagnose, runs) =>
  design(
    label,
    `korre-2018-model-${model}`,
    { "truth.constants.beta": beta },
    diagnose,
    runs,
  );

const growth = (label, model, coarsen, diagnose, runs) =>
  design(
    label,
    "huang-2011-growth",
    { model, "diagnose.coarsen": coarsen },
    diagnose,
    runs,
  );

const family = (label, name, runs, at = {}) =>
  design(label, `true-${name}`, at, everyTest, runs);

const slope = (label, name, runs) =>
  family(label, "random-slope", runs, { family: name, "design.clusters": 100 });

const fault = (label, name, at) =>
  design(label, `true-${name}`, at, randomPart, 300);

const BY_GROUP = "0.5 + 0.5 * x + 0.5 * t + ifelse(x == 0, 1.4, 0.6) * b";

const alonsoFault = (label, name, at) =>
  design(label, `alonso-2008-${name}`, at, randomPart, 300);

/** Where the fitted model is true. */
export const SIZES = {
  alonso4: alonso("Alonso, σ² = 4", "normal", 4, everyTest, 1000),
  alonso32: alonso("Alonso, σ² = 32", "normal", 32, everyTest, 1000),
  drikvandi: drikvandi(
    "Drikvandi, normal",
    "normal",
    100,
    { tests: RANDOM },
    1000,
  ),
  huang5: huang("Huang V", 5, 300, everyTest, 1000),
  unpooled: huang(
    "Huang V, 100 clusters, not pooled",
    5,
    100,
    OWN_BOOTSTRAP,
    1000,
  ),
  korre2a: korre("Korre 2a", "2a", 0, fixedPart, 1000),
  korre2b: korre("Korre 2b", "2b", 0, everyTest, 1000),
  poisson: family("Poisson", "poisson", 1000),
  gaussian: family("Gaussian", "gaussian", 3000),
  gaussianSlope: slope("Gaussian, slope", "gaussian", 1000),
  nonlinear: family("Nonlinear", "nonlinear", 1000),
};

/** The faults on which the random part's verdict must keep up with the best test. */
export const BENCHMARKS = {
  huang1: huang("Huang I", 1, 300, randomPart, 400),
  huang2: huang("Huang II", 2, 300, randomPart, 300),
  huang3: huang("Huang III", 3, 300, randomPart, 400),
  huang4: huang("Huang IV", 4, 300, randomPart, 300),
  chiSquared: drikvandi("Drikvandi, χ²", "chi-squared", 100, randomPart, 1500),
  lognormal: drikvandi(
    "Drikvandi, lognormal",
    "lognormal",
    100,
    randomPart,
    300,
  ),
  f: drikvandi("Drikvandi, F", "F", 100, randomPart, 300),
};

export const RANDOM_FAULTS = {
  small1: huang("Huang I, 100 clusters", 1, 100, randomPart, 400),
  small2: huang("Huang II, 100 clusters", 2, 100, randomPart, 400),
  small3: huang("Huang III, 100 clusters", 3, 100, randomPart, 400),
  small4: huang("Huang IV, 100 clusters", 4, 100, randomPart, 400),
  twoPoint: alonso(
    "Alonso, two points, σ² = 4",
    "two-point",
    4,
    randomPart,
    300,
  ),
  // The exponential of a centred normal has variance 32 at this SD.
  alonsoLognormal: alonsoFault("Alonso, lognormal, σ² = 32", "laws", {
    law: "lognormal",
    "truth.constants.variance": 32,
    "truth.effects.b.sdlog": 1.35,
  }),
  alonsoGroups: alonsoFault(
    "Alonso, SDs 0.5 and 3 by group",
    "variance-by-group",
    { "truth.constants.sd0": 0.5, "truth.constants.sd1": 3 },
  ),
  alonsoSlope: alonsoFault("Alonso, slope, SDs 2 and 1", "slope", {
    "truth.effects.b0.sd": 2,
  }),
  alonsoAr1: alonsoFault("Alonso, AR(1) 0.5, SD 2", "ar1", {
    "truth.effects.b.sd": 2,
  }),
  growthC3: growth(
    "Huang, growth C3",
    "C3, variance 1.5",
    "average",
    randomPart,
    200,
  ),
  gaussianSkewed: fault("Gaussian, gamma(2) intercept", "gaussian", {
    "truth.effects.b": { law: "gamma", shape: 2, sd: 1 },
  }),
  gaussianGroups: fault("Gaussian, SDs 1.4 and 0.6 by group", "gaussian", {
    "truth.predictor": BY_GROUP,
  }),
  gaussianSerial: fault("Gaussian, AR(1) errors 0.25", "gaussian", {
    "truth.residual.ar1": 0.25,
  }),
  poissonGroups: fault("Poisson, SDs in that ratio", "poisson", {
    "truth.predictor": BY_GROUP,
  }),
  overdispersed: fault("Poisson, overdispersed, θ = 15", "poisson", {
    "truth.family": "negative-binomial",
    "truth.residual": { theta: 15 },
  }),
};

export const FIXED_FAULTS = {
  interactionA: korre("Korre 2a, β = 1.6", "2a", 1.6, fixedPart, 300),
  interactionB: korre("Korre 2b, β = 1.6", "2b", 1.6, fixedPart, 300),
  covariate: korre("Korre 2d, β = 0.8", "2d", 0.8, fixedPart, 300),
  logarithm: design("Korre 2e", "korre-2018-model-2e", {}, fixedPart, 300),
  wrongGuess: korre(
    "Korre 2b, β = 1.6, wrong guess",
    "2b",
    1.6,
    { tests: FIXED, references: PARTITIONS, candidate: "I(x2^2)" },
    300,
  ),
  wrongRandom: design(
    "Korre 3a: only the random part is wrong",
    "korre-2018-model-3a",
    {},
    fixedPart,
    300,
  ),
};

/** These serve only the comparison with printed figures. */
const PRINTED_ONLY = {
  growth: growth(
    "Huang, growth",
    "correct",
    "average",
    { references: CHEAP_LAWS },
    1000,
  ),
  huang4Quarters: huang(
    "Huang IV, 4 subgroups",
    4,
    300,
    { tests: COARSENED, subgroups: 4, bootstrap: 0 },
    300,
  ),
  chiSquared200: drikvandi(
    "Drikvandi, χ², 200 clusters",
    "chi-squared",
    200,
    { tests: ["determinant-trace", "gradient", "conditional"], bootstrap: 0 },
    300,
  ),
};

export const DESIGNS = {
  ...BENCHMARKS,
  ...SIZES,
  ...RANDOM_FAULTS,
  ...FIXED_FAULTS,
  ...PRINTED_ONLY,
};
