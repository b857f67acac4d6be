// The fits that are timed. peers.R has the same ones, under the same names.
import { join } from "node:path";
import type { FitOptions } from "mixcheck";
import { REFERENCE_FOLDER } from "../test/support/reference-data.js";
import { inProject, simulateTrial, temporaryCsv, TOENAIL } from "./data.js";
import type { Rounds } from "./measure.js";

const testData = (name: string): string =>
  inProject(`test/data/sets/${name}.csv`);

const published = (name: string): string =>
  inProject(`test/data/published/${name}.csv`);

const BY_MONTH: FitOptions = {
  formula: "outcome ~ treatment * month + (1 | id)",
  family: "binomial",
};
const slope = simulateTrial(300, 8, "(1 + t | g)");

/** nlme's alternating steps stop short of the likelihood's maximum. */
const NLME_AGREEMENT = 1;

const SOYBEAN: FitOptions = {
  formula: "weight ~ Asym / (1 + exp(rate * (Time / 10 - xmid)))",
  start: { Asym: 18, xmid: 5, rate: -1 },
  param: "Asym ~ 1 + (1 | Plot)",
  points: 1,
};

/** For a peer that takes seconds. */
const SLOW_ROUNDS: Rounds = { rounds: 3, warmUp: 1 };

interface Workload {
  label: string;
  /** A path, or a data set in R such as `lme4::InstEval`. */
  file: string;
  options: FitOptions;
  /** The largest difference allowed from the peer's estimates, in standard errors. */
  agreement?: number;
  /** The least ratio of the peer's time to ours that passes. */
  target?: number;
  /** The most memory that the command may need for the formula alone. */
  megabytes?: number;
  rounds?: Rounds;
  /** Changes to the options, for the comparison of estimates alone. */
  asPeer?: Partial<FitOptions>;
}

export const WORKLOADS: Record<string, Workload> = {
  "toenail-25": {
    label: "toenail with `month`, 25 adaptive nodes",
    file: TOENAIL.file,
    options: { ...BY_MONTH, points: 25 },
  },
  "toenail-auto": {
    label: "toenail with `month`, `auto` (the peer: Laplace)",
    file: TOENAIL.file,
    options: BY_MONTH,
    asPeer: { points: 1 },
  },
  cbpp: {
    label: "cbpp, 15 nodes",
    file: testData("cbpp"),
    options: {
      formula:
        "cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)",
      family: "binomial",
      points: 15,
    },
  },
  epil: {
    label: "epil, Poisson random intercept, 15 nodes",
    file: testData("epil"),
    options: {
      formula: "y ~ lbase * trt + lage + V4 + (1 | subject)",
      family: "poisson",
      points: 15,
    },
  },
  slope: {
    label: "binary, correlated slope, 300 × 8, Laplace",
    file: temporaryCsv(slope.data),
    options: { formula: slope.formula, family: "binomial", points: 1 },
  },
  sleepstudy: {
    label: "sleepstudy, correlated slope",
    file: testData("sleepstudy"),
    options: { formula: "Reaction ~ Days + (Days | Subject)" },
  },
  Hsb82: {
    label: "Hsb82, correlated slope, REML",
    file: "mlmRev::Hsb82",
    options: {
      formula: "mAch ~ meanses * cses + sector * cses + (cses | school)",
      method: "reml",
    },
    target: 25,
  },
  Chem97: {
    label: "Chem97, nested, REML",
    file: "mlmRev::Chem97",
    options: {
      formula: "score ~ gcsecnt + (1 | school) + (1 | lea)",
      method: "reml",
    },
    target: 25,
  },
  egsingle: {
    label: "egsingle, nested, REML",
    file: "mlmRev::egsingle",
    options: {
      formula: "math ~ year * size + female + (1 | childid) + (1 | schoolid)",
      method: "reml",
    },
    target: 25,
  },
  star: {
    label: "star, crossed, REML",
    file: "mlmRev::star",
    options: {
      formula: "math ~ gr + sx + eth + cltype + (1 | id) + (1 | sch)",
      method: "reml",
    },
    target: 10,
  },
  "star-slopes": {
    label: "the same with teachers and slopes",
    file: "mlmRev::star",
    options: {
      formula:
        "math ~ gr + sx * eth + cltype + (yrs | id) + (1 | tch) + (yrs | sch)",
      method: "reml",
    },
    target: 10,
    rounds: SLOW_ROUNDS,
  },
  InstEval: {
    label: "InstEval, three crossed factors",
    file: "lme4::InstEval",
    options: { formula: "y ~ 1 + (1 | s) + (1 | d) + (1 | dept:service)" },
    target: 8,
    megabytes: 400,
    rounds: SLOW_ROUNDS,
  },
  VerbAgg: {
    label: "VerbAgg, crossed, Laplace",
    file: "lme4::VerbAgg",
    options: {
      formula: "r2 ~ (Anger + Gender + btype + situ)^2 + (1 | id) + (1 | item)",
      family: "binomial",
    },
    target: 40,
    rounds: SLOW_ROUNDS,
  },
  guPrenat: {
    label: "guPrenat, nested, Laplace",
    file: "mlmRev::guPrenat",
    options: {
      formula:
        "prenat ~ childAge + motherAge + indig + momEd + (1 | mom) + (1 | cluster)",
      family: "binomial",
    },
    target: 40,
    rounds: SLOW_ROUNDS,
  },
  grouseticks: {
    label: "grouseticks, three factors, Laplace",
    file: testData("grouseticks"),
    options: {
      formula:
        "TICKS ~ factor(YEAR) + cHEIGHT + (1 | BROOD) + (1 | INDEX) + (1 | LOCATION)",
      family: "poisson",
    },
  },
  salamander: {
    label: "salamander, crossed, Laplace",
    file: join(REFERENCE_FOLDER, "salamander.csv"),
    options: {
      formula: "Mate ~ 0 + Cross + (1 | Female) + (1 | Male)",
      family: "binomial",
    },
  },
  "Owls-zeros": {
    label: "Owls, zero-inflated nbinom1, Laplace",
    file: published("Owls"),
    options: {
      formula:
        "SiblingNegotiation ~ FoodTreatment * SexParent + offset(log(BroodSize)) + (1 | Nest)",
      family: "nbinom1",
      zeroInflation: "~ 1",
      points: 1,
    },
    target: 20,
  },
  "cbpp-beta-binomial": {
    label: "cbpp, beta-binomial, Laplace",
    file: published("cbpp"),
    options: {
      formula:
        "cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)",
      family: "beta-binomial",
      points: 1,
    },
    target: 20,
  },
  wine: {
    label: "wine, ordinal, 10 nodes",
    file: published("wine"),
    options: {
      formula: "rating ~ temp + contact + (1 | judge)",
      family: "ordinal",
      points: 10,
    },
    target: 20,
  },
  soybean: {
    label: "soybean, random asymptote, Laplace",
    file: inProject("examples/data/soybean.csv"),
    options: SOYBEAN,
    agreement: NLME_AGREEMENT,
  },
  "soybean-power": {
    label: "the same with power variance and AR(1)",
    file: inProject("examples/data/soybean.csv"),
    options: { ...SOYBEAN, variance: "power", correlation: "ar1" },
    agreement: NLME_AGREEMENT,
  },
  theoph: {
    label: "Theoph, two effects, Laplace",
    file: testData("theoph"),
    options: {
      formula: "conc ~ SSfol(Dose, Time, lKe, lKa, lCl)",
      param: "lKa + lCl ~ 1 + (1 || Subject)",
      points: 1,
    },
    agreement: NLME_AGREEMENT,
  },
};
