import { type Data, toTable } from "../data/table.js";
import { InputError } from "../errors.js";
import { buildModel } from "../model/build.js";
import type { Model } from "../model/model.js";
import type { FitOptions } from "../model/options.js";
import { simulateResponse } from "../model/simulate.js";
import { invert } from "../numeric/eigen.js";
import { type Matrix, multiply } from "../numeric/matrix.js";
import { Random } from "../numeric/random.js";
import { range } from "../numeric/vector.js";
import { refuseUnknown, requireBoolean } from "../options.js";
import { type Estimate, estimate } from "./estimate.js";
import { compareFits, type Comparison } from "./inference/compare.js";
import {
  type Contrast,
  type ContrastWeights,
  estimateContrast,
} from "./inference/contrast.js";
import {
  type Interval,
  NO_CLUSTERS,
  waldIntervals,
  type WaldOptions,
} from "./inference/intervals.js";
import { type NaturalFit, naturalFit } from "./inference/natural.js";
import {
  type PredictedEffects,
  predictEffects,
  predictMeans,
  type PredictOptions,
} from "./inference/predictions.js";
import { type ResidualOptions, residualsOf } from "./inference/residuals.js";
import type { FitResult, NewFitResult } from "./result.js";
import { summarise } from "./summary.js";

/**
 * A fitted mixed model, as `fit` returns it. Its fields are plain data, and are
 * the same as `fit` in the command's JSON. Its methods need the object itself,
 * and are lost in a copy.
 */
export interface FittedModel extends NewFitResult {
  /**
   * The estimated covariance matrix of all free parameters, fixed effects
   * first.
   *
   * @param options - With `robust: true`, the sandwich estimate is returned.
   * @returns The parameters' names and the matrix. The row and column of a
   *   parameter that the data do not determine are null.
   * @throws InputError if `robust` is set and the factors are nested or
   *   crossed.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * const { names, matrix } = model.covariance({ robust: true });
   * console.log(names, matrix);
   */
  covariance(options?: { robust?: boolean }): {
    names: string[];
    matrix: (number | null)[][];
  };

  /**
   * Wald confidence intervals. Each is formed on a scale where its parameter
   * has no bounds, such as the logarithm of a variance, and transformed back.
   *
   * @param options - The confidence level, and which standard errors to use.
   * @returns One interval for each parameter, fixed effects first.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * console.log(model.intervals({ level: 0.9 }));
   */
  intervals(options?: WaldOptions): Interval[];

  /**
   * Estimates a linear combination of the fixed effects.
   *
   * @param weights - The combination, as text or as weights by name.
   * @param options - The confidence level, and which standard error the
   *   interval uses. The test always uses the model-based one.
   * @returns The estimate, with its Wald test against 0 and its interval.
   * @throws InputError if a name is not a fixed effect.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * console.log(model.contrast("7 * Time"));
   * console.log(model.contrast({ "(Intercept)": 1, Time: 50 }));
   */
  contrast(weights: ContrastWeights, options?: WaldOptions): Contrast;

  /**
   * The likelihood-ratio test between this model and another, one of which is
   * nested in the other.
   *
   * @param other - A larger or smaller model of the same responses.
   * @returns The test, with notes wherever its χ² distribution is in doubt.
   * @throws InputError unless both are ML fits, or both are REML fits with the
   *   same fixed effects, or if neither can be a special case of the other.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * const formula = "weight ~ Time + Variety + (1 | Plot)";
   * console.log(model.compare(fit(data, { formula })).p);
   */
  compare(other: FittedModel): Comparison;

  /**
   * Predicts the random effects by their posterior means and SDs. With
   * Laplace's approximation, these are the conditional modes and the SDs from
   * the curvature there.
   *
   * @returns One entry for each term of each grouping factor.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * const [{ levels, estimates, sds }] = model.randomEffects();
   * console.log(levels[0], estimates[0], sds[0]);
   */
  randomEffects(): PredictedEffects[];

  /**
   * Predicts the mean response, or the linear predictor.
   *
   * @param data - New rows. Without them, the fitted values are returned.
   * @param options - How to treat the random effects, and the scale.
   * @returns One value for each row of `data`, or else for each of
   *   `rowsUsed()`.
   * @throws InputError if a conditional prediction is asked for a cluster that
   *   was not in the fitted data.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * console.log(model.predict({ Time: [30, 60] }, { type: "marginal" }));
   */
  predict(data?: Data, options?: PredictOptions): Float64Array;

  /**
   * The residuals of the fitted rows, given the random effects. Response and
   * Pearson residuals use the predicted effects, as lme4's do. Quantile
   * residuals use one draw of the effects from their posterior, and spread each
   * discrete response over its probability. So under a true model they are
   * standard normal, even for binary data in small clusters.
   *
   * @param options - The `type`, and the `seed` of quantile residuals.
   * @returns One value for each of `rowsUsed()`.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * const residuals = model.residuals({ type: "quantile", seed: 1 });
   * console.log(model.rowsUsed().filter((_, i) => Math.abs(residuals[i]) > 3));
   */
  residuals(options?: ResidualOptions): Float64Array;

  /**
   * The derivatives of each cluster's log-likelihood at the estimates. In a
   * singular fit, the parameters of the random part are left out.
   *
   * @returns `scores`, with one row for each cluster in `levels` and one column
   *   for each parameter in `names`.
   * @throws InputError if the factors are nested or crossed.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * const { names, levels, scores } = model.clusterScores();
   * console.log(names, levels[0], scores[0]);
   */
  clusterScores(): { names: string[]; levels: string[]; scores: number[][] };

  /**
   * Simulates a response from the fitted model, with new random effects.
   *
   * @param options - The `seed`. The same seed gives the same response.
   * @returns One value for each of `rowsUsed()`.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * console.log(model.simulate({ seed: 1 }));
   */
  simulate(options: { seed: number }): Float64Array;

  /**
   * The rows of the data that were fitted. Rows with missing values are
   * dropped.
   *
   * @returns Their indices, counted from 0.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * console.log(`${model.rowsUsed().length} of ${data.rowCount} rows`);
   */
  rowsUsed(): number[];
}

type Methods = Omit<FittedModel, keyof FitResult>;

class Fitted implements Methods {
  readonly #fit: Estimate;
  readonly #natural: NaturalFit;

  constructor(fit: Estimate, natural: NaturalFit) {
    this.#fit = fit;
    this.#natural = natural;
  }

  static estimateOf(model: unknown): Estimate {
    if (model instanceof Fitted) return model.#fit;
    throw new InputError(
      "A model returned by fit() is needed, not a copy of its fields.",
    );
  }

  covariance(
    options: { robust?: boolean } = {},
  ): ReturnType<Methods["covariance"]> {
    refuseUnknown(options, ["robust"]);
    requireBoolean("robust", options.robust);
    const { names, determined, robust, covariance } = this.#natural;
    const matrix = options.robust ? robust : covariance;
    if (!matrix) throw new InputError(NO_CLUSTERS);
    return {
      names: [...names],
      matrix: matrix.map((row, i) =>
        row.map((value, j) => (determined[i] && determined[j] ? value : null)),
      ),
    };
  }

  intervals(options: WaldOptions = {}): Interval[] {
    return waldIntervals(
      summarise(this.#fit, this.#natural),
      this.#natural,
      options,
    );
  }

  contrast(weights: ContrastWeights, options?: WaldOptions): Contrast {
    return estimateContrast(this.#fit, this.#natural, weights, options);
  }

  compare(other: FittedModel): Comparison {
    return compareFits(this.#fit, Fitted.estimateOf(other));
  }

  randomEffects(): PredictedEffects[] {
    return predictEffects(this.#fit);
  }

  predict(data?: Data, options: PredictOptions = {}): Float64Array {
    return predictMeans(this.#fit, data && toTable(data), options);
  }

  residuals(options: ResidualOptions = {}): Float64Array {
    return residualsOf(this.#fit, options);
  }

  clusterScores(): ReturnType<Methods["clusterScores"]> {
    const { clusters, unitOf, singular, theta, model } = this.#fit;
    if (!clusters || !unitOf) throw new InputError(NO_CLUSTERS);
    // On the boundary, the scores in the variances do not follow from those in θ.
    const kept = range(
      singular ? theta.length - model.random.names.length : theta.length,
    );
    const { jacobian, names } = this.#natural;
    const byTheta: Matrix = Array.from(unitOf, (unit) =>
      kept.map((i) => clusters.scores[unit * theta.length + i]),
    );
    return {
      names: kept.map((i) => names[i]),
      levels: [...model.random.clusters.levels],
      scores: multiply(
        byTheta,
        invert(kept.map((i) => jacobian[i].slice(0, kept.length))),
      ),
    };
  }

  simulate(options: { seed: number }): Float64Array {
    refuseUnknown(options, ["seed"]);
    return simulateResponse(
      this.#fit.model,
      this.#fit.theta,
      new Random(options.seed),
    );
  }

  rowsUsed(): number[] {
    const { table } = this.#fit.model;
    return range(table.rowCount).map((row) => table.sourceRow(row));
  }
}

/**
 * Fits a linear, generalized or nonlinear mixed model. A doubtful fit is
 * returned and not thrown, so check `converged` and read `notes`.
 *
 * @param data - An array of row objects, an object of columns, or a table from
 *   `readTable`.
 * @param options - The formula, the family and the other choices of model.
 * @returns The estimates, with methods for inference and prediction.
 * @throws InputError if the data or the options cannot be used.
 * @throws FitError if the likelihood cannot be evaluated.
 *
 * @example
 * import { fit } from "mixcheck";
 * import { readTable } from "mixcheck/files";
 * import { readFile } from "node:fs/promises";
 *
 * const data = await readTable(await readFile("examples/data/toenail.csv"));
 * const formula = "outcome ~ treatment * time + (1 | id)";
 * const model = fit(data, { formula, family: "binomial" });
 * console.log(model.converged, model.fixed, model.notes);
 */
export function fit(data: Data, options: FitOptions): FittedModel {
  return fitModel(buildModel(toTable(data), options));
}

export function fitModel(model: Model): FittedModel {
  const found = estimate(model);
  const natural = naturalFit(found);
  return Object.assign(new Fitted(found, natural), summarise(found, natural));
}

/** The internal fit behind a model, for the diagnostics. */
export function estimateOf(model: FittedModel): Estimate {
  return Fitted.estimateOf(model);
}
