// The library's options as flags. The command parses and explains itself from
// these tables, and a report spells out the command that would reproduce it.
import type { BatchOptions } from "../batch/run.js";
import type { ReadOptions } from "../data/options.js";
import type { DiagnoseOptions } from "../diagnostics/options.js";
import type { ResultOptions } from "../fit/inference/options.js";
import { type Family, linksOf } from "../model/families/family.js";
import {
  FAMILIES,
  familiesWith,
  FAMILY_NAMES,
} from "../model/families/index.js";
import type { FitOptions } from "../model/options.js";
import type { WorkOptions } from "../parallel/work.js";

export interface Flag {
  /** The name of the flag's value in the help. A switch has none. */
  readonly value?: string;
  /** How the value is parsed. By default it is a single string. */
  readonly kind?: "integer" | "number" | "repeatable";
  /** A switch that is on unless it is given as `--no-name`. */
  readonly negated?: true;
  readonly help: string;
}

/** Flags by the names of their options, in camel case. */
export type Flags<Options = Record<string, unknown>> = {
  readonly [Name in keyof Options]-?: Flag;
};

/** `a (default), b or c` */
function withDefault([first, ...others]: readonly string[]): string {
  const all = [`${first} (default)`, ...others];
  return `${all.slice(0, -1).join(", ")} or ${all.at(-1)}`;
}

/** Families with the same choice of links share one entry. */
function linkChoices(): string {
  const choicesOf = (family: Family): string => withDefault(linksOf(family));
  const choices = familiesWith((family) => linksOf(family).length > 1).map(
    (name) => choicesOf(FAMILIES[name]),
  );
  return [...new Set(choices)]
    .map(
      (links) =>
        `${familiesWith((family) => choicesOf(family) === links).join(", ")}: ${links}`,
    )
    .join("; ");
}

export const MODEL_FLAGS: Flags<FitOptions> = {
  formula: {
    value: "F",
    help: `as in lme4, "y ~ x + (1 | group)", or a nonlinear mean`,
  },
  family: {
    value: "NAME",
    help: `${withDefault(FAMILY_NAMES)}; R's names, such as nbinom2, are taken too`,
  },
  link: {
    value: "NAME",
    help: linkChoices(),
  },
  coding: {
    value: "NAME",
    help: "the contrasts of factors: treatment (default), or sum for effects that sum to zero",
  },
  points: {
    value: "N",
    help: "auto (default), or adaptive Gauss-Hermite nodes per dimension, as nAGQ; 1 is Laplace",
  },
  method: {
    value: "NAME",
    help: "ml (default), reml, or h-likelihood: hl1 or hl2",
  },
  random: {
    value: "NAME",
    help: "the random-effects distribution: normal (default), mixture:K, snp:K or t:DF",
  },
  randomVariance: {
    value: "F",
    help: `cluster-level terms of the log random-effect variance, as "~ group"`,
  },
  hold: { value: "a=1,b=2", help: "parameters to keep at given values" },
  start: {
    value: "a=1,b=2",
    help: "the parameters of a nonlinear mean, with starting values",
  },
  param: {
    value: "F",
    kind: "repeatable",
    help: `a nonlinear parameter's formula, as "a ~ 1 + (1 | group)"`,
  },
  variance: {
    value: "NAME",
    help: "the variance of Gaussian errors: constant (default), or power of the mean",
  },
  correlation: {
    value: "NAME",
    help: `the correlation of Gaussian errors: independent (default), ar1 over the rows, or "ar1(time)"`,
  },
  weights: {
    value: "COLUMN",
    help: "trials for a proportion, or precisions for a continuous response",
  },
  dispersion: {
    value: "F",
    help: `terms of the log of the family's dispersion parameter, as "~ sex"`,
  },
  zeroInflation: {
    value: "F",
    help: `terms of the logit of an extra zero, as "~ 1"`,
  },
  hurdle: {
    value: "F",
    help: `terms of the logit of a zero, as "~ 1"; the family describes the other values`,
  },
};

export const CONTRAST_FLAGS: Flags<Pick<DiagnoseOptions, "contrast">> = {
  contrast: {
    value: "SUM",
    kind: "repeatable",
    help: `a sum of fixed effects to estimate, as "a + 12 * a:b"`,
  },
};

export const INFERENCE_FLAGS: Flags<
  Pick<ResultOptions, "means" | "level" | "intervals" | "inference">
> = {
  means: {
    value: "FACTOR",
    kind: "repeatable",
    help: `marginal means with pairwise differences, as "a", "a | b" or "a | time=0,12"`,
  },
  level: {
    value: "P",
    kind: "number",
    help: "the confidence level (default: 0.95)",
  },
  intervals: {
    value: "NAME",
    help: "wald (default), or bootstrap for intervals from refits to simulated responses",
  },
  inference: {
    negated: true,
    help: "leave out degrees of freedom, tests of terms, R² and influence",
  },
};

/** `diagnose` has these two among its TEST_FLAGS. */
export const REPLICATE_FLAGS: Flags<Pick<ResultOptions, "bootstrap" | "seed">> =
  {
    bootstrap: {
      value: "N",
      kind: "integer",
      help: "the number of replicates for --intervals bootstrap (default: 1000)",
    },
    seed: {
      value: "N",
      kind: "integer",
      help: "the seed of the random numbers (default: 1)",
    },
  };

export const POOL_FLAGS: Flags<Pick<WorkOptions, "workers">> = {
  workers: {
    value: "N",
    kind: "integer",
    help: "threads to use (default: one per core); results do not depend on it",
  },
};

export const BATCH_FLAGS: Flags<Pick<BatchOptions, "by" | "responses">> = {
  by: { value: "COLUMN", help: "one analysis for each of its values" },
  responses: {
    value: "a,b",
    help: `one analysis for each of these columns, or of a pattern such as "gene*"; the formula is then "~ x + (1 | g)" or "log(.) ~ x + (1 | g)"`,
  },
};

export const TEST_FLAGS: Flags<
  Omit<DiagnoseOptions, keyof ResultOptions | keyof WorkOptions> &
    Pick<DiagnoseOptions, "bootstrap" | "seed">
> = {
  tests: {
    value: "a,b",
    help: "the tests and checks to run and to base the verdicts on (default: all that apply and are affordable)",
  },
  bootstrap: {
    value: "N",
    kind: "integer",
    help: "the number of replicates (default: 500, or fewer if refits are slow); 0 turns the bootstrap off",
  },
  seed: REPLICATE_FLAGS.seed,
  subgroups: {
    value: "G",
    kind: "integer",
    help: "coarsened tests: cut each cluster into G subgroups",
  },
  subgroupSize: {
    value: "K",
    kind: "integer",
    help: "coarsened tests: cut each cluster into subgroups of K rows",
  },
  orderBy: {
    value: "COLUMN",
    help: "coarsened tests: order a cluster's rows by it before cutting",
  },
  coarsen: {
    value: "NAME",
    help: "coarsened tests: what is kept of a subgroup: any, total, average or maximum",
  },
  candidate: {
    value: "TERM",
    help: `partition tests: the term that the weighted tests look for, as "I(age^3)"`,
  },
  cut: {
    value: "x=0,12",
    kind: "repeatable",
    help: "partition tests: a covariate's cut points",
  },
  groups: {
    value: "N",
    kind: "integer",
    help: "partition tests: the number of groups of fitted means",
  },
  probabilities: {
    value: "NAME",
    help: "partition tests: the fitted means to group by: marginal, zeger or fixed",
  },
  remedies: {
    negated: true,
    help: "fit no larger models: name only the strongest check's fault",
  },
  plots: {
    negated: true,
    help: "leave out the plots of residuals and random effects, and their numbers",
  },
};

export const READ_FLAGS: Flags<ReadOptions> = {
  delimiter: { value: "MARK", help: "a punctuation mark, tab or space" },
  decimal: { value: "MARK", help: `"." or ","` },
  encoding: { value: "NAME", help: "the text encoding, such as windows-1250" },
  sheet: { value: "NAME", help: "a workbook's sheet, by name or number" },
  skip: { value: "N", kind: "integer", help: "lines above the header" },
  missing: {
    value: "MARK",
    kind: "repeatable",
    help: "another code for a missing value, such as -99, or age=-99 for one column",
  },
  fill: {
    value: "COLUMN",
    kind: "repeatable",
    help: "a column in which a blank stands for the value above it",
  },
  long: {
    value: "TIME",
    help: `make wide data long: a name for the visits, as "week", or with the columns to stack, as "week: bp_*"`,
  },
};

/** The flag for an option: `orderBy` gives `--order-by`. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** The switch that turns an option off: `--no-remedies`. */
export function negationOf(option: string): string {
  return `--no${flagOf(option).slice(1)}`;
}

export function spellingOf(name: string, { negated }: Flag): string {
  return negated ? negationOf(name) : flagOf(name);
}
