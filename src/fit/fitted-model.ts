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
import { compareFits, type Comparison } from "./inference/compare.js";
import {
  type Contrast,
  type ContrastWeights,
  estimateContrast,
} from "./inference/contrast.js";
import { type Estimate, estimate } from "./estimate.js";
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
import type { FitResult } from "./result.js";
import { summarise } from "./summary.js";

/** Its own fields are plain data: the `fit` of the command's JSON. */
export interface FittedModel extends FitResult {
  /** Of all free parameters, fixed effects first. Null where undetermined. */
  covariance(options?: { robust?: boolean }): {
    names: string[];
    matrix: (number | null)[][];
  };
  intervals(options?: WaldOptions): Interval[];
  contrast(weights: ContrastWeights, options?: WaldOptions): Contrast;
  /** The likelihood-ratio test against a nested model, larger or smaller. */
  compare(other: FittedModel): Comparison;
  /** Posterior means and SDs; with Laplace's rule, conditional modes. */
  randomEffects(): PredictedEffects[];
  /** One value for each row of `data`, or else for each of `rowsUsed()`. */
  predict(data?: Data, options?: PredictOptions): Float64Array;
  /** Each cluster's derivatives of its log-likelihood, a row a cluster. */
  clusterScores(): { names: string[]; levels: string[]; scores: number[][] };
  /** A new response, with new random effects, for each of `rowsUsed()`. */
  simulate(options: { seed: number }): Float64Array;
  /** The rows of the data that were not dropped, counted from 0. */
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

/** Fits a linear, generalized or nonlinear mixed model. */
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
