// Marginal means and their pairwise differences.
import { type Link, LINKS } from "../../../model/families/links.js";
import type { Model } from "../../../model/model.js";
import { type Predictor, qualify } from "../../../model/predictor.js";
import { orthogonalise, regress } from "../../../model/scaling.js";
import { thresholdLabels, thresholdName } from "../../../model/thresholds.js";
import { tukeyCritical, tukeyP } from "../../../numeric/critical-values.js";
import { apply } from "../../../numeric/matrix.js";
import { dot, plus, rootMeanSquare, sum } from "../../../numeric/vector.js";
import type { Estimate } from "../../estimate.js";
import { type LinearEstimate, linearEstimate } from "../contrast.js";
import {
  ratioNameOf,
  type Reference,
  transformed,
  tReference,
  withInterval,
  withRatio,
  withTest,
} from "../effects.js";
import type {
  Combination,
  MarginalMean,
  MarginalMeans,
  OnResponseScale,
  PairwiseDifference,
} from "../result.js";
import { standardError } from "../sampling.js";
import { type AverageRow, averageRow, type Cell, cellsOf } from "./grid.js";
import { readMeans } from "./request.js";

/** A mean on the link's scale, which is a true estimate only if its row is estimable. */
interface Mean extends LinearEstimate {
  readonly row: AverageRow | undefined;
}

/** Whether the data determine the combination that a row of the model matrix gives. */
type IsEstimable = (values: readonly number[] | undefined) => boolean;

export function marginalMeansOf(
  fit: Estimate,
  text: string,
  level: number,
): MarginalMeans[] {
  const { model } = fit;
  return readMeans(text, model).flatMap(({ predictor, axes, compared, by }) => {
    const isEstimable = estimabilityTest(predictor);
    return cellsOf(by).map((within) => {
      const means = cellsOf(compared).map((cell) => {
        const whole = new Map([...cell, ...within]);
        const row = averageRow(predictor.design, model.table, axes, whole);
        return meanOf(fit, predictor, labelsOf(cell).join(" "), row);
      });
      const values = labelsOf(within).map((x, i) => `${by[i].name} = ${x}`);
      return {
        term: compared.map(({ name }) => name).join(":"),
        ...(by.length > 0 && { by: values.join(", ") }),
        ...(predictor.name !== undefined && { parameter: predictor.name }),
        levels: means.map((mean) =>
          isEstimable(mean.row?.values)
            ? describeMean(fit, mean, level)
            : { name: mean.name, ...NOT_ESTIMABLE },
        ),
        pairs: comparePairs(fit, means, isEstimable, level),
      };
    });
  });
}

function labelsOf(cell: Cell): string[] {
  return [...cell].map(([{ labels }, place]) => labels[place]);
}

/** An ordinal model's latent mean is counted from the mean of its thresholds. */
function meanOf(
  fit: Estimate,
  predictor: Predictor,
  name: string,
  row: AverageRow | undefined,
): Mean {
  const names = qualify(predictor, predictor.design.fixed.names);
  const thresholds = thresholdLabels(fit.model.response.categories);
  const weights = new Map([
    ...names.map((each, j) => [each, row?.values[j] ?? 0] as const),
    ...thresholds.map(
      (x) => [thresholdName(x), -1 / thresholds.length] as const,
    ),
  ]);
  return { ...linearEstimate(fit, name, weights, row?.offset), row };
}

/** A departure above this share of the sizes involved is no rounding error. */
const TOLERANCE = 1e-7;

/**
 * An empty cell makes a column of the model matrix a combination of the others. A
 * row is estimable if it obeys the same relations.
 */
function estimabilityTest({ design }: Predictor): IsEstimable {
  const { values } = design.fixed;
  const { kept, columns, transform } = orthogonalise(values, 1);
  const sizes = values.map(rootMeanSquare);
  const relations = values.flatMap((column, j) => {
    if (kept.includes(j)) return [];
    const weights = apply(transform, regress(column, columns).coefficients);
    return [
      values.map((_, k) => (k === j ? -1 : (weights[kept.indexOf(k)] ?? 0))),
    ];
  });
  return (row) =>
    row !== undefined &&
    relations.every((relation) => {
      const scale = sum(
        relation.map((w, k) => Math.abs(w) * (Math.abs(row[k]) + sizes[k])),
      );
      return Math.abs(dot(relation, row)) <= TOLERANCE * scale;
    });
}

const NOT_ESTIMABLE = {
  estimable: false,
  estimate: null,
  se: null,
  df: null,
  lower: null,
  upper: null,
} as const;

/** The link to undo. There is none if the predictor is no function of a mean. */
function linkOf({ specification, response }: Model): Link | undefined {
  const link = LINKS[specification.link];
  return link === LINKS.identity || response.categories ? undefined : link;
}

function describeMean(fit: Estimate, mean: Mean, level: number): MarginalMean {
  const combination = withInterval(fit, mean, tReference(level));
  const link = linkOf(fit.model);
  return {
    ...combination,
    estimable: true,
    ...(link && backTransform(combination, link)),
  };
}

function backTransform(mean: Combination, link: Link): OnResponseScale {
  const slope = link.slope(mean.estimate);
  const se = mean.se && mean.se * Math.abs(slope);
  const { estimate, lower, upper } = transformed(mean, link.invert);
  if (!Number.isFinite(estimate)) return {};
  if (slope >= 0) return { response: { estimate, se, lower, upper } };
  // The inverse link decreases, and has no mean beyond 0.
  const highest = lower !== null && lower > 0 ? lower : null;
  return { response: { estimate, se, lower: upper, upper: highest } };
}

function comparePairs(
  fit: Estimate,
  means: readonly Mean[],
  isEstimable: IsEstimable,
  level: number,
): PairwiseDifference[] {
  const pairs = means.flatMap((first, i) =>
    means.slice(i + 1).map((second) => ({
      first,
      second,
      estimable: isEstimable(
        first.row &&
          second.row &&
          plus(first.row.values, second.row.values, -1),
      ),
    })),
  );
  const tukey: Reference = {
    critical: (df) => tukeyCritical(level, means.length, df),
    p: (statistic, df) => tukeyP(statistic, means.length, df),
  };
  const link = linkOf(fit.model);
  return pairs.map(({ first, second, estimable }) => {
    const linear = difference(first, second);
    if (!estimable) {
      return { name: linear.name, ...NOT_ESTIMABLE, statistic: null, p: null };
    }
    const effect = { ...withTest(fit, linear, tukey), estimable };
    const bothKnown = link && isEstimable(first.row?.values);
    return {
      ...(ratioNameOf(fit.model) ? withRatio(effect) : effect),
      ...(bothKnown &&
        responseDifference(
          fit,
          difference(onResponse(first, link), onResponse(second, link)),
          tukey.critical(effect.df ?? Infinity),
        )),
    };
  });
}

function difference(a: LinearEstimate, b: LinearEstimate): LinearEstimate {
  return {
    name: `${a.name} - ${b.name}`,
    estimate: a.estimate - b.estimate,
    gradient: plus(a.gradient, b.gradient, -1),
  };
}

function onResponse(mean: LinearEstimate, link: Link): LinearEstimate {
  const slope = link.slope(mean.estimate);
  return {
    name: mean.name,
    estimate: link.invert(mean.estimate),
    gradient: mean.gradient.map((value) => slope * value),
  };
}

/** Its standard error and limits come from the delta method. */
function responseDifference(
  fit: Estimate,
  { estimate, gradient }: LinearEstimate,
  critical: number,
): OnResponseScale {
  if (!Number.isFinite(estimate)) return {};
  const se = standardError(fit, gradient);
  const limit = (sign: number): number | null =>
    se === null ? null : estimate + sign * critical * se;
  return { response: { estimate, se, lower: limit(-1), upper: limit(1) } };
}
