// The public interface of a fitted model, which fitted-model.ts implements.
import type { Data } from "../data/table.js";
import type { Comparison } from "./inference/compare.js";
import type { Contrast, ContrastWeights } from "./inference/contrast.js";
import type { Interval, WaldOptions } from "./inference/intervals.js";
import type { InferenceOptions } from "./inference/options.js";
import type { Predictions } from "./inference/prediction-errors.js";
import type {
  PredictedEffects,
  PredictOptions,
} from "./inference/predictions.js";
import type { ResidualOptions } from "./inference/residuals.js";
import type { Inference } from "./inference/result.js";
import type { NewFitResult } from "./result.js";

/**
 * A fitted mixed model, as `fit` returns it. Its fields are plain data, and are
 * the same as `fit` in the command's JSON. Its methods need the object itself,
 * and are lost in a copy.
 */
export interface FittedModel extends NewFitResult {
  /**
   * The numbers that go into a paper: tests and intervals for the coefficients,
   * with Satterthwaite's degrees of freedom in a linear model, a test for each
   * term, R², marginal means, and the influence of each cluster.
   *
   * @param options - The contrasts and means to estimate, and the kind of interval.
   * @returns Plain data, the same as `inference` in the command's JSON.
   * @throws InputError if a contrast or a mean names something that the model lacks.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const formula = "weight ~ Time + Variety + (1 | Plot)";
   * const model = fit(data, { formula, method: "reml" });
   * const { coefficients, terms, means } = model.inference({ means: "Variety" });
   * console.log(coefficients, terms, means[0].pairs);
   */
  inference(options?: InferenceOptions): Inference;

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
   * Predicts as below, with standard errors. They allow for the uncertainty in the
   * parameters and, in a conditional prediction, in the random effects.
   *
   * @example
   * import { fit } from "mixcheck";
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/soybean.csv"));
   * const model = fit(data, { formula: "weight ~ Time + (1 | Plot)" });
   * const { estimates, se } = model.predict(undefined, { se: true });
   * console.log(estimates[0], se[0]);
   */
  predict(
    data: Data | undefined,
    options: PredictOptions & { se: true },
  ): Predictions;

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
