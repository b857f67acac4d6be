import { range } from "./vector.js";

/**
 * The indices that sort the values in ascending order. Ties keep their order.
 */
export function ascendingOrder(values: ArrayLike<number>): number[] {
  return range(values.length).sort((a, b) => values[a] - values[b]);
}

/**
 * The first index from `low` to `high` whose value is at least `value`, by
 * bisection.
 */
export function lowerBound(
  sorted: ArrayLike<number>,
  value: number,
  low = 0,
  high = sorted.length,
): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The indices of `codes`, which lie below `count`, sorted by code and then by
 * index. `starts` says where each code begins in `order`, and then its length.
 */
export function countingOrder(
  codes: Int32Array,
  count: number,
): { order: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(count + 1);
  for (let i = 0; i < codes.length; i++) starts[codes[i] + 1]++;
  for (let code = 0; code < count; code++) starts[code + 1] += starts[code];
  const next = starts.slice();
  const order = new Int32Array(codes.length);
  for (let i = 0; i < codes.length; i++) order[next[codes[i]]++] = i;
  return { order, starts };
}
