// Residuals against fitted values and covariates, with their binned mean or spread.
import * as Plot from "@observablehq/plot";
import type { Compared, Trend } from "../../diagnostics/plot-data/result.js";
import { minimum } from "../../numeric/vector.js";
import { counted } from "../../wording.js";
import {
  extent,
  type Figure,
  figure,
  type Panel,
  type Scale,
  shortened,
} from "./figure.js";
import { envelope, labelledPoints, nameAxis, outside } from "./marks.js";
import {
  BAND,
  BLUE,
  dotKey,
  ENVELOPE_KEY,
  GREY,
  OBSERVED,
  pairs,
  REFERENCE,
  SERIES,
  seriesKey,
} from "./styles.js";

type Moment = "mean" | "spread";

const POINT = { fill: GREY, fillOpacity: 0.45, r: 1.5 };
const LONGEST_LABEL = 30;
/** Points are jittered where the variable has at most this many values. */
const FEW_VALUES = 16;

const MOMENTS = {
  mean: {
    name: "Mean",
    expected: 0,
    reading:
      "Under the model, about 19 means in 20 lie in the band. Above it the model predicts too little, and below it too much.",
  },
  spread: {
    name: "Spread",
    expected: 1,
    reading:
      "Under the model, about 19 points in 20 lie in the band around 1. A line that climbs or falls means unequal variance, and one above the band overdispersion.",
  },
};

/** The residuals themselves, against each variable. */
export function scatterFigure(trends: readonly Trend[]): Figure[] {
  return figure({
    id: "scatter",
    title: "Residuals against fitted values and covariates",
    reading:
      "Under the model, the points form an even strip and their means keep near 0. A bend suggests a missing curve, and a funnel unequal variance. At most 400 rows are drawn, but the means are of all.",
    legend: [
      dotKey("Row", { ...POINT, r: 2 }),
      seriesKey("Mean in a bin", SERIES[0]),
      ENVELOPE_KEY,
    ],
    panels: trends.map(scatterPanel),
  });
}

/** One moment of the residuals, without the points, so that a small departure shows. */
export function momentFigure(
  moment: Moment,
  trends: readonly Trend[],
): Figure[] {
  if (trends.length === 0) return [];
  const { name, expected, reading } = MOMENTS[moment];
  const [{ group, variable }] = trends;
  const small = trends.length > 1;
  const subject = group ? `the effects of ${group}` : "the residuals";
  const heights = trends.flatMap((trend) => {
    const { observed, lower, upper } = trend[moment];
    return [...observed, ...lower, ...upper];
  });
  const panels = trends.map((trend): Panel => {
    const compared = trend[moment];
    return {
      title: trend.subset,
      description: describe(trend, moment),
      plot: {
        ...(small && { height: 170 }),
        x: axisOf(trend, trend.bins, small ? 110 : 280),
        y: {
          label: `${name} ${moment === "mean" ? "" : "of "}${group ? "effect" : "residual"}`,
          domain: extent(heights, 0.08),
        },
        marks: [
          bandOf(trend, compared),
          Plot.ruleY([expected], REFERENCE),
          binMarks(trend, compared),
        ],
      },
    };
  });
  return figure({
    id: "spread",
    title: `${name} of ${subject}, by ${variable}`,
    reading,
    legend: [seriesKey(`${name} in a bin`, SERIES[0]), ENVELOPE_KEY],
    small,
    panels,
  });
}

function scatterPanel(trend: Trend): Panel {
  const { points, outliers, mean, bins } = trend;
  const xs = jittered(points.x);
  const x = axisOf(trend, [...xs, ...bins, ...outliers.map(({ x }) => x)], 200);
  const labelled = labelledPoints(outliers, x.domain as number[], points.y);
  return {
    description: describe(trend, "mean"),
    plot: {
      x,
      y: { label: "Quantile residual", domain: labelled.domain },
      marks: [
        bandOf(trend, mean),
        Plot.dot(pairs(xs, points.y), POINT),
        Plot.ruleY([0], REFERENCE),
        binMarks(trend, mean),
        labelled.marks,
      ],
    },
  };
}

function axisOf(
  { variable, levels }: Trend,
  values: number[],
  pixels: number,
): Scale {
  const label = shortened(variable, Math.min(LONGEST_LABEL, pixels / 6));
  return levels
    ? { ...nameAxis(levels, pixels), label }
    : { label, domain: extent(values, 0.05) };
}

/** A factor's levels have no order, so nothing joins them. */
function bandOf({ bins, levels }: Trend, compared: Compared): Plot.Markish {
  if (!levels) return envelope(bins, compared);
  return Plot.rect(bins, {
    x1: bins.map((x) => x - 0.35),
    x2: bins.map((x) => x + 0.35),
    y1: compared.lower,
    y2: compared.upper,
    clip: true,
    ...BAND,
  });
}

function binMarks(
  { bins, levels }: Trend,
  { observed }: Compared,
): Plot.Markish {
  const points = pairs(bins, observed);
  return [
    levels ? [] : Plot.line(points, { ...OBSERVED, strokeWidth: 1.5 }),
    Plot.dot(points, { fill: BLUE, r: levels ? 3.5 : 2.6 }),
  ];
}

/** Moves tied values apart, by up to a fifth of the smallest gap. */
function jittered(values: number[]): number[] {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  if (distinct.length < 2 || distinct.length > FEW_VALUES) return values;
  const gap = minimum(distinct.slice(1).map((value, i) => value - distinct[i]));
  return values.map(
    (value, i) => value + 0.4 * gap * (((i * Math.SQRT2) % 1) - 0.5),
  );
}

function describe(trend: Trend, moment: Moment): string {
  const { variable, subset, bins } = trend;
  const where = subset ? `, for ${subset}` : "";
  return `Against ${variable}${where}, the ${moment} leaves its envelope in ${outside(trend[moment]).length} of ${counted(bins.length, "bin")}.`;
}
