import type { SparseSolver } from "../../../bindings/sparse-kernel.js";
import type { Estimate } from "../../fit/estimate.js";
import {
  type ModeRows,
  SparseLikelihood,
} from "../../fit/likelihood/sparse.js";
import { memoise } from "../../memoise.js";

/** Laplace's approximation at a fit's joint mode. `SparseKernel` describes the fields. */
export interface JointMode extends ModeRows {
  readonly likelihood: SparseLikelihood;
  readonly loadings: Float64Array;
  readonly solve: SparseSolver;
  readonly modes: Float64Array;
  readonly covariances: Float64Array;
}

/** The partition tests and the gradient test of a fit share it. */
export const jointModeOf = memoise(
  ({ model, response, theta }: Estimate): JointMode => {
    const likelihood = new SparseLikelihood(model, response);
    const { kernel } = likelihood;
    return {
      likelihood,
      ...likelihood.rows(theta),
      loadings: kernel.loadings(),
      solve: kernel.solver(),
      modes: kernel.modes(),
      covariances: kernel.covariances(),
    };
  },
);
