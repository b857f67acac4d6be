// What a check knows of its fault besides the score: how to say it, and how to
// repair it.
import type { Model } from "../../model/model.js";
import type { CandidateResult } from "../checks/candidate.js";

/** Options of `fit`, to be given in place of the original model's. */
export type Change = Record<string, string | string[]>;

/** A model that allows for a fault. */
export interface LargerModel {
  /** A few words on how it differs, such as "A random slope on time". */
  readonly label: string;
  readonly change: Change;
  /** The fixed term that it adds. */
  readonly term?: string;
  /** Whether `term` changes the meaning of its variables' coefficients. */
  readonly redefines?: boolean;
}

/** A row or a level that lies far from the rest. */
export interface Outlier {
  /** The row, counted from 0 in the user's data, or the level's code. */
  readonly index: number;
  /** "row 12 (line 13)", or the level's label. */
  readonly label: string;
  /** The row's response, or the level's predicted effect. */
  readonly value: number;
}

export interface Fault {
  /** What is wrong, in plain sentences. The first can stand alone. */
  describe(
    found: CandidateResult,
    model: Model,
    outliers: readonly Outlier[],
  ): string;
  /**
   * The alternatives, of which the likelihood chooses one. They need not suit
   * the design: one that cannot be built is passed over.
   */
  largerModels?(found: CandidateResult, model: Model): LargerModel[];
  /** What to do where no larger model can be fitted, or none fits better. */
  advise(found: CandidateResult, model: Model): string;
  /**
   * The checks whose faults this one imitates so well that their larger models
   * can fit better than its own. Where both hold, this one is named first.
   */
  readonly explains?: readonly string[];
  /** Whether the candidate rests on a guess, and so never comes before a fault with a repair. */
  isTentative?(found: CandidateResult): boolean;
  /** Set for a check of outliers. */
  readonly outliers?: "rows" | "levels";
  /** The check of outliers that looks for the same fault in one or two rows or levels. */
  readonly outlierCheck?: string;
}
