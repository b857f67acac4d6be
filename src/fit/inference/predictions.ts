import type { Table } from "../../data/table.js";
import { InputError } from "../../errors.js";
import { marginalMeans } from "../../model/marginal-means.js";
import {
  conditionalPredictors,
  newRows,
  ownRows,
  responseMeans,
  type RowQuantity,
  type Rows,
} from "../../model/means.js";
import type { Model } from "../../model/model.js";
import { naturalParameters } from "../../model/parameters.js";
import { sandwich } from "../../numeric/matrix.js";
import { dot, range } from "../../numeric/vector.js";
import { oneOf, refuseUnknown } from "../../options.js";
import type { Estimate } from "../estimate.js";
import {
  type Posterior,
  rowPosteriors,
  unitPosteriors,
} from "../integration/posterior.js";

/** One term's predicted effect in each cluster, with its conditional SD. */
export interface PredictedEffects {
  /** The name of the grouping factor. */
  group: string;
  /** The term that varies between its levels. */
  term: string;
  /** The levels, in the order of `estimates` and `sds`. */
  levels: string[];
  /** The predicted effect at each level. */
  estimates: number[];
  /** The conditional SD of each effect, with the parameters taken as known. */
  sds: number[];
}

/** Options for `FittedModel.predict`. */
export interface PredictOptions {
  /**
   * `conditional` (the default) uses each cluster's predicted effects, `fixed`
   * sets them to 0, and `marginal` averages the mean over their distribution.
   */
  type?: "conditional" | "fixed" | "marginal";
  /**
   * `response` (the default) gives the mean, and `link` the linear predictor. A
   * nonlinear model has no link, and gives the mean for both. The mean includes
   * extra zeros; that of ordered categories is the mean of their numbers.
   */
  scale?: "response" | "link";
  /** For an ordinal model: gives the chance of this category in place of the mean. */
  category?: string | number;
}

/** For each internal effect, the posterior of every cluster of its factor. */
export function posteriorsByEffect(fit: Estimate): Posterior[][] {
  const { model, theta, clusters, unitOf } = fit;
  const { factors } = ownRows(model);
  if (clusters && unitOf) {
    const units = unitPosteriors(clusters.likelihood, theta, clusters.rule);
    const byCluster = Array.from(unitOf, (unit) => units[unit]);
    return factors.map(() => byCluster);
  }
  const inRow = rowPosteriors(fit);
  return factors.map(({ codes, levels }) => {
    const someRow = new Int32Array(levels.length);
    codes.forEach((code, row) => (someRow[code] = row));
    return Array.from(someRow, inRow);
  });
}

export function predictEffects(fit: Estimate): PredictedEffects[] {
  const { effects, transform } = fit.model.random;
  const posteriors = posteriorsByEffect(fit);
  return effects.map(({ group, term, factor }, i) => ({
    group,
    term,
    levels: [...factor.levels],
    estimates: posteriors[i].map(({ mean }) => dot(transform[i], mean)),
    sds: posteriors[i].map(({ covariance }) =>
      Math.sqrt(Math.max(sandwich([transform[i]], covariance)[0][0], 0)),
    ),
  }));
}

export function predictMeans(
  fit: Estimate,
  table: Table | undefined,
  options: PredictOptions,
): Float64Array {
  const { model, theta } = fit;
  refuseUnknown(options, ["type", "scale", "category", "se"]);
  const type = oneOf("type of prediction", options.type, [
    "conditional",
    "fixed",
    "marginal",
  ]);
  const rows = table
    ? newRows(model, table, type === "conditional")
    : ownRows(model);
  const { onLink, quantity } = readScale(model, options);
  if (type === "marginal" && !onLink) {
    requireFiniteMean(model);
    return marginalMeans(model, theta, rows, quantity).means;
  }
  const effects = type === "conditional" ? knownEffects(fit, rows) : [];
  const predictors = conditionalPredictors(model, theta, rows, effects);
  return onScale(fit, rows, options)(predictors);
}

function readScale(
  model: Model,
  { scale: given, category }: PredictOptions,
): { onLink: boolean; quantity: RowQuantity | undefined } {
  const scale = oneOf("scale", given, ["response", "link"]);
  return {
    onLink: scale === "link" && !model.nonlinear,
    quantity:
      category === undefined
        ? undefined
        : chanceOf(model, String(category), scale),
  };
}

/** Returns the function that turns the rows' linear predictors into what `options` ask for. */
export function onScale(
  { model, theta }: Estimate,
  rows: Rows,
  options: PredictOptions,
): (predictors: readonly Float64Array[]) => Float64Array {
  const { onLink, quantity } = readScale(model, options);
  if (!onLink) {
    return (predictors) =>
      responseMeans(model, theta, rows, predictors, quantity);
  }
  // Internally, an ordinal model's predictor is counted from the first threshold.
  const origin = model.response.categories
    ? naturalParameters(model, theta)[0]
    : 0;
  return ([predictor]) => predictor.map((eta) => eta + origin);
}

function chanceOf(
  { family, response }: Model,
  label: string,
  scale: string,
): RowQuantity {
  if (!response.categories || scale === "link") {
    throw new InputError(
      'A category can be predicted only from an ordinal model, on the scale "response".',
    );
  }
  const { labels, scores } = response.categories;
  const index = labels.indexOf(
    oneOf(`category of "${response.name}"`, label, labels),
  );
  return (row) =>
    family.cdf(scores[index], row) -
    family.cdf(scores[index - 1] ?? -Infinity, row);
}

function requireFiniteMean({ specification: { link }, random }: Model): void {
  const heavy = link === "log" && random.distribution.kind === "t";
  if (link !== "inverse" && !heavy) return;
  throw new InputError(
    `With the ${link} link${heavy ? " and a t distribution" : ""}, the mean over the random effects is not finite. Predict with type "fixed".`,
  );
}

/** Each internal effect's prediction in each of its clusters. */
export function knownEffects(
  fit: Estimate,
  { table, factors }: Rows,
): Float64Array[] {
  const groups = fit.model.random.effects.map(({ group }) => group);
  const posteriors = posteriorsByEffect(fit);
  return range(factors.length).map((i) => {
    const row = factors[i].codes.indexOf(-1);
    if (row < 0) return Float64Array.from(posteriors[i], ({ mean }) => mean[i]);
    throw new InputError(
      `The fit has not seen the "${groups[i]}" of ${table?.describeRow(row)}. For new clusters, predict with type "marginal" or "fixed".`,
    );
  });
}
