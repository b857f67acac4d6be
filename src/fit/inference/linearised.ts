// The weighted linear model that a fit amounts to at the mode of its effects.
import { conditionalOf } from "../../model/conditional.js";
import type { Model } from "../../model/model.js";
import { range } from "../../numeric/vector.js";
import type { Estimate } from "../estimate.js";
import { patternOf } from "../likelihood/pattern.js";
import { SparseLikelihood } from "../likelihood/sparse.js";

/** One random effect's entries of Z Λ, and the column that each row has it in. */
export interface Loading {
  readonly values: Float64Array;
  readonly columns: Int32Array;
}

/** Rows with independent errors, for η = X β + Z Λ u and standard normal u. */
export interface Linearised {
  /** The columns of X. */
  readonly fixed: readonly Float64Array[];
  /** In the order of the model's random effects. */
  readonly loadings: readonly Loading[];
  /** The length of u. */
  readonly size: number;
  /** The diagonal of W, which is each row's precision. */
  readonly weights: Float64Array;
  /** The derivative of the log-likelihood in each row's offset, V⁻¹(y - X β). */
  readonly scores: Float64Array;
  /** A⁻¹b, for A = I + Λ'Z'W Z Λ. */
  solve(b: Float64Array): Float64Array;
}

export function linearise(fit: Estimate): Linearised {
  const likelihood = independentRows(fit);
  const { model, kernel } = likelihood;
  const { scores, curvatures } = likelihood.rows(fit.theta);
  const values = kernel.loadings();
  const solve = kernel.solver();
  const { size, columns } = patternOf(model.random);
  const rows = scores.length;
  return {
    fixed: model.fixed.columns,
    loadings: range(model.random.dimension).map((i) => ({
      values: values.subarray(i * rows, (i + 1) * rows),
      columns: columns.subarray(i * rows, (i + 1) * rows),
    })),
    size,
    weights: curvatures.map((curvature) => -curvature),
    scores,
    solve: (b) => solve(b, 1),
  };
}

/**
 * Correlated errors become independent, with their variances unchanged, if each
 * row is replaced by what the row before it does not predict.
 */
function independentRows({
  model,
  response,
  theta,
}: Estimate): SparseLikelihood {
  if (!model.residual.series) return new SparseLikelihood(model, response);
  const { serial, precisions } = conditionalOf(model, theta);
  const whiten = (values: Float64Array): Float64Array =>
    values.map((value, row) => {
      const before = serial?.previous[row] ?? -1;
      if (!serial || !precisions || before < 0) return value;
      const rho = serial.correlations[row];
      const slope = rho * Math.sqrt(precisions[before] / precisions[row]);
      return (value - slope * values[before]) / Math.sqrt(1 - rho * rho);
    });
  const { fixed, random } = model;
  const whitened: Model = {
    ...model,
    fixed: {
      ...fixed,
      columns: fixed.columns.map(whiten),
      offsets: fixed.offsets.map(whiten),
    },
    random: Object.create(random, {
      columns: { value: random.columns.map(whiten) },
    }),
  };
  return new SparseLikelihood(whitened, whiten(response));
}
