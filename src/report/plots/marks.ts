// Marks and axes that several figures share.
import * as Plot from "@observablehq/plot";
import type { Compared, Labelled } from "../../diagnostics/plot-data/result.js";
import { maximum, range } from "../../numeric/vector.js";
import { extent, type Scale, shortened } from "./figure.js";
import { BAND, HALO, ORANGE } from "./styles.js";

/** The width of a character in pixels, on average. */
const CHARACTER = 7;
const LONGEST_LABEL = 14;
/** The height of a label, as a share of its panel's. */
const LABEL_HEIGHT = 0.1;

export function envelope(
  x: number[],
  { lower, upper }: Compared,
): Plot.Markish {
  return Plot.areaY(x, { x, y1: lower, y2: upper, clip: true, ...BAND });
}

/** The indices at which the observed statistic leaves its envelope. */
export function outside({ observed, lower, upper }: Compared): number[] {
  return range(observed.length).filter(
    (i) => observed[i] < lower[i] || observed[i] > upper[i],
  );
}

/**
 * Marks and labels outliers, and gives the vertical axis that covers them and `heights`.
 * Labels move away from 0 to keep apart, since the plot is empty there.
 */
export function labelledPoints(
  points: readonly Labelled[],
  [left, right]: readonly number[],
  heights: readonly number[],
): { marks: Plot.Markish; domain: [number, number] } {
  const domainOf = (some: readonly Labelled[]): [number, number] =>
    extent([...heights, ...some.map(({ y }) => y)], 0.06);
  // Labels lengthen the axis, and so take more of its units.
  const placed = range(3).reduce((earlier) => {
    const [bottom, top] = domainOf(earlier);
    return spreadOut(points, LABEL_HEIGHT * (top - bottom));
  }, points);
  const labels = placed.map(({ label, x, y }) => {
    const isLeft = x < (left + right) / 2;
    return Plot.text([[x, y]], {
      text: () => shortened(label, LONGEST_LABEL),
      textAnchor: isLeft ? "start" : "end",
      dx: isLeft ? 7 : -7,
      fill: ORANGE,
      ...HALO,
    });
  });
  const dots = Plot.dot(points, { x: "x", y: "y", r: 3, fill: ORANGE });
  return { marks: [labels, dots], domain: domainOf(placed) };
}

function spreadOut(points: readonly Labelled[], gap: number): Labelled[] {
  return [1, -1].flatMap((side) => {
    let height = -Infinity;
    return points
      .filter(({ y }) => (y < 0 ? -1 : 1) === side)
      .sort((a, b) => side * (a.y - b.y))
      .map((point) => {
        height = Math.max(side * point.y + gap / 4, height + gap);
        return { ...point, y: side * height };
      });
  });
}

/** A horizontal axis of names at 0, 1, ..., as many as fit in `pixels`. */
export function nameAxis(names: readonly string[], pixels: number): Scale {
  const room = pixels / CHARACTER / names.length;
  const longest = maximum(names.map(({ length }) => length));
  const step = Math.ceil((Math.min(longest, 4) + 1.5) / room);
  const most = Math.max(Math.floor(step * room) - 1, 4);
  return {
    type: "linear",
    domain: [-0.6, names.length - 0.4],
    ticks: range(names.length).filter((i) => i % step === 0),
    tickFormat: (i: number) => shortened(names[i], most),
  };
}

const MAX_ROW_NAMES = 12;

/** A vertical axis of names at 0, 1, ..., which always shows both ends. */
export function rowAxis(names: readonly string[]): {
  y: Scale;
  marginLeft: number;
} {
  const last = names.length - 1;
  const step = Math.ceil(names.length / MAX_ROW_NAMES);
  const ticks = range(names.length).filter(
    (i) => i === last || (i % step === 0 && last - i >= step),
  );
  const tickFormat = (i: number): string => shortened(names[i], LONGEST_LABEL);
  const longest = maximum(ticks.map((i) => tickFormat(i).length));
  const spare = 0.6 * step;
  return {
    y: { type: "linear", domain: [-spare, last + spare], ticks, tickFormat },
    marginLeft: 14 + (CHARACTER + 0.5) * longest,
  };
}
