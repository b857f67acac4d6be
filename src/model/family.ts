import type { FamilyCode } from "../../bindings/codes.js";
import type { Instruction } from "../../bindings/inputs.js";
import { normalQuantile } from "../numeric/normal.js";
import type { Random } from "../numeric/random.js";
import { logGamma } from "../numeric/special.js";
import type { FamilyName, LinkName } from "./options.js";

export interface Link {
  readonly apply: (mean: number) => number;
  /** The inverse link as a program; slot 0 is the linear predictor. */
  readonly inverse: readonly Instruction[];
}

export interface Family {
  /** What a response must be, for a message. */
  readonly expects: string;
  readonly accepts: (y: number, trials: number) => boolean;
  /** The part of the log density that no parameter enters. */
  readonly constant: (y: number, trials: number) => number;
  /** The result's name for the dispersion parameter, if there is one. */
  readonly dispersion?: "variance" | "theta" | "shape";
  /** `precision` is 1/variance, θ or the shape. */
  readonly draw: (
    random: Random,
    mean: number,
    precision: number,
    trials: number,
  ) => number;
}

export const LINKS: Record<LinkName, Link> = {
  identity: { apply: (mean) => mean, inverse: [] },
  log: { apply: Math.log, inverse: [["exp", 0]] },
  inverse: {
    apply: (mean) => 1 / mean,
    // η / η², since a program has no constants.
    inverse: [
      ["multiply", 0, 0],
      ["divide", 0, 1],
    ],
  },
  logit: { apply: (p) => Math.log(p / (1 - p)), inverse: [["plogis", 0]] },
  probit: { apply: normalQuantile, inverse: [["pnorm", 0]] },
  cloglog: {
    apply: (p) => Math.log(-Math.log1p(-p)),
    inverse: [
      ["exp", 0],
      ["negate", 1],
      ["expm1", 2],
      ["negate", 3],
    ],
  },
};

const isCount = (y: number): boolean => Number.isInteger(y) && y >= 0;
const logFactorial = (n: number): number => (n < 2 ? 0 : logGamma(n + 1));

const COUNTS = {
  expects: "a whole number, 0 or more",
  accepts: isCount,
  constant: (y: number): number => -logFactorial(y),
};

export const FAMILIES: Record<FamilyName, Family> = {
  gaussian: {
    expects: "a number below 1e100 in size",
    accepts: (y) => Math.abs(y) < 1e100,
    constant: () => 0,
    dispersion: "variance",
    draw: (random, mean, precision) =>
      mean + random.normal() / Math.sqrt(precision),
  },
  binomial: {
    expects: "0 or 1; for counts, write cbind(successes, failures)",
    accepts: (y, trials) => isCount(y) && y <= trials,
    constant: (y, n) => logFactorial(n) - logFactorial(y) - logFactorial(n - y),
    draw: (random, mean, _, trials) =>
      trials === 1
        ? Number(random.uniform() < mean)
        : random.binomial(trials, mean),
  },
  poisson: { ...COUNTS, draw: (random, mean) => random.poisson(mean) },
  "negative-binomial": {
    ...COUNTS,
    dispersion: "theta",
    draw: (random, mean, theta) =>
      random.poisson((mean * random.gamma(theta)) / theta),
  },
  gamma: {
    expects: "above 0",
    accepts: (y) => y > 0,
    constant: (y) => -Math.log(y),
    dispersion: "shape",
    // A draw with a tiny shape can underflow to 0, which has no density.
    draw: (random, mean, shape) =>
      Math.max((mean * random.gamma(shape)) / shape, 1e-300),
  },
};

/** The kernel's name for a family with its link. */
export function familyCode(family: FamilyName, link: LinkName): FamilyCode {
  if (family === "binomial") return link as FamilyCode;
  if (family === "gamma") return link === "log" ? "log-gamma" : "inverse-gamma";
  return family;
}
