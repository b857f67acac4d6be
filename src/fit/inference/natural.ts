import { memoise } from "../../memoise.js";
import {
  naturalJacobian,
  naturalParameters,
  parameterNames,
} from "../../model/parameters.js";
import {
  type Matrix,
  sandwich,
  weightedOuterSum,
} from "../../numeric/matrix.js";
import type { SampleEstimate } from "../estimate.js";
import type { EstimateWithErrors } from "../result.js";
import { isUndetermined } from "./uncertainty.js";

/** The free parameters ψ on the user's scale. */
export interface NaturalFit {
  readonly names: readonly string[];
  readonly values: readonly number[];
  /** ∂ψ/∂θ */
  readonly jacobian: Matrix;
  readonly covariance: Matrix;
  /**
   * The sandwich estimate H⁻¹ (Σ sᵢsᵢ') H⁻¹. It is undefined unless the
   * clusters are independent.
   */
  readonly robust: Matrix | undefined;
  /** The same for θ. */
  readonly robustInTheta: Matrix | undefined;
  /**
   * Whether each parameter has a standard error. It has none on the boundary,
   * or where the likelihood is flat.
   */
  readonly determined: readonly boolean[];
}

export const naturalFit = memoise((fit: SampleEstimate): NaturalFit => {
  const { model, theta, covariance, flat } = fit;
  const jacobian = naturalJacobian(model, theta);
  const meat = scoreProducts(fit);
  const inNatural = sandwich(jacobian, covariance);
  const robustInTheta = meat && sandwich(covariance, meat);
  return {
    names: parameterNames(model),
    values: naturalParameters(model, theta),
    jacobian,
    covariance: inNatural,
    robust: robustInTheta && sandwich(jacobian, robustInTheta),
    robustInTheta,
    determined: jacobian.map(
      (row, i) =>
        inNatural[i][i] > 0 &&
        inNatural[i][i] < Infinity &&
        !isUndetermined(flat, row),
    ),
  };
});

function scoreProducts(fit: SampleEstimate): Matrix | undefined {
  const { model, linear, theta } = fit;
  if (model.random.oneFactor && linear?.kernel.compressed) {
    return linear.scoreProducts(theta);
  }
  const { clusters } = fit;
  return (
    clusters &&
    weightedOuterSum(clusters.scores, clusters.likelihood.sample.weights)
  );
}

/**
 * The estimate of ψₖ. Its standard errors are null if the data do not determine
 * it.
 */
export function estimateWithErrors(
  { values, covariance, robust, determined }: NaturalFit,
  k: number,
): EstimateWithErrors {
  const error = (matrix: Matrix | undefined): number | null =>
    matrix && determined[k] && Number.isFinite(matrix[k][k])
      ? Math.sqrt(Math.max(matrix[k][k], 0))
      : null;
  return {
    estimate: values[k],
    se: error(covariance),
    robustSe: error(robust),
  };
}
