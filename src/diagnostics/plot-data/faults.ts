// For each kind of finding, the view of the original fit that shows it.
import type { Estimate } from "../../fit/estimate.js";
import { parseExpression } from "../../formula/parse.js";
import { deparse, operandsOf } from "../../formula/syntax.js";
import { seriesWithin } from "../../model/series.js";
import type { Random } from "../../numeric/random.js";
import { ascendingOrder } from "../../numeric/sorted.js";
import { range } from "../../numeric/vector.js";
import {
  type Group,
  groupsOf,
  levelMeans,
  NEGLIGIBLE_SHARE,
  shareWithin,
} from "../checks/groups.js";
import { newGroups } from "../checks/random/grouping.js";
import type { Finding } from "../findings/result.js";
import type { Covariate } from "../tests/covariate.js";
import { covariatesOf, describeRows } from "../tests/fixed/covariates.js";
import { sortedSample } from "./bins.js";
import { quantileOf } from "./envelope.js";
import { extremeLines } from "./lines.js";
import { quantilesOf } from "./quantiles.js";
import { type LevelResiduals, type Residuals, subsetOf } from "./residuals.js";
import type { FaultPlot, Trend } from "./result.js";
import { rounded } from "./rounding.js";
import { canPlotAgainst, trendOf, type Variable } from "./trend.js";

/** What the plots of one fit share. */
export interface Sources {
  readonly fit: Estimate;
  readonly rows: Residuals;
  /** The rows' residuals that show a wrong mean best. They are computed on demand. */
  rowsForMeans(): Residuals;
  readonly levels: readonly LevelResiduals[];
  /** The fitted values that the rows' residuals are independent of. */
  readonly predictor: Variable;
  /** The means at the predicted effects. */
  readonly fitted: Float64Array;
  readonly random: Random;
}

type View = (finding: Finding, sources: Sources) => FaultPlot | undefined;

const MAX_SUBSETS = 4;

const VIEWS: { readonly [Code in Finding["code"]]?: View } = {
  "unequal-variance": ({ term }, sources) => {
    const variable = covariateOf(term, sources) ?? sources.predictor;
    const trends = [trendOf(sources.rows, variable, sources.random)];
    return { kind: "spread", trends };
  },
  "serial-correlation": againstPrevious,
  slope: ({ term, group: name }, sources) => {
    const { fit, fitted } = sources;
    const group = groupsOf(fit.model).find((each) => each.name === name);
    const variable = covariateOf(term, sources);
    if (!group || !variable) return undefined;
    return { kind: "lines", lines: extremeLines(fit, fitted, group, variable) };
  },
  grouping: byNewLevels,
  variance: (finding, sources) => levelView("spread", finding, sources),
  confounding: (finding, sources) => levelView("mean", finding, sources),
  "cluster-size": (finding, sources) => levelView("mean", finding, sources),
  link: (_, { rowsForMeans, predictor, random }) => ({
    kind: "mean",
    trends: [trendOf(rowsForMeans(), predictor, random)],
  }),
  curvature: ({ term }, sources) => {
    const variable = covariateOf(term, sources) ?? sources.predictor;
    return { kind: "mean", trends: meanTrends(sources, variable) };
  },
  interaction: ({ term = "1" }, sources) => {
    const alone = covariateOf(term, sources);
    if (alone) return { kind: "mean", trends: meanTrends(sources, alone) };
    const [split, along] = operandsOf(parseExpression(term))
      .flatMap((operand) => covariateOf(deparse(operand), sources) ?? [])
      .sort((a, b) => Number(b.categorical) - Number(a.categorical));
    return along && { kind: "mean", trends: meanTrends(sources, along, split) };
  },
};

export function faultPlot(
  finding: Finding,
  sources: Sources,
): FaultPlot | null {
  return VIEWS[finding.code]?.(finding, sources) ?? null;
}

function covariateOf(
  term: string | undefined,
  { fit }: Sources,
): Covariate | undefined {
  return covariatesOf(fit.model)
    .filter(canPlotAgainst)
    .find(({ label }) => label === term);
}

/** The levels' effects against their means of the term or, without one, their sizes. */
function levelView(
  kind: "mean" | "spread",
  { term, group: name }: Finding,
  sources: Sources,
): FaultPlot | undefined {
  const residuals = sources.levels.find(({ group }) => group.name === name);
  const covariate = covariateOf(term, sources);
  if (!residuals || (term && !covariate)) return undefined;
  const { group } = residuals;
  const variable = covariate
    ? { ...covariate, values: byLevel(group, covariate.values) }
    : { label: "number of rows", values: group.sizes };
  if (covariate && kind === "mean") {
    Object.assign(variable, { label: `mean of ${term}`, levels: undefined });
  }
  const trend = trendOf(residuals, variable, sources.random);
  return { kind, trends: [{ ...trend, group: group.name }] };
}

/**
 * The mean residual along a variable, in each subset that `split` makes. Random
 * effects absorb a wrong mean in variables that are constant within their levels, so
 * there the levels' effects take the place of the rows' residuals.
 */
function meanTrends(
  { rowsForMeans, levels, random }: Sources,
  along: Variable,
  split?: Covariate,
): Trend[] {
  const absorbing = levels.find(({ group }) =>
    [along, split ?? along].every(
      ({ values }) => shareWithin(group, values) < NEGLIGIBLE_SHARE,
    ),
  );
  const residuals = absorbing ?? rowsForMeans();
  const group = absorbing && { group: absorbing.group.name };
  const valuesOf = ({ values }: Variable): Float64Array =>
    absorbing ? byLevel(absorbing.group, values) : values;
  const x = valuesOf(along);
  if (!split) {
    return [
      { ...trendOf(residuals, { ...along, values: x }, random), ...group },
    ];
  }
  const by = { ...split, values: valuesOf(split) };
  return subsetsOf(by).map((kept) => {
    const values = Float64Array.from(kept, (i) => x[i]);
    return {
      ...trendOf(subsetOf(residuals, kept), { ...along, values }, random),
      ...group,
      subset: describeRows(by, Int32Array.from(kept)),
    };
  });
}

/** Rounding keeps equal values equal, although their means are sums over different numbers of rows. */
function byLevel(group: Group, values: Float64Array): Float64Array {
  return levelMeans(group, values).map((mean) => rounded(mean, 12));
}

/** The indices at each of a few values, or else those up to the median and above it. */
function subsetsOf({ values }: Covariate): number[][] {
  const sorted = sortedSample(values);
  const distinct = [...new Set(sorted)];
  const below = distinct.at(-2) ?? 0;
  const median = Math.min(quantileOf(sorted, 0.5), below);
  const tests: ((value: number) => boolean)[] =
    distinct.length <= MAX_SUBSETS
      ? distinct.map((own) => (value) => value === own)
      : [(value) => value <= median, (value) => value > median];
  return tests.map((holds) =>
    range(values.length).filter((i) => holds(values[i])),
  );
}

function againstPrevious(
  { term, group: name }: Finding,
  sources: Sources,
): FaultPlot | undefined {
  const { fit, random } = sources;
  const group = groupsOf(fit.model).find((each) => each.name === name);
  if (!group) return undefined;
  const rows = sources.rowsForMeans();
  const times = covariateOf(term, sources)?.values;
  const order = times && Int32Array.from(ascendingOrder(times));
  const { previous } = seriesWithin(group, order);
  const kept = range(previous.length).filter((row) => previous[row] >= 0);
  const variable = {
    label: "residual of the row before",
    values: Float64Array.from(kept, (row) => rows.values[previous[row]]),
  };
  const trends = [trendOf(subsetOf(rows, kept), variable, random)];
  return { kind: "mean", trends };
}

/** Under the model, √n times a level's mean residual is standard normal. */
function byNewLevels(
  { group: name = "" }: Finding,
  { fit, rows, random }: Sources,
): FaultPlot | undefined {
  const factor = [...newGroups(fit.model)].find((each) => each.name === name);
  if (!factor) return undefined;
  const totals = new Float64Array(factor.levels.length);
  const sizes = new Float64Array(factor.levels.length);
  factor.codes.forEach((level, row) => {
    totals[level] += rows.values[row];
    sizes[level]++;
  });
  const means: Residuals = {
    values: totals.map((total, level) => total / Math.sqrt(sizes[level])),
    labelOf: (level) => factor.levels[level],
    named: [],
  };
  const quantiles = quantilesOf(means, random);
  return { kind: "level-means", group: name, quantiles };
}
