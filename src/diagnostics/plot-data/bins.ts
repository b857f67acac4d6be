// Bins and samples, which bound the size of a plot.
import { range } from "../../numeric/vector.js";

const INVERSE_GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** Quantiles that only place the edges of bins need no more values than this. */
const SORTED_SAMPLE = 4000;

/**
 * At most `most` of the indices below `count`, in ascending order. Steps of the golden
 * ratio spread them evenly, and cannot fall in with the period of a design.
 */
export function sampleOf(count: number, most: number): number[] {
  if (count <= most) return range(count);
  const indices = range(most).map((i) =>
    Math.floor(count * ((i * INVERSE_GOLDEN_RATIO) % 1)),
  );
  return [...new Set(indices)].sort((a, b) => a - b);
}

export function sortedSample(values: Float64Array): Float64Array {
  const sample = sampleOf(values.length, SORTED_SAMPLE);
  return Float64Array.from(sample, (i) => values[i]).sort();
}

/** At most `most` items at evenly spaced ranks, both ends included. */
export function evenlySpaced<Item>(items: Item[], most: number): Item[] {
  if (items.length <= most) return items;
  const step = (items.length - 1) / (most - 1);
  return range(most).map((i) => items[Math.round(i * step)]);
}

/** The number of ascending `cuts` that are at most the value. */
export function binOf(value: number, cuts: Float64Array): number {
  let low = 0;
  let high = cuts.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cuts[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}
