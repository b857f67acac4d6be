// The fit as it is reported: plain data, on the user's scale.
import type { FamilyName } from "../model/families/index.js";
import type { LinkName } from "../model/families/links.js";
import type { Specification } from "../model/options.js";
import type { Residual } from "../model/residual-part.js";
import type { Note } from "../note.js";
import type { RuleName } from "./integration/rules.js";

/** A standard error is null where the data do not give one; a note says why. */
export interface EstimateWithErrors {
  estimate: number;
  se: number | null;
  /** The sandwich estimate. It needs independent clusters. */
  robustSe: number | null;
}

export interface Parameter extends EstimateWithErrors {
  name: string;
  /** Present where `hold` fixed the value. */
  held?: true;
}

/** With the Wald test that it is 0, from the model-based standard error. */
export interface Coefficient extends Parameter {
  z: number | null;
  p: number | null;
}

/** Correlated random effects on one factor. */
export interface RandomBlock {
  group: string;
  levels: number;
  terms: string[];
  /** Over the whole law; with `randomVariance`, where its terms are 0. */
  covariance: number[][];
}

/** Vectors and matrices run over the terms of all random blocks, in order. */
export interface DistributionResult {
  /** As in the option `random`. */
  name: Specification["random"];
  /** The parts of a normal mixture. */
  components?: { weight: number; mean: number[]; covariance: number[][] }[];
}

export interface Integration {
  rule: RuleName;
  /** For each cluster, over all dimensions. */
  nodes: number;
  /** With `auto`, the estimated error in the total log-likelihood. */
  error: number | null;
  tolerance: number | null;
}

export interface FitResult {
  formula: string;
  family: FamilyName;
  link: LinkName;
  method: Specification["method"];
  /** With every constant; the restricted one for REML. */
  logLik: number;
  aic: number;
  bic: number;
  /** The number of parameters estimated. */
  df: number;
  /** Whether the estimates are a verified, finite maximum. */
  converged: boolean;
  singular: boolean;
  observations: number;
  /** The levels of the first grouping factor. */
  clusters: number;
  fixed: Coefficient[];
  random: RandomBlock[];
  law: DistributionResult;
  residual: Residual;
  /** Every parameter but the fixed effects, with its standard errors. */
  dispersion: Parameter[];
  integration: Integration;
  notes: Note[];
}

/** Free and held, fixed effects first. */
export function parametersOf({ fixed, dispersion }: FitResult): Parameter[] {
  return [...fixed, ...dispersion];
}
