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
  waldContrast,
} from "./inference/contrast.js";
import { infer } from "./inference/infer.js";
import {
  type Interval,
  NO_CLUSTERS,
  waldIntervals,
  type WaldOptions,
} from "./inference/intervals.js";
import { type NaturalFit, naturalFit } from "./inference/natural.js";
import {
  type InferenceOptions,
  readInferenceOptions,
} from "./inference/options.js";
import {
  type Predictions,
  predictWithErrors,
} from "./inference/prediction-errors.js";
import {
  type PredictedEffects,
  predictEffects,
  predictMeans,
  type PredictOptions,
} from "./inference/predictions.js";
import { type ResidualOptions, residualsOf } from "./inference/residuals.js";
import type { Inference } from "./inference/result.js";
import type { FittedModel } from "./model-methods.js";
import type { FitResult } from "./result.js";
import { summarise } from "./summary.js";

export type { FittedModel };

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

  inference(options: InferenceOptions = {}): Inference {
    return infer(this.#fit, readInferenceOptions(options));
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
    return waldContrast(this.#fit, this.#natural, weights, options);
  }

  compare(other: FittedModel): Comparison {
    return compareFits(this.#fit, Fitted.estimateOf(other));
  }

  randomEffects(): PredictedEffects[] {
    return predictEffects(this.#fit);
  }

  predict(
    data: Data | undefined,
    options: PredictOptions & { se: true },
  ): Predictions;
  predict(data?: Data, options?: PredictOptions): Float64Array;
  predict(
    data?: Data,
    options: PredictOptions & { se?: boolean } = {},
  ): Float64Array | Predictions {
    requireBoolean("se", options?.se);
    const predict = options?.se ? predictWithErrors : predictMeans;
    return predict(this.#fit, data && toTable(data), options);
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
