// Computes the numbers for a report's plots of residuals, responses and effects.
import { ifPossible } from "../../errors.js";
import type { Estimate } from "../../fit/estimate.js";
import {
  predictEffects,
  predictMeans,
} from "../../fit/inference/predictions.js";
import { drawResiduals } from "../../fit/inference/residuals.js";
import { LINKS } from "../../model/families/links.js";
import { Random } from "../../numeric/random.js";
import { ascendingOrder } from "../../numeric/sorted.js";
import { maximum, minimum } from "../../numeric/vector.js";
import type { Finding } from "../findings/result.js";
import { covariatesOf } from "../tests/fixed/covariates.js";
import { evenlySpaced } from "./bins.js";
import { faultPlot, type Sources } from "./faults.js";
import { frequenciesOf } from "./frequencies.js";
import { typicalLines } from "./lines.js";
import { quantilesOf } from "./quantiles.js";
import { levelResiduals, rawResiduals, type Residuals } from "./residuals.js";
import type { EffectPlot, PlotData, Quantiles, Trend } from "./result.js";
import { rounded } from "./rounding.js";
import { canPlotAgainst, trendOf } from "./trend.js";

/** This keeps the draws apart from those of the bootstrap with the same seed. */
const STREAM = 9;
const MAX_COVARIATES = 8;
const MAX_LEVELS = 100;

/** The numbers for the plots of a fit, and of the findings about it. */
export function plotDataOf(
  fit: Estimate,
  seed: number,
  findings: readonly Finding[] = [],
): PlotData {
  const { model } = fit;
  const random = new Random(seed, STREAM);
  const { predictors, means, residuals } = drawResiduals(fit, seed);
  const rows: Residuals = {
    values: residuals,
    labelOf: (row) => `row ${model.table.sourceRow(row) + 1}`,
    named: findings.flatMap((each) => each.rows.map((row) => `row ${row}`)),
  };
  const namedIn = (group: string): string[] =>
    findings.flatMap((each) => (each.group === group ? each.levels : []));
  const { link } = model.specification;
  const sources: Sources = {
    fit,
    rows,
    rowsForMeans: () =>
      model.family.support.continuous
        ? rows
        : { ...rows, ...rawResiduals(fit, means, random) },
    // Some fits cannot be simulated, which the diagnosis reports in its own notes.
    levels: ifPossible(() => levelResiduals(fit, random, namedIn)) ?? [],
    predictor:
      model.nonlinear || link === "identity"
        ? { label: "fitted value", values: means }
        : {
            label: `fitted value (${LINKS[link].label} scale)`,
            values: predictors[0],
          },
    fitted: predictMeans(fit, undefined, {}),
    random,
  };
  const quantiles = ifFinite(quantilesOf(rows, random));
  return {
    response: model.response.name,
    quantiles,
    trends: quantiles ? residualTrends(sources, quantiles) : [],
    frequencies: ifFinite(
      ifPossible(() => frequenciesOf(fit, means, random)) ?? null,
    ),
    effects: effectPlots(sources),
    lines: ifFinite(typicalLines(fit, sources.fitted)),
    faults: findings.map((finding) => ifFinite(faultPlot(finding, sources))),
  };
}

function residualTrends(sources: Sources, { outliers }: Quantiles): Trend[] {
  const { fit, rows, predictor, random } = sources;
  const labels = outliers.map(({ label }) => label);
  const least = minimum(outliers.map(({ y }) => Math.abs(y)));
  const labelled: number[] = [];
  rows.values.forEach((value, row) => {
    // Only the few that are large enough are given a label to compare.
    const isLarge = Math.abs(value) > 0.99 * least;
    if (isLarge && labels.includes(rows.labelOf(row))) labelled.push(row);
  });
  const covariates = covariatesOf(fit.model).filter(canPlotAgainst);
  return [predictor, ...covariates.slice(0, MAX_COVARIATES)]
    .filter(({ values }) => maximum(values) > minimum(values))
    .flatMap((each) => ifFinite(trendOf(rows, each, random, labelled)) ?? []);
}

/** An effect whose variance is 0 has nothing to show. */
function effectPlots({
  fit,
  levels: residuals,
  random,
}: Sources): EffectPlot[] {
  return predictEffects(fit).flatMap((predicted, effect) => {
    const { group, term, levels, estimates, sds } = predicted;
    if (!(maximum(estimates) > minimum(estimates))) return [];
    const shown = evenlySpaced(ascendingOrder(estimates), MAX_LEVELS);
    const own = residuals.find((each) => each.effect === effect);
    const plot = ifFinite({
      group,
      term,
      levels: shown.map((level) => levels[level]),
      estimates: shown.map((level) => rounded(estimates[level])),
      sds: shown.map((level) => rounded(sds[level])),
      quantiles: own ? ifFinite(quantilesOf(own, random)) : null,
    });
    return plot ?? [];
  });
}

/** A fit that ran off to infinity can give values that neither JSON nor an axis holds. */
function ifFinite<Part>(part: Part): Part | null {
  const isFinite = (value: unknown): boolean =>
    typeof value === "object"
      ? Object.values(value ?? {}).every(isFinite)
      : typeof value !== "number" || Number.isFinite(value);
  return isFinite(part) ? part : null;
}
