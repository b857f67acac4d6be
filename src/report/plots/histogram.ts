import * as Plot from "@observablehq/plot";
import { zeros } from "../../numeric/vector.js";
import { BARS } from "./styles.js";

/** Equal bins on the scale of a density. Values outside the ends are not drawn. */
export function histogram(
  values: readonly number[],
  [from, to]: readonly [number, number],
  mostBins: number,
): { heights: number[]; mark: Plot.Markish } {
  const bins = Math.min(Math.ceil(3 * Math.sqrt(values.length)), mostBins);
  const width = (to - from) / bins;
  const heights = zeros(bins);
  for (const value of values) {
    if (value < from || value > to) continue;
    const bin = Math.min(Math.floor((value - from) / width), bins - 1);
    heights[bin] += 1 / (width * values.length);
  }
  const mark = Plot.rectY(heights, {
    x1: (_, bin) => from + bin * width,
    x2: (_, bin) => from + (bin + 1) * width,
    y: heights,
    insetLeft: 0.6,
    ...BARS,
  });
  return { heights, mark };
}
