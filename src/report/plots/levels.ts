// Figures of single levels: their effects, their influence, and their data.
import * as Plot from "@observablehq/plot";
import type {
  EffectPlot,
  LevelLines,
} from "../../diagnostics/plot-data/result.js";
import type { Influence } from "../../fit/inference/result.js";
import { significant } from "../../format.js";
import { normalQuantile } from "../../numeric/normal.js";
import { maximum, range } from "../../numeric/vector.js";
import { counted } from "../../wording.js";
import { effectLabel } from "./effects.js";
import {
  extent,
  type Figure,
  figure,
  type Panel,
  shortened,
} from "./figure.js";
import { nameAxis, rowAxis } from "./marks.js";
import {
  BLUE,
  dotKey,
  dots,
  GREY,
  lineKey,
  ORANGE,
  pairs,
  type Point,
  REFERENCE,
  SERIES,
  seriesKey,
} from "./styles.js";

const Z = normalQuantile(0.975);
const MOST_INFLUENTIAL = 10;
const FITTED = { stroke: ORANGE, strokeWidth: 1.8 };
const DATA = { fill: BLUE, r: 2.4 };

export function caterpillarFigure(effects: readonly EffectPlot[]): Figure[] {
  return figure({
    id: "caterpillar",
    title: "Predicted random effects",
    reading:
      "A level whose interval misses 0 differs from the average. Of many levels, 100 are drawn at evenly spaced ranks.",
    legend: [seriesKey("Prediction, 95% interval", SERIES[0])],
    panels: effects.map(caterpillarPanel),
  });
}

function caterpillarPanel(effect: EffectPlot): Panel {
  const { levels, estimates, sds } = effect;
  const ranks = range(levels.length);
  const [x1, x2] = [-Z, Z].map((z) => estimates.map((b, i) => b + z * sds[i]));
  const isCrowded = levels.length > 40;
  const [least, most] = extent(estimates).map((b) => significant(b, 3));
  return {
    title: effectLabel(effect),
    description: `${effectLabel(effect)}: from ${least} for ${levels[0]} to ${most} for ${levels.at(-1)}.`,
    plot: {
      x: { label: "Predicted effect", domain: extent([...x1, ...x2, 0], 0.03) },
      ...rowAxis(levels),
      marks: [
        Plot.ruleY(ranks, {
          y: ranks,
          x1,
          x2,
          stroke: BLUE,
          strokeOpacity: isCrowded ? 0.3 : 0.7,
        }),
        Plot.ruleX([0], REFERENCE),
        Plot.dot(pairs(estimates, ranks), {
          fill: BLUE,
          r: isCrowded ? 1.4 : 2.6,
        }),
      ],
    },
  };
}

export function influenceFigure(influence: readonly Influence[]): Figure[] {
  const known = influence.filter(({ levels }) => levels.length > 0);
  const anyFlips = known.some(({ levels }) =>
    levels.slice(0, MOST_INFLUENTIAL).some(({ flipped }) => flipped.length > 0),
  );
  return figure({
    id: "influence",
    title: "The most influential levels",
    reading:
      "How far the fixed effects move when one level is left out. Look again at a level that stands far from the rest.",
    legend: [
      seriesKey("Level left out", SERIES[0]),
      ...(anyFlips ? [seriesKey("A test changes", SERIES[1])] : []),
    ],
    panels: known.map(influencePanel),
  });
}

function influencePanel({ group, levels }: Influence): Panel {
  const shown = levels.slice(0, MOST_INFLUENTIAL).reverse();
  const distances = shown.map(({ cooksDistance }) => cooksDistance);
  const ranks = range(shown.length);
  const points = (flips: boolean): Point[] =>
    pairs(distances, ranks).filter(
      (_, i) => shown[i].flipped.length > 0 === flips,
    );
  return {
    title: `Levels of ${group}`,
    description: `The most influential level of ${group} is ${levels[0].name}, with Cook's distance ${significant(levels[0].cooksDistance, 2)}.`,
    plot: {
      x: {
        label: "Cook's distance",
        domain: [0, 1.06 * maximum(distances) || 1],
      },
      ...rowAxis(shown.map(({ name }) => name)),
      marks: [
        Plot.ruleY(ranks, { y: ranks, x1: 0, x2: distances, stroke: GREY }),
        dots(points(false), SERIES[0]),
        dots(points(true), SERIES[1]),
      ],
    },
  };
}

/** `extreme` levels are those whose trends depart most from the model. */
export function linesFigure(
  lines: LevelLines | null,
  response: string,
  extreme = false,
): Figure[] {
  if (!lines) return [];
  const { group, variable, levels, panels } = lines;
  const x = levels
    ? nameAxis(levels, 120)
    : {
        domain: extent(
          panels.flatMap(({ x }) => x),
          0.06,
        ),
      };
  const heights = panels.flatMap(({ y, fitted }) => [...y, ...fitted]);
  return figure({
    id: "lines",
    title: extreme
      ? `The levels of ${group} that depart most from their fitted trend`
      : `Data and fitted values in ${counted(panels.length, "level")} of ${group}`,
    reading: extreme
      ? "In the first two the data rise against the fitted line, and in the last two they fall. A random slope would give each level its own trend."
      : "The levels run from the lowest fitted mean to the highest. Under the model, each one's points scatter around its line.",
    legend: [dotKey("Observed", DATA), lineKey("Fitted", FITTED)],
    small: true,
    axes: { x: variable, y: response },
    panels: panels.map((panel) => ({
      title: shortened(`${group} ${panel.level}`, 26),
      description: `${response} against ${variable} in ${counted(panel.x.length, "row")} of ${group} ${panel.level}, with the fitted values.`,
      plot: {
        height: 112,
        x,
        y: { domain: extent(heights, 0.08) },
        marks: [
          Plot.line(pairs(panel.x, panel.fitted), FITTED),
          Plot.dot(pairs(panel.x, panel.y), DATA),
        ],
      },
    })),
  });
}
