// The descriptor of a response distribution. It holds all that TypeScript knows
// of a family; its density, derivatives and sampler are in assembly/families.
import type { FamilyCode } from "../../../bindings/codes.js";
import type { KernelFamily } from "../../../bindings/inputs.js";
import type { Link, LinkName } from "./links.js";
import type { Support } from "./support.js";

/**
 * The parameters of one row's distribution, given the random effects. A family
 * reads those that it has.
 */
export interface RowParameters {
  /**
   * The inverse link of the linear predictor: a mean, or the chance of a success.
   * For ordered categories it is the linear predictor itself.
   */
  mu: number;
  trials: number;
  /** exp ω, where ω is the internal form of the family's dispersion parameter. */
  precision: number;
  /** The degrees of freedom of t errors. */
  df: number;
  /** The chance of an extra zero or, with a hurdle, of a zero. */
  zero: number;
  link: Link;
  /** The response's value in each ordered category, and the thresholds between them. */
  scores: readonly number[];
  thresholds: readonly number[];
}

/** What a fit without random effects says of the spread within clusters. */
export interface Spread {
  /** The SD within clusters, on the scale of the link. */
  readonly within: number;
  /** The size of a change in the linear predictor that matters. */
  readonly unit: number;
  readonly meanResponse: number;
  /** The derivative of the mean in the linear predictor, at the mean response. */
  readonly slope: number;
}

export type ParameterKey =
  "variance" | "theta" | "shape" | "phi" | "precision" | "scale" | "df";

/** What it means that a parameter's internal form runs to infinity. */
export interface Limit {
  /** The simpler family that remains, if it is another one. */
  readonly family?: string;
  /** The code and the opening words of the note on such a fit. */
  readonly code: string;
  readonly explanation: string;
}

/** A positive parameter of a family. */
export interface FamilyParameter {
  /** Its field in `fit.residual`. */
  readonly key: ParameterKey;
  /** Among the estimates it is called `symbol(residual)`. */
  readonly symbol: string;
  /** Its internal form is this times its logarithm, and grows as the spread shrinks. */
  readonly power: number;
  /** A starting value of the internal form. */
  start(spread: Spread): number;
  readonly limit?: Limit;
}

/** What a coarsened response keeps of a subgroup of rows. */
export type CoarseningKind = "any" | "total" | "average" | "maximum";

export type ZeroModel = "inflation" | "hurdle";

export interface Family {
  /** Its name in the page's form. */
  readonly label: string;
  /** The kernel's density under each link. The first link is the default. */
  readonly links: { readonly [Name in LinkName]?: FamilyCode };
  /** The default link in R, where that is another. */
  readonly linkInR?: LinkName;
  readonly support: Support;
  /** The dispersion parameter comes first, if there is one. */
  readonly parameters: readonly FamilyParameter[];
  /** Normal errors also take a nonlinear mean, power variance and correlation. */
  readonly normal?: true;
  /** The link under which a cluster's total is sufficient for its intercept. */
  readonly canonicalLink?: LinkName;
  /** The links under which a search for the effects' mode may depend on where it starts. */
  readonly multimodalLinks?: readonly LinkName[];
  /** The methods of estimation that apply besides maximum likelihood. */
  readonly methods?: readonly ("reml" | "hl1" | "hl2")[];
  /** The coarsenings whose likelihood the kernel has. The first is the default. */
  readonly coarsenings?: readonly CoarseningKind[];
  /** The nanoseconds of one row's density at one node, if far more than the usual 10. */
  readonly densityWork?: number;
  /** Set by the wrappers of zeros.ts. */
  readonly zeroModel?: ZeroModel;

  /** The part of the log density that no parameter enters. */
  constant(y: number, trials: number): number;
  /** The mean of the response, per trial. It is `mu` where this is absent. */
  mean?(row: RowParameters): number;
  /** The variance of the response, over all its trials. */
  variance(row: RowParameters): number;
  /** P(Y ≤ y), for any number y. */
  cdf(y: number, row: RowParameters): number;
}

/** The default comes first. */
export function linksOf({ links }: Family): LinkName[] {
  return Object.keys(links) as LinkName[];
}

/** The kernel's name for a family with its link. */
export function kernelFamily(
  { label, links, zeroModel, support }: Family,
  link: LinkName,
): KernelFamily {
  const code = links[link];
  if (!code) throw new Error(`${label} has no density under the ${link} link.`);
  const hurdle = support.continuous ? "continuous-hurdle" : "count-hurdle";
  return {
    code,
    zeros: zeroModel === "hurdle" ? hurdle : (zeroModel ?? "none"),
  };
}
