import type { Instruction } from "../../../bindings/inputs.js";
import {
  normalCdf,
  normalDensity,
  normalQuantile,
} from "../../numeric/normal.js";

export interface Link {
  /** Its name in the page's form. */
  readonly label: string;
  readonly apply: (mean: number) => number;
  readonly invert: (eta: number) => number;
  /** The derivative of `invert`. */
  readonly slope: (eta: number) => number;
  /** The inverse link as a program; slot 0 is the linear predictor. */
  readonly inverse: readonly Instruction[];
  /** For a link of a probability: how much faster than under the logit it changes. */
  readonly steepness?: number;
  /** For such a link: the variance of the distribution whose function `invert` is. */
  readonly latentVariance?: number;
}

const TABLE = {
  identity: {
    label: "identity",
    apply: Number,
    invert: Number,
    slope: () => 1,
    inverse: [],
  },
  logit: {
    label: "logit",
    apply: (p: number) => Math.log(p / (1 - p)),
    invert: (eta: number) => 1 / (1 + Math.exp(-eta)),
    slope: (eta: number) => 0.25 / Math.cosh(eta / 2) ** 2,
    inverse: [["plogis", 0]],
    steepness: 1,
    latentVariance: Math.PI ** 2 / 3,
  },
  probit: {
    label: "probit",
    apply: normalQuantile,
    invert: normalCdf,
    slope: normalDensity,
    inverse: [["pnorm", 0]],
    steepness: 1.7,
    latentVariance: 1,
  },
  cloglog: {
    label: "complementary log-log",
    apply: (p: number) => Math.log(-Math.log1p(-p)),
    invert: (eta: number) => -Math.expm1(-Math.exp(eta)),
    slope: (eta: number) => Math.exp(eta - Math.exp(eta)),
    inverse: [
      ["exp", 0],
      ["negate", 1],
      ["expm1", 2],
      ["negate", 3],
    ],
    steepness: 2.2,
    latentVariance: Math.PI ** 2 / 6,
  },
  log: {
    label: "log",
    apply: Math.log,
    invert: Math.exp,
    slope: Math.exp,
    inverse: [["exp", 0]],
  },
  inverse: {
    label: "inverse",
    apply: (mean: number) => 1 / mean,
    invert: (eta: number) => 1 / eta,
    slope: (eta: number) => -1 / eta ** 2,
    // A program has no constants, so 1/η is computed as η/η².
    inverse: [
      ["multiply", 0, 0],
      ["divide", 0, 1],
    ],
  },
} satisfies Record<string, Link>;

export type LinkName = keyof typeof TABLE;

export const LINKS: Record<LinkName, Link> = TABLE;
export const LINK_NAMES = Object.keys(LINKS) as LinkName[];
