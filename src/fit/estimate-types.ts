// A fit as the searches, the inference and the diagnostics see it.
import type { Model } from "../model/model.js";
import type { Matrix } from "../numeric/matrix.js";
import type { Uncertainty } from "./inference/uncertainty.js";
import type { Accuracy } from "./integration/rule-choice.js";
import type { NamedRule } from "./integration/rules.js";
import type { ClusterLikelihood } from "./likelihood/clusters.js";
import type { LinearLikelihood } from "./likelihood/linear.js";
import type { Units } from "./likelihood/units.js";
import type { FitWarnings } from "./search/warnings.js";

/** The independent clusters of a one-factor model, at the estimates. */
export interface ClusterFit extends Units {
  readonly likelihood: ClusterLikelihood;
  readonly rule: NamedRule;
  readonly accuracy?: Accuracy;
}

/** A fit on the optimiser's scale: its matrices and scores are derivatives in θ. */
export interface SampleEstimate extends Uncertainty, FitWarnings {
  readonly model: Model;
  readonly theta: readonly number[];
  readonly logLik: number;
  readonly information: Matrix;
  /** Absent where factors are nested or crossed. */
  readonly clusters: ClusterFit | undefined;
  /** Present if the search was that of a linear model, which finds `clusters` only on request. */
  readonly linear?: LinearLikelihood;
}

export interface Estimate extends SampleEstimate {
  readonly response: Float64Array;
  /** For one factor, each cluster's unit in `clusters`. */
  readonly unitOf: Int32Array | undefined;
  /** Whether it has only the accuracy of a replicate, as fits that start from it then do. */
  readonly replicate?: boolean;
}
