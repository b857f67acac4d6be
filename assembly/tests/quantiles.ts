// Groups of rows between the quantiles of a variable.
import { Indices, Vector } from "../math/vector";

/** The indices of the values in ascending order, by a merge sort. */
function ascendingOrder(values: Vector, count: i32): Indices {
  let order = Indices.zeros(count);
  let merged = Indices.zeros(count);
  for (let i = 0; i < count; i++) order[i] = i;
  for (let width = 1; width < count; width *= 2) {
    for (let at = 0; at < count;) {
      const middle = min(at + width, count);
      const end = min(middle + width, count);
      let left = at;
      let right = middle;
      while (left < middle && right < end) {
        const first = order[left];
        const second = order[right];
        const swapped = i32(values[second] < values[first]);
        merged[at++] = select(second, first, swapped);
        left += 1 - swapped;
        right += swapped;
      }
      while (left < middle) merged[at++] = order[left++];
      while (right < end) merged[at++] = order[right++];
    }
    const spare = order;
    order = merged;
    merged = spare;
  }
  return order;
}

/** Sorts rows stably by their keys. `ends` receives the end of each key's run. */
function sortByKey(
  order: Indices,
  rows: i32,
  keys: Indices,
  keyCount: i32,
  ends: Indices,
): Indices {
  for (let row = 0; row < rows; row++) ends[keys[row]] += 1;
  for (let key = 0, start = 0; key < keyCount; key++) {
    const size = ends[key];
    ends[key] = start;
    start += size;
  }
  const sorted = Indices.zeros(rows);
  for (let i = 0; i < rows; i++) {
    const key = keys[order[i]];
    sorted[ends[key]] = order[i];
    ends[key] += 1;
  }
  return sorted;
}

/** The rows in ascending order of `values[points[row]]`. */
function sortRows(
  rows: i32,
  points: Indices,
  values: Vector,
  count: i32,
): Indices {
  const byValue = ascendingOrder(values, count);
  const ranks = Indices.zeros(count);
  for (let rank = 0; rank < count; rank++) ranks[byValue[rank]] = rank;
  const order = Indices.zeros(rows);
  const keys = Indices.zeros(rows);
  for (let row = 0; row < rows; row++) {
    order[row] = row;
    keys[row] = ranks[points[row]];
  }
  return sortByKey(order, rows, keys, count, Indices.zeros(count));
}

/**
 * Cuts each cell's rows at the quantiles 1/parts, 2/parts, ... of their values,
 * with ties below a cut. This gives the same groups as R's default quantiles. A
 * cut is dropped if it leaves fewer than `smallest` trials on either side.
 *
 * Writes each row's group to `codes` and each group's largest value to `tops`,
 * and returns the number of groups.
 */
export function groupByQuantiles(
  rows: i32,
  points: Indices,
  values: Vector,
  valueCount: i32,
  cells: Indices,
  cellCount: i32,
  parts: i32,
  trials: Vector,
  smallest: f64,
  codes: Indices,
  tops: Vector,
): i32 {
  const ends = Indices.zeros(cellCount);
  const byValue = sortRows(rows, points, values, valueCount);
  const order = sortByKey(byValue, rows, cells, cellCount, ends);
  let group = 0;
  for (let cell = 0, start = 0; cell < cellCount; start = ends[cell++]) {
    const last = ends[cell] - 1;
    let above = 0.0;
    for (let at = start; at <= last; at++) above += trials[order[at]];
    let below = 0.0;
    // The part whose quantile comes next, counted from 1.
    let part: i64 = 1;
    for (let at = start; at <= last; at++) {
      const row = order[at];
      codes[row] = group;
      below += trials[row];
      above -= trials[row];
      const value = values[points[row]];
      if (at < last && values[points[order[at + 1]]] === value) continue;
      const first = part;
      while (
        part < parts &&
        part * (last - start) < i64(at - start + 1) * parts
      ) {
        part++;
      }
      if (at === last || (part > first && min(below, above) >= smallest)) {
        tops[group++] = value;
        below = 0;
      }
    }
  }
  return group;
}
