// The orders in which residuals are summed.
import {
  type ByPoint,
  groupByQuantiles,
} from "../../../../../bindings/tests/groups.js";
import type { Process } from "../../../../../bindings/tests/paths.js";
import { ascendingOrder } from "../../../../numeric/sorted.js";
import { constantColumn, pick } from "../../../../numeric/vector.js";
import { distinctRows, sumByGroup } from "../groups.js";

export interface PlacedProcess extends Process {
  /** Where each point lies on the axis of a plot. */
  readonly at: Float64Array;
}

/**
 * If there are more distinct values than this, this many quantiles are used as
 * the points.
 */
const MAX_STEPS = 5_000;
/** Comparing every pair of points takes quadratic time. */
export const MAX_JOINT_POINTS = 5_000;

export function lineProcess(variable: ByPoint): PlacedProcess {
  const { values, points } = variable;
  const parts = values.length <= MAX_STEPS ? points.length : MAX_STEPS;
  const steps = groupByQuantiles(variable, { parts });
  return { steps, at: steps.tops };
}

export function covariateProcess(column: Float64Array): PlacedProcess {
  const { codes, examples } = distinctRows([column]);
  return lineProcess({ values: pick(column, examples), points: codes });
}

/**
 * The process over all covariates jointly. Its points are the distinct rows,
 * ordered by the share of rows that are at or below them in every column. Each
 * point's sum starts from that of the last point below it, and adds only the
 * steps which that sum lacks.
 */
export function jointProcess(
  columns: readonly Float64Array[],
): PlacedProcess | undefined {
  // Adding 0 turns -0 into 0, which would otherwise be two points.
  const distinct = distinctRows(
    columns.map((x) => x.map((value) => value + 0)),
  );
  const { count, codes, examples } = distinct;
  if (count > MAX_JOINT_POINTS) return undefined;
  const sizes = sumByGroup(distinct, constantColumn(1, codes.length));
  const shares = Float64Array.from(pointsBelow(columns, examples), (set) => {
    let rows = 0;
    forEachMember(set, (point) => (rows += sizes[point]));
    return rows / codes.length;
  });
  const order = Int32Array.from(ascendingOrder(shares));
  const places = new Int32Array(count);
  order.forEach((point, place) => (places[point] = place));

  const below = pointsBelow(
    columns,
    order.map((point) => examples[point]),
  );
  const parents = new Int32Array(count);
  const starts = new Int32Array(count + 1);
  const additions: number[] = [];
  below.forEach((set, place) => {
    const lacking = set.slice();
    lacking[place >> 5] ^= 1 << place;
    const last = lacking.findLastIndex((word) => word !== 0);
    const parent = last < 0 ? -1 : 32 * last + 31 - Math.clz32(lacking[last]);
    below[parent]?.forEach((word, i) => (lacking[i] &= ~word));
    forEachMember(lacking, (point) => additions.push(point));
    parents[place] = parent;
    starts[place + 1] = additions.length;
  });
  return {
    steps: { count, codes: codes.map((point) => places[point]) },
    tree: { parents, starts, additions: Int32Array.from(additions) },
    at: pick(shares, order),
  };
}

/** For each of some rows, a bit for each of them that is at or below it in every column. */
function pointsBelow(
  columns: readonly Float64Array[],
  rows: Int32Array,
): Int32Array[] {
  const words = Math.ceil(rows.length / 32);
  const sets = Array.from(rows, () => new Int32Array(words).fill(-1));
  for (const column of columns) {
    const values = pick(column, rows);
    const order = ascendingOrder(values);
    const reached = new Int32Array(words);
    let next = 0;
    for (const point of order) {
      for (; values[order[next]] <= values[point]; next++) {
        reached[order[next] >> 5] |= 1 << order[next];
      }
      for (let i = 0; i < words; i++) sets[point][i] &= reached[i];
    }
  }
  return sets;
}

function forEachMember(set: Int32Array, visit: (member: number) => void): void {
  for (let i = 0, n = set.length; i < n; i++) {
    for (let word = set[i]; word !== 0; word &= word - 1) {
      visit(32 * i + 31 - Math.clz32(word & -word));
    }
  }
}
