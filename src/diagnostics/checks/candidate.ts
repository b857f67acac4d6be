// The places where a check looks for its fault, and what it finds there.
import type { Score } from "../../../bindings/scores.js";

/** Where in the model a fault would lie. */
export interface Place {
  /** The covariate or term, as a formula would hold it: `x`, `x:g`. */
  readonly term?: string;
  /** The grouping factor, named as a fit names it. */
  readonly group?: string;
  /** In a nonlinear model, the parameter whose formula would change. */
  readonly parameter?: string;
}

/**
 * One way in which a check looks for its fault. Of several candidates in the same
 * place, the result reports the strongest.
 */
export interface Candidate extends Place {
  /** With several, as for a factor, the statistic is the sum of their squares. */
  readonly scores: readonly Score[];
}

/** A check's result at one place in the model. */
export interface CandidateResult extends Place {
  /** The kind of score, which tells skewness from kurtosis. */
  score: Score["kind"];
  /**
   * How far the score lies from those of the replicates, in their SDs. With
   * several scores it is the root of their sum of squares.
   */
  statistic: number;
  /** The sign of the score, or 0 where there are several. */
  direction: -1 | 0 | 1;
  /** The Monte Carlo p-value, without allowance for other candidates. */
  p: number;
  /**
   * Minus the logarithm of the p-value, extrapolated beyond the replicates. It
   * orders results that no replicate reaches.
   */
  evidence: number;
  /**
   * For outliers: the absolute standardised residual that the largest of a data
   * set exceeds in 5% of the replicates.
   */
  limit?: number;
}
