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
