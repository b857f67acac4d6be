// The fit as it is reported: plain data, on the user's scale.
import type { FamilyName } from "../model/families/index.js";
import type { LinkName } from "../model/families/links.js";
import type { Specification } from "../model/options.js";
import type { Residual } from "../model/residual-part.js";
import { zeroName } from "../model/scales.js";
import { thresholdName } from "../model/thresholds.js";
import type { Note } from "../note.js";
import type { RuleName } from "./integration/rules.js";

/**
 * An estimate and its standard errors. A standard error is null if the data do
 * not determine it, and a note then says why.
 */
export interface EstimateWithErrors {
  estimate: number;
  /** The model-based standard error, from the information matrix. */
  se: number | null;
  /** The sandwich standard error. It is null for nested or crossed factors. */
  robustSe: number | null;
}

/** With fewer clusters, `robustSe` is too small and too unsteady to rely on. */
export const CLUSTERS_FOR_ROBUST = 30;

/** A parameter of the model, on the user's scale. */
export interface Parameter extends EstimateWithErrors {
  /** The name by which `hold` refers to it, such as `var((Intercept) | id)`. */
  name: string;
  /** Present if the option `hold` fixed the value. */
  held?: true;
}

/** A fixed effect, with the Wald test that it is 0. */
export interface Coefficient extends Parameter {
  /** The estimate divided by its model-based standard error. */
  z: number | null;
  /** The two-sided p-value of `z`, from the normal distribution. */
  p: number | null;
}

/** The boundary between two ordered categories, named as in `low|high`. */
export type Threshold = Parameter;

/** Correlated random effects on one grouping factor. */
export interface RandomBlock {
  /** The name of the grouping factor. */
  group: string;
  /** The number of its levels. */
  levels: number;
  /** The terms that vary between levels. */
  terms: string[];
  /**
   * The covariance matrix of `terms`. For a mixture, it includes the spread of
   * the components' means. With `randomVariance`, it applies where those
   * covariates are 0.
   */
  covariance: number[][];
}

/**
 * The distribution of the random effects. Its vectors and matrices cover the
 * terms of all random blocks, in order.
 */
export interface DistributionResult {
  /** The value of the option `random`. */
  name: Specification["random"];
  /** The components, if the distribution is a normal mixture. */
  components?: { weight: number; mean: number[]; covariance: number[][] }[];
}

/** How the likelihood was integrated over the random effects. */
export interface Integration {
  /** The integration rule. */
  rule: RuleName;
  /** The number of nodes per cluster, over all dimensions. */
  nodes: number;
  /**
   * The estimated error in the total log-likelihood. It is 0 for a closed form,
   * and otherwise null unless the rule was chosen automatically.
   */
  error: number | null;
  /** The error that the automatic choice of rule aimed to stay below. */
  tolerance: number | null;
}

/** The estimates of a fitted model, as plain data. */
export interface FitResult {
  /** The formula, as it was given. */
  formula: string;
  /** The distribution of the response, given the random effects. */
  family: FamilyName;
  /** The link function. */
  link: LinkName;
  /** Where the response is one of two named outcomes, the one whose chance is modelled. */
  outcome?: string;
  /** The method of estimation. */
  method: Specification["method"];
  /** These repeat the options of the same names, where they were given. */
  weights?: string;
  zeroInflation?: string;
  hurdle?: string;
  correlation?: Specification["correlation"];
  coding?: Specification["coding"];
  /** The option `dispersion`. */
  dispersionFormula?: string;
  /**
   * The log-likelihood, including all constants. For REML it is the restricted
   * log-likelihood.
   */
  logLik: number;
  /** Akaike's criterion, -2 logLik + 2 df. */
  aic: number;
  /** The Bayesian criterion, -2 logLik + df × log(observations). */
  bic: number;
  /** The number of parameters estimated. */
  df: number;
  /** Whether the estimates are a verified, finite maximum. */
  converged: boolean;
  /**
   * Whether the random effects' covariance matrix is singular, as when a
   * variance is 0 or a correlation is ±1.
   */
  singular: boolean;
  /** The number of rows that were fitted. */
  observations: number;
  /** The number of levels of the first grouping factor. */
  clusters: number;
  /** The fixed effects. */
  fixed: Coefficient[];
  /**
   * The coefficients of the logit of an extra zero or, with a hurdle, of a zero.
   * Only a result saved by version 0.1.0 lacks this list and the next.
   */
  zero?: Coefficient[];
  /** Those of an ordinal model: P(category ≤ j) is the inverse link of threshold j less x'β. */
  thresholds?: Threshold[];
  /** The covariance matrices of the random effects. */
  random: RandomBlock[];
  /** The distribution of the random effects. */
  law: DistributionResult;
  /** The parameters of the response's distribution, such as its variance. */
  residual: Residual;
  /** Every parameter that is not listed above, with its standard errors. */
  dispersion: Parameter[];
  /** The integration rule and its accuracy. */
  integration: Integration;
  /** Warnings and remarks about the data and the fit. */
  notes: Note[];
}

/** The result of a fit by this version. */
export type NewFitResult = FitResult &
  Required<Pick<FitResult, "zero" | "thresholds">>;

/** Every parameter, free or held, under its name in `hold` and `covariance()`. */
export function parametersOf({
  fixed,
  zero = [],
  thresholds = [],
  dispersion,
}: FitResult): Parameter[] {
  return [
    ...fixed,
    ...zero.map((each) => ({ ...each, name: zeroName(each.name) })),
    ...thresholds.map((each) => ({ ...each, name: thresholdName(each.name) })),
    ...dispersion,
  ];
}
