// The estimates with their intervals, original above repaired.
import * as Plot from "@observablehq/plot";
import type { Repaired } from "../../diagnostics/findings/result.js";
import type { Effect } from "../../fit/inference/result.js";
import { significant } from "../../format.js";
import { INTERCEPT } from "../../model/auxiliary.js";
import { maximum, minimum, range } from "../../numeric/vector.js";
import { intervalText, intervalTitle } from "../content/coefficients.js";
import { effectsOf, type Fitted } from "../content/comparison.js";
import { extent, type Figure, figure, shortened } from "./figure.js";
import { BAND, dots, HALO, SERIES, seriesKey, THRESHOLD } from "./styles.js";

const MAX_ROWS = 12;
/** Where standard errors differ by more than this factor, one axis cannot show all. */
const MAX_SE_RATIO = 8;

type Drawn = Effect & { se: number; lower: number; upper: number };

const canDraw = (effect: Effect): effect is Drawn =>
  Boolean(effect.se) && effect.lower !== null && effect.upper !== null;

export function forestFigure(
  original: Fitted,
  repaired?: Repaired | null,
): Figure[] {
  const all = effectsOf(original).filter(canDraw);
  const slopes = all.filter(({ name }) => name !== INTERCEPT);
  const shown = (slopes.length > 0 ? slopes : all).slice(0, MAX_ROWS);
  if (shown.length === 0) return [];
  // A repair that changes what a coefficient means leaves nothing to compare it with.
  const comparable = (repaired ? effectsOf(repaired) : [])
    .filter(canDraw)
    .filter(({ name }) =>
      repaired?.impact.estimates.some((each) => each.name === name),
    );
  const rows = shown.map((effect) => [
    effect,
    ...comparable.filter(({ name }) => name === effect.name),
  ]);
  const isPaired = rows.some((row) => row.length > 1);
  const errors = shown.map(({ se }) => se);
  const isScaled = maximum(errors) > MAX_SE_RATIO * minimum(errors);
  const intervals = rows.flatMap((row, i) =>
    row.map(({ estimate, lower, upper }, model) => {
      const unit = isScaled ? row[0].se : 1;
      const y = i + (isPaired ? 0.52 + 0.26 * model : 0.66);
      return {
        model,
        y,
        x: estimate / unit,
        x1: lower / unit,
        x2: upper / unit,
      };
    }),
  );
  const ends = intervals.flatMap(({ x1, x2 }) => [x1, x2]);
  const marks = [0, 1].map((model) => {
    const own = intervals.filter((each) => each.model === model);
    const stroke = SERIES[model].colour;
    return [
      Plot.ruleY(own, { y: "y", x1: "x1", x2: "x2", stroke, strokeWidth: 1.6 }),
      dots(
        own.map(({ x, y }) => [x, y]),
        SERIES[model],
      ),
    ];
  });
  const names = Plot.text(shown, {
    y: (_, i) => i + 0.24,
    text: ({ name }: Effect) => shortened(name, 44),
    frameAnchor: "left",
    fill: "currentColor",
    ...HALO,
  });
  const description = rows
    .map((row) => `${row[0].name}: ${row.map(describe).join(", repaired ")}.`)
    .join(" ");
  const unit = `in ${isPaired ? "original " : ""}standard errors`;
  return figure({
    id: "forest",
    title: `Estimates with ${intervalTitle(original.inference)}s`,
    reading: `An interval that crosses the dashed line is compatible with no effect.${slopes.length > MAX_ROWS ? ` The first ${MAX_ROWS} effects are drawn.` : ""}`,
    legend: isPaired
      ? [seriesKey("Original", SERIES[0]), seriesKey("Repaired", SERIES[1])]
      : [],
    panels: [
      {
        description,
        plot: {
          height: 56 + shown.length * (isPaired ? 44 : 34),
          x: {
            label: isScaled ? `Estimate, ${unit}` : "Estimate",
            domain: extent([0, ...ends], 0.05),
          },
          y: { axis: null, domain: [shown.length, 0] },
          marks: [
            Plot.ruleY(range(shown.length).slice(1), { stroke: BAND.fill }),
            Plot.ruleX([0], THRESHOLD),
            marks,
            names,
          ],
        },
      },
    ],
  });
}

function describe(effect: Effect): string {
  return `${significant(effect.estimate, 3)} (${intervalText(effect)})`;
}
