// QQ plots with their envelopes: of the rows' residuals, and of the levels'.
import * as Plot from "@observablehq/plot";
import type {
  EffectPlot,
  PlotData,
  Quantiles,
} from "../../diagnostics/plot-data/result.js";
import { counted, listed } from "../../wording.js";
import { effectLabel } from "./effects.js";
import { extent, type Figure, figure, type Panel } from "./figure.js";
import { envelope, labelledPoints, outside } from "./marks.js";
import { BLUE, ENVELOPE_KEY, pairs, REFERENCE } from "./styles.js";

export function residualQuantilesFigure({ quantiles }: PlotData): Figure[] {
  return figure({
    id: "quantiles",
    title: "QQ plot of the residuals",
    reading:
      "Under the model, all points stay in the band. A bow means skewness, and ends that bend away from the line mean outliers or the wrong spread.",
    legend: [ENVELOPE_KEY],
    panels: quantiles ? [panelOf(quantiles, "Quantile residual")] : [],
  });
}

export function effectQuantilesFigure(
  effects: readonly EffectPlot[],
): Figure[] {
  return figure({
    id: "effect-quantiles",
    title: "QQ plot of the random effects",
    reading:
      "Each level's predicted effect, against those from simulated data. Points that leave the band mean outlying levels, or another shape of distribution.",
    legend: [ENVELOPE_KEY],
    panels: effects.flatMap((effect) =>
      effect.quantiles
        ? {
            ...panelOf(effect.quantiles, "Standardised effect"),
            title: effectLabel(effect),
          }
        : [],
    ),
  });
}

export function levelMeansFigure(
  group: string,
  quantiles: Quantiles,
): Figure[] {
  return figure({
    id: "quantiles",
    title: `Mean residual in each level of ${group}`,
    reading:
      "Points that climb more steeply than the band mean that these levels differ more than the model allows.",
    legend: [ENVELOPE_KEY],
    panels: [panelOf(quantiles, "Standardised mean")],
  });
}

function panelOf(quantiles: Quantiles, label: string): Panel {
  const { observed, expected, outliers } = quantiles;
  const x = extent(expected, 0.05);
  const labelled = labelledPoints(outliers, x, [...observed, ...expected]);
  const names = listed(outliers.map(({ label }) => label));
  return {
    description: `${label}: ${outside(quantiles).length} of ${counted(observed.length, "point")} leave the envelope.${names && ` Labelled: ${names}.`}`,
    plot: {
      x: { label: "Expected under the model", domain: x },
      y: { label, domain: labelled.domain },
      marks: [
        envelope(expected, quantiles),
        Plot.line(pairs(extent(expected), extent(expected)), REFERENCE),
        Plot.dot(pairs(expected, observed), {
          fill: BLUE,
          r: observed.length > 60 ? 1.7 : 2.6,
        }),
        labelled.marks,
      ],
    },
  };
}
