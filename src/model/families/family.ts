// The descriptor of a response distribution. It holds all that TypeScript knows
// of a family; the log density and its derivatives are in assembly/families.
import type { FamilyCode } from "../../../bindings/codes.js";
import type { Random } from "../../numeric/random.js";
import type { LinkName } from "./links.js";
import type { Support } from "./support.js";

/** The parameters of one row's distribution, given the random effects. */
export interface RowParameters {
  /** The inverse link of the linear predictor: the mean, or the chance of a success. */
  mu: number;
  trials: number;
  /** exp ω, where ω is the internal form of the family's dispersion parameter. */
  precision: number;
}

/** What a fit without random effects says of the spread within clusters. */
export interface Spread {
  /** The SD of the working response within clusters. */
  readonly within: number;
  /** The size of a change in the linear predictor that matters. */
  readonly unit: number;
  readonly meanResponse: number;
}

export type ParameterKey = "variance" | "theta" | "shape";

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
  /** The simpler family that remains when the internal form is infinite. */
  readonly limit?: {
    readonly family: string;
    /** The code and the start of the note on a fit that ends there. */
    readonly code: string;
    readonly explanation: string;
  };
}

/** What a coarsened response keeps of a subgroup of rows. */
export type CoarseningKind = "any" | "total" | "average" | "maximum";

export interface Family {
  /** Its name in the page's form. */
  readonly label: string;
  /** The kernel's density under each link. The first link is the default. */
  readonly links: { readonly [Name in LinkName]?: FamilyCode };
  readonly support: Support;
  /** The dispersion parameter comes first, if there is one. */
  readonly parameters: readonly FamilyParameter[];
  /** Normal errors also take a nonlinear mean, power variance and correlation. */
  readonly normal?: true;
  /** The link under which a cluster's total is sufficient for its intercept. */
  readonly canonicalLink?: LinkName;
  /** The methods of estimation that apply besides maximum likelihood. */
  readonly methods?: readonly ("reml" | "hl1" | "hl2")[];
  /** The coarsenings whose likelihood the kernel has. The first is the default. */
  readonly coarsenings?: readonly CoarseningKind[];

  /** The part of the log density that no parameter enters. */
  constant(y: number, trials: number): number;
  draw(random: Random, row: RowParameters): number;
}
