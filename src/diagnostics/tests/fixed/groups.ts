import type { Groups } from "../../../../bindings/tests/groups.js";
import { sortByCode } from "../../../model/cells.js";
import { distinctRuns } from "../../../model/distinct.js";
import { lowerBound } from "../../../numeric/sorted.js";
import { range } from "../../../numeric/vector.js";

export function oneGroup(rows: number): Groups {
  return { count: 1, codes: new Int32Array(rows) };
}

/** Each group's Σ values, or Σ values × factors. */
export function sumByGroup(
  { count, codes }: Groups,
  values: Float64Array,
  factors?: Float64Array,
): Float64Array {
  const sums = new Float64Array(count);
  if (factors) {
    for (let row = 0, n = codes.length; row < n; row++) {
      sums[codes[row]] += values[row] * factors[row];
    }
  } else {
    for (let row = 0, n = codes.length; row < n; row++) {
      sums[codes[row]] += values[row];
    }
  }
  return sums;
}

export function rowsByGroup({ count, codes }: Groups): Int32Array[] {
  const { rows, starts } = sortByCode(codes, count);
  return range(count).map((g) => rows.subarray(starts[g], starts[g + 1]));
}

export function groupsOfRows(lists: readonly Int32Array[]): Groups {
  const codes = new Int32Array(lists.reduce((n, { length }) => n + length, 0));
  lists.forEach((rows, group) => {
    for (let i = 0, n = rows.length; i < n; i++) codes[rows[i]] = group;
  });
  return { count: lists.length, codes };
}

/** The intervals between ascending cut points, each closed on the right. */
export function cutAt(values: Float64Array, cuts: ArrayLike<number>): Groups {
  const codes = new Int32Array(values.length);
  for (let row = 0, n = codes.length; row < n; row++) {
    codes[row] = lowerBound(cuts, values[row]);
  }
  return withoutEmpty(codes, cuts.length + 1);
}

/** The combinations that occur; the second partition varies fastest. */
export function cross(first: Groups, second: Groups): Groups {
  return withoutEmpty(
    first.codes.map((code, row) => code * second.count + second.codes[row]),
    first.count * second.count,
  );
}

function withoutEmpty(codes: Int32Array, most: number): Groups {
  const places = new Int32Array(most);
  for (let row = 0, n = codes.length; row < n; row++) places[codes[row]] = 1;
  let count = 0;
  for (let code = 0; code < most; code++) {
    if (places[code]) places[code] = count++;
  }
  for (let row = 0, n = codes.length; row < n; row++) {
    codes[row] = places[codes[row]];
  }
  return { count, codes };
}

/**
 * Groups the rows that agree in every column, and gives one row from each
 * group.
 */
export function distinctRows(
  columns: readonly Float64Array[],
): Groups & { examples: Int32Array } {
  const starts = new Int32Array(columns[0].length + 1).map((_, row) => row);
  const { classOf, rows } = distinctRuns(columns, starts.slice(0, -1), starts);
  return { count: rows.length, codes: classOf, examples: rows };
}
