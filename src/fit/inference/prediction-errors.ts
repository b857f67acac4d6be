// Standard errors of predictions. The variance is the delta method's for the
// parameters, plus the random effects' own given the data (Kackar and Harville, 1984).
import type { Table } from "../../data/table.js";
import {
  conditionalPredictors,
  newRows,
  ownRows,
  type Rows,
} from "../../model/means.js";
import { splitParameters } from "../../model/parameters.js";
import { isLinear } from "../../model/kinds.js";
import { eigen } from "../../numeric/eigen.js";
import {
  apply,
  quadraticForm,
  submatrix,
  transpose,
} from "../../numeric/matrix.js";
import { combine, dot, multiplyRows, range } from "../../numeric/vector.js";
import type { Estimate } from "../estimate.js";
import { rowPosteriors } from "../integration/posterior.js";
import { linearise } from "./linearised.js";
import {
  knownEffects,
  onScale,
  posteriorsByEffect,
  predictMeans,
  type PredictOptions,
} from "./predictions.js";
import { covarianceOf } from "./sampling.js";

/** Predictions with their standard errors. */
export interface Predictions {
  estimates: Float64Array;
  /** It is NaN where the data do not determine the prediction. */
  se: Float64Array;
}

/** In standard errors of the parameters, or in the units of a linear predictor. */
const DIFFERENCE_STEP = 1e-5;
/** A prediction that moves by this many standard errors along a flat direction depends on it. */
const UNDETERMINED = 1e-2;

export function predictWithErrors(
  fit: Estimate,
  table: Table | undefined,
  options: PredictOptions,
): Predictions {
  const { model, theta } = fit;
  const estimates = predictMeans(fit, table, options);
  const slopesAlong = (direction: readonly number[]): Float64Array => {
    const moved = theta.map(
      (value, k) => value + DIFFERENCE_STEP * (direction[k] ?? 0),
    );
    return predictMeans({ ...fit, theta: moved }, table, options).map(
      (value, row) => (value - estimates[row]) / DIFFERENCE_STEP,
    );
  };
  const variances =
    (options.type ?? "conditional") === "conditional"
      ? effectVariances(fit, table, options)
      : new Float64Array(estimates.length);

  // In a linear model the variances are taken as known, as in its coefficients' errors.
  const count = isLinear(model) ? model.fixed.names.length : theta.length;
  const { values, vectors } = eigen(submatrix(covarianceOf(fit), range(count)));
  vectors.forEach((vector, k) => {
    if (!(values[k] > 0)) return;
    const slopes = slopesAlong(vector.map((x) => x * Math.sqrt(values[k])));
    combine(variances, [multiplyRows(slopes, slopes)], [1], variances);
  });
  const se = variances.map(Math.sqrt);
  for (const direction of fit.flat) {
    slopesAlong(direction).forEach((slope, row) => {
      if (Math.abs(slope) > UNDETERMINED * se[row]) se[row] = NaN;
    });
  }
  return { estimates, se };
}

/** The variance that each row's prediction has from its random effects, given the data and θ. */
function effectVariances(
  fit: Estimate,
  table: Table | undefined,
  options: PredictOptions,
): Float64Array {
  const { model, theta } = fit;
  const rows = table ? newRows(model, table, true) : ownRows(model);
  const effects = knownEffects(fit, rows);
  const predictors = conditionalPredictors(model, theta, rows, effects);
  const predict = onScale(fit, rows, options);
  const at = predict(predictors);
  const slopes = model.predictors.map(({ unit }, k) => {
    const step = DIFFERENCE_STEP * unit;
    const moved = predictors[k].map((eta) => eta + step);
    return predict(predictors.with(k, moved)).map(
      (x, row) => (x - at[row]) / step,
    );
  });
  const byEffect = rows.effects.map((z, effect) =>
    multiplyRows(z, slopes[model.random.predictorOf[effect]]),
  );
  const varianceOf = posteriorVariance(fit, rows);
  return at.map((_, row) =>
    varianceOf(
      row,
      byEffect.map((weights) => weights[row]),
    ),
  );
}

/** Returns a function that gives the posterior variance of a weighted sum of a row's effects. */
function posteriorVariance(
  fit: Estimate,
  { table, factors }: Rows,
): (row: number, weights: number[]) => number {
  const { model, theta } = fit;
  if (model.random.oneFactor) {
    const [posteriors] = posteriorsByEffect(fit);
    return (row, weights) =>
      quadraticForm(posteriors[factors[0].codes[row]].covariance, weights);
  }
  if (!table) {
    const inRow = rowPosteriors(fit);
    return (row, weights) => quadraticForm(inRow(row).covariance, weights);
  }
  // A new row may join levels that no fitted row does, so each takes a solve.
  const linear = linearise(fit);
  const columnOf = model.random.effects.map(({ factor }, effect) => {
    const columns = new Int32Array(factor.levels.length);
    linear.loadings[effect].columns.forEach((column, row) => {
      columns[factor.codes[row]] = column;
    });
    return columns;
  });
  const root = transpose(
    model.random.factor(splitParameters(model, theta).alpha),
  );
  return (row, weights) => {
    const loadings = new Float64Array(linear.size);
    apply(root, weights).forEach((loading, effect) => {
      loadings[columnOf[effect][factors[effect].codes[row]]] = loading;
    });
    return dot(loadings, linear.solve(loadings));
  };
}
