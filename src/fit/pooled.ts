import { InputError } from "../errors.js";
import { linearPredictors } from "../model/fixed-part.js";
import { meansAt, ownRows } from "../model/means.js";
import type { Model } from "../model/model.js";
import { startingMeans } from "../model/nonlinear/units.js";
import { orthogonalise, regress } from "../model/scaling.js";
import { gram, scaled } from "../numeric/matrix.js";
import { combine, dot, multiplyRows } from "../numeric/vector.js";
import { maximise } from "./optimise/maximise.js";
import type { Point } from "./optimise/objective.js";

/** A fit that ignores the clusters. */
export interface PooledFit {
  readonly beta: readonly number[];
  readonly means: Float64Array;
  readonly residuals: Float64Array;
}

/** Nonlinear least squares by Gauss-Newton, from the user's starting values. */
export function pooledFit(model: Model, response: Float64Array): PooledFit {
  const { fixed } = model;
  const rows = ownRows(model);
  const jacobian = (slopes: Float64Array[]): Float64Array[] =>
    fixed.columns.map((column, i) =>
      multiplyRows(column, slopes[fixed.feeds[i]]),
    );

  function objective(beta: readonly number[]): Point & PooledFit {
    const { means, slopes } = meansAt(
      model,
      rows,
      linearPredictors(fixed, beta),
    );
    const residuals = combine(response, [means], [-1]);
    const precision = response.length / (dot(residuals, residuals) + 1e-300);
    const columns = jacobian(slopes);
    return {
      theta: beta,
      value: (response.length / 2) * Math.log(precision),
      gradient: columns.map((column) => precision * dot(column, residuals)),
      information: scaled(gram(columns), precision),
      exact: true,
      beta,
      means,
      residuals,
    };
  }

  const start = startingCoefficients(model);
  const { slopes } = startingMeans({
    program: model.mean.program,
    covariates: model.covariates,
    predictors: linearPredictors(fixed, start),
    names: model.predictors.map(({ name }) => name ?? ""),
    table: model.table,
  });
  const { point } = maximise(objective, start, { rough: 1e-3 });
  const final = meansAt(
    model,
    rows,
    linearPredictors(fixed, point.beta),
  ).slopes;
  requireIdentified(model, [jacobian(slopes), jacobian(final)]);
  return point;
}

/** The coefficients that bring each predictor nearest its starting value. */
function startingCoefficients({ fixed, predictors }: Model): number[] {
  return predictors.flatMap(({ start }, predictor) => {
    const columns = fixed.columns.filter(
      (_, i) => fixed.feeds[i] === predictor,
    );
    const target = fixed.offsets[predictor].map((offset) => start - offset);
    return regress(target, columns).coefficients;
  });
}

/** One point can be degenerate by chance; two that are show a fault in the model. */
function requireIdentified(
  { fixed }: Model,
  jacobians: readonly Float64Array[][],
): void {
  const ranks = jacobians.map((columns) => orthogonalise(columns, 1).kept);
  if (ranks.some((kept) => kept.length === fixed.names.length)) return;
  const name = fixed.names.find((_, i) => !ranks[0].includes(i));
  throw new InputError(
    `The parameter "${name}" cannot be identified: the other parameters can undo any change in it. Remove one of them, or use --hold.`,
  );
}
