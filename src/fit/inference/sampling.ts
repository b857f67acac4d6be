// The sampling distribution of the estimates: their covariance matrix and, in a
// linear model, Satterthwaite's degrees of freedom.
import { ifPossible } from "../../errors.js";
import { memoise } from "../../memoise.js";
import { buildModel } from "../../model/build.js";
import { isLinear } from "../../model/kinds.js";
import { differentiate } from "../../numeric/differences.js";
import {
  apply,
  blockDiagonal,
  type Matrix,
  quadraticForm,
  submatrix,
  tabulate,
} from "../../numeric/matrix.js";
import { dot, maximum, plus, range } from "../../numeric/vector.js";
import { type Estimate, estimate } from "../estimate.js";
import { LinearLikelihood } from "../likelihood/linear.js";
import { predictMeans } from "./predictions.js";
import { invertInformation, isUndetermined } from "./uncertainty.js";

const likelihoodOf = memoise(
  ({ model, response }: Estimate) => new LinearLikelihood(model, response),
);

/**
 * The covariance matrix of θ that tests use. In a linear model, that of β is
 * (X'V⁻¹X)⁻¹, because the degrees of freedom allow for the estimation of V.
 */
export const covarianceOf = memoise((fit: Estimate): Matrix => {
  const { model, theta, covariance } = fit;
  if (!isLinear(model)) return covariance;
  return blockDiagonal([
    invertInformation(likelihoodOf(fit).information(theta)).covariance,
    varianceCovariance(fit),
  ]);
});

/** The covariance matrix of the parameters after β. */
export function varianceCovariance({
  model,
  theta,
  covariance,
}: Estimate): Matrix {
  const indices = range(theta.length).slice(model.fixed.names.length);
  return submatrix(covariance, indices);
}

/**
 * (X'V⁻¹X)⁻¹ at other variances that fit as well. If the fixed effects tell all
 * clusters apart, REML says nothing of the clusters' variance.
 */
const equallyLikely = memoise((fit: Estimate): Matrix[] => {
  const { model, flat, theta } = fit;
  if (!isLinear(model)) return [];
  const count = model.fixed.names.length;
  const likelihood = likelihoodOf(fit);
  return flat
    .map((direction) => plus(theta, direction))
    .filter(
      (other) =>
        likelihood.evaluate(other.slice(count)).value >
        likelihood.evaluate(theta.slice(count)).value - SAME_LOG_LIKELIHOOD,
    )
    .map(
      (other) => invertInformation(likelihood.information(other)).covariance,
    );
});

const SAME_LOG_LIKELIHOOD = 1e-3;
const SAME_VARIANCE = 0.01;

/** Of a function of θ with this gradient. It is null where the data do not determine one. */
export function standardError(
  fit: Estimate,
  gradient: readonly number[],
): number | null {
  const variance = quadraticForm(covarianceOf(fit), gradient);
  const onFixed = gradient.slice(0, fit.model.fixed.names.length);
  const isArbitrary = equallyLikely(fit).some(
    (other) => quadraticForm(other, onFixed) > (1 + SAME_VARIANCE) * variance,
  );
  const known = variance > 0 && variance < Infinity && !isArbitrary;
  return known && !isUndetermined(fit.flat, gradient)
    ? Math.sqrt(variance)
    : null;
}

/**
 * Satterthwaite's 2v² / Var(v̂), for the variance v = l'(X'V⁻¹X)⁻¹l of a
 * combination l'β. Var(v̂) comes from the delta method. Models whose tests use the
 * normal distribution have infinite degrees of freedom.
 */
export function degreesOfFreedom(
  fit: Estimate,
  gradient: readonly number[],
): number {
  const linear = linearFitOf(fit);
  if (!linear) return Infinity;
  const count = fit.model.fixed.names.length;
  const covariance = covarianceOf(linear).slice(0, count);
  const combination = gradient.slice(0, count);
  const solved = covariance.map((row) => dot(combination, row));
  const slopes = varianceSlopes(linear).map(({ information }) =>
    quadraticForm(information, solved),
  );
  const uncertainty = dot(slopes, apply(varianceCovariance(linear), slopes));
  const variance = dot(combination, solved);
  return uncertainty > 0 ? (2 * variance ** 2) / uncertainty : Infinity;
}

const DIFFERENCE_STEP = 1e-4;

/** The derivatives of X'V⁻¹X, and of the best β, in each variance parameter of a linear model. */
export const varianceSlopes = memoise(
  (fit: Estimate): { information: Matrix; beta: number[] }[] => {
    const count = fit.model.fixed.names.length;
    const likelihood = likelihoodOf(fit);
    const valuesAt = (variances: number[]): number[] => {
      const { beta, variance } = likelihood.evaluate(variances);
      const information = likelihood.kernel.fixedInformation().flat();
      return [...beta, ...information.map((value) => value / variance)];
    };
    return differentiate(valuesAt, fit.theta.slice(count), DIFFERENCE_STEP).map(
      (slopes) => ({
        beta: slopes.slice(0, count),
        information: tabulate(
          count,
          count,
          (i, j) => slopes[(i + 1) * count + j],
        ),
      }),
    );
  },
);

const LOG_MEAN = "log |fitted mean|";
/** A fitted mean nearer to 0 than this share of the largest would take all the weight. */
const LEAST_MEAN = 1e-6;

/**
 * The fit whose degrees of freedom apply. Where the errors' variance is a power
 * of the mean, it is the linear model with log |fitted mean| as a known term of
 * the log variance.
 */
const linearFitOf = memoise((fit: Estimate): Estimate | undefined => {
  const { model, response } = fit;
  if (isLinear(model)) return fit;
  const constant = { ...model.specification, variance: "constant" } as const;
  if (!isLinear({ ...model, specification: constant })) return undefined;

  const sizes = predictMeans(fit, undefined, {}).map(Math.abs);
  const least = LEAST_MEAN * maximum(sizes);
  const table = model.table.with(
    LOG_MEAN,
    sizes.map((size) => Math.log(Math.max(size, least))),
  );
  const { "power(residual)": power, ...hold } = constant.hold;
  const term =
    power === undefined
      ? `\`${LOG_MEAN}\``
      : `offset(${2 * power} * \`${LOG_MEAN}\`)`;
  const dispersion = `${constant.dispersion ?? "~ 1"} + ${term}`;
  const linear = buildModel(table, { ...constant, dispersion, hold });
  return ifPossible(() => estimate(linear, response));
});
