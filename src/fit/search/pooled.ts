import { viewMeans } from "../../../bindings/means.js";
import { InputError } from "../../errors.js";
import { linearPredictors } from "../../model/fixed-part.js";
import type { Model } from "../../model/model.js";
import { startingMeans } from "../../model/nonlinear/units.js";
import { orthogonalise, regress } from "../../model/scaling.js";
import { gram, scaled } from "../../numeric/matrix.js";
import { combine, dot, multiplyRows } from "../../numeric/vector.js";
import { maximise } from "./optimise/maximise.js";
import type { Point } from "./optimise/objective.js";

/** A fit that ignores the clusters. */
export interface PooledFit {
  readonly beta: readonly number[];
  readonly residuals: Float64Array;
  means(): Float64Array;
}

/** Nonlinear least squares by Gauss-Newton, from the user's starting values. */
export function pooledFit(model: Model, response: Float64Array): PooledFit {
  const { fixed, mean, covariates, table } = model;
  // These arrays are allocated once, and every step overwrites them.
  const newColumn = (): Float64Array => new Float64Array(response.length);
  const predictors = fixed.offsets.map(newColumn);
  const jacobian = fixed.columns.map(newColumn);
  const residuals = newColumn();
  const request = { program: mean.program, covariates, predictors };

  /**
   * Updates the residuals and the Jacobian, and returns a view of the means.
   */
  function evaluateAt(beta: readonly number[]): Float64Array {
    linearPredictors(fixed, beta, predictors);
    const { means, slopes } = viewMeans(request);
    combine(response, [means], [-1], residuals);
    fixed.columns.forEach((column, i) =>
      multiplyRows(column, slopes[fixed.predictorOf[i]], jacobian[i]),
    );
    return means;
  }

  function objective(beta: readonly number[]): Point {
    evaluateAt(beta);
    const precision = response.length / (dot(residuals, residuals) + 1e-300);
    return {
      theta: beta,
      value: (response.length / 2) * Math.log(precision),
      gradient: jacobian.map((column) => precision * dot(column, residuals)),
      information: scaled(gram(jacobian), precision),
      exact: true,
    };
  }

  function identifiedAt(beta: readonly number[]): number[] {
    evaluateAt(beta);
    return orthogonalise(jacobian, 1).kept;
  }

  const start = startingCoefficients(model);
  linearPredictors(fixed, start, predictors);
  const names = model.predictors.map(({ name }) => name ?? "");
  startingMeans({ names, table, ...request });
  const beta = maximise(objective, start, { rough: 1e-3 }).point.theta;
  // The Jacobian can be singular at one point by chance. If it is singular at
  // the start as well, the model is not identified.
  if (identifiedAt(beta).length < beta.length) {
    requireIdentified(fixed.names, identifiedAt(start));
    evaluateAt(beta);
  }
  return { beta, residuals, means: () => evaluateAt(beta).slice() };
}

/** The coefficients that bring each predictor closest to its starting value. */
function startingCoefficients({ fixed, predictors, table }: Model): number[] {
  const target = new Float64Array(table.rowCount);
  return predictors.flatMap(({ start }, predictor) => {
    const columns = fixed.columns.filter(
      (_, i) => fixed.predictorOf[i] === predictor,
    );
    combine(target.fill(start), [fixed.offsets[predictor]], [-1], target);
    return regress(target, columns, target).coefficients;
  });
}

function requireIdentified(
  names: readonly string[],
  identified: number[],
): void {
  const name = names.find((_, i) => !identified.includes(i));
  if (name === undefined) return;
  throw new InputError(
    `The parameter "${name}" cannot be identified: the other parameters can undo any change in it. Remove one of them, or use --hold.`,
  );
}
