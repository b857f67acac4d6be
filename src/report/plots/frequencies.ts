// The observed responses beside simulated ones: a rootogram or a histogram.
import * as Plot from "@observablehq/plot";
import type { PlotData } from "../../diagnostics/plot-data/result.js";
import { maximum, range } from "../../numeric/vector.js";
import { counted } from "../../wording.js";
import { extent, type Figure, figure, shortened } from "./figure.js";
import { nameAxis, outside } from "./marks.js";
import { areaKey, BARS, BLACK, dotKey, ORANGE, pairs } from "./styles.js";

const SIMULATED = { fill: BLACK, r: 1.8 };
const DEPARTING = { fill: ORANGE, fillOpacity: 0.55 };

export function frequenciesFigure({
  frequencies,
  response,
}: PlotData): Figure[] {
  if (!frequencies) return [];
  const { labels, group, observed, expected, lower, upper } = frequencies;
  const edges =
    frequencies.edges ?? range(observed.length + 1).map((i) => i - 0.5);
  const centres = observed.map((_, i) => (edges[i] + edges[i + 1]) / 2);
  const departing = outside(frequencies);
  const bars = (bins: number[], style: object): Plot.Markish =>
    Plot.rectY(bins, {
      x1: (i: number) => edges[i],
      x2: (i: number) => edges[i + 1],
      y: (i: number) => observed[i],
      insetLeft: 1,
      ...style,
    });
  const label = shortened(
    group ? `Total of ${response} in a level of ${group}` : response,
    44,
  );
  const top = 1.05 * maximum([...observed, ...upper]);
  const unit = group ? "Levels" : "Rows";
  const others = range(observed.length).filter((i) => !departing.includes(i));
  const axes = labels
    ? {
        x: { ...nameAxis(labels, 270), label },
        y: {
          type: "sqrt" as const,
          label: `${unit} (square-root scale)`,
          domain: [0, top],
          ticks: rootTicks(top),
          tickFormat: (count: number) =>
            count < 1000 ? String(count) : `${count / 1000}k`,
        },
        marginLeft: 58,
      }
    : {
        x: { label, domain: extent(edges) },
        y: { label: unit, domain: [0, top] },
      };
  return figure({
    id: "frequencies",
    title: `${labels ? "Rootogram" : "Histogram"} of observed and simulated responses`,
    reading:
      "Under the model, about 19 bars in 20 end within the range of the simulated data.",
    legend: [
      areaKey("Observed", BARS),
      areaKey("Out of range", DEPARTING),
      dotKey("Simulated, 95% range", { ...SIMULATED, r: 2.5 }),
    ],
    panels: [
      {
        description: `${label}: ${departing.length} of ${counted(observed.length, "bar")} end outside the range of the simulated data.`,
        plot: {
          ...axes,
          marks: [
            bars(others, BARS),
            bars(departing, DEPARTING),
            Plot.ruleX(centres, {
              x: centres,
              y1: lower,
              y2: upper,
              stroke: BLACK,
            }),
            Plot.dot(pairs(centres, expected), SIMULATED),
          ],
        },
      },
    ],
  });
}

/** Round numbers that are about evenly spaced on a square-root scale. */
function rootTicks(top: number): number[] {
  const ticks = [0, 0.22, 0.45, 0.7, 0.99].map((share) => {
    const value = share ** 2 * top;
    const unit = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
    return unit * ([5, 2, 1].find((digit) => digit * unit <= value) ?? 0);
  });
  return [...new Set(ticks)];
}
