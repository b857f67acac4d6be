import type { Table } from "../data/table.js";
import type { Note } from "../note.js";
import type { CoarseningKind, Family } from "./families/family.js";
import type { FixedPart } from "./fixed-part.js";
import type { Mean } from "./nonlinear/compile.js";
import type { Specification } from "./options.js";
import type { Predictor } from "./predictor.js";
import type { RandomPart } from "./random-part.js";
import type { ResidualPart } from "./residual-part.js";
import type { Response } from "./response.js";

/** How a coarsened model sees each cluster's rows. */
export interface Coarsening {
  readonly kind: CoarseningKind;
  /** Each row's subgroup, numbered from 0 within its cluster. */
  readonly subgroups: Float64Array;
}

/**
 * A specification bound to data. It never changes; a refit pairs it with
 * another response. Its internal parameters θ, all of order 1, are those of
 * the fixed part, then the residual part, then the random part.
 */
export interface Model {
  readonly specification: Specification;
  readonly family: Family;
  /** The rows used, and the columns of them that the model reads. */
  readonly table: Table;
  readonly columnNames: readonly string[];
  readonly response: Response;
  readonly held: ReadonlyMap<string, number>;
  /** Whether the formula is a mean function of named parameters. */
  readonly nonlinear: boolean;
  readonly predictors: readonly Predictor[];
  /** The mean as a function of the predictors, and its covariates' values. */
  readonly mean: Mean;
  readonly covariates: readonly Float64Array[];
  readonly fixed: FixedPart;
  readonly residual: ResidualPart;
  readonly random: RandomPart;
  readonly coarsening?: Coarsening;
  readonly notes: readonly Note[];
}
