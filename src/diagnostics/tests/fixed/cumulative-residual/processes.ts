// The orders in which residuals are summed.
import { ascendingOrder } from "../../../../numeric/sorted.js";
import { constantColumn, pick, range } from "../../../../numeric/vector.js";
import {
  cutAt,
  distinctRows,
  type Groups,
  quantileCuts,
  sumByGroup,
} from "../groups.js";

/** A cumulative sum over the rows at or below each of a set of points x. */
export interface Process {
  /** The rows that enter the sum together, in one group for each point. */
  readonly steps: Groups;
  /** Where each point lies on the axis of a plot. */
  readonly at: Float64Array;
  /**
   * Turns the sum within each step into the sum over all rows at or below its
   * point.
   */
  accumulate(sums: Float64Array): Float64Array;
}

/**
 * If there are more distinct values than this, this many quantiles are used as
 * the points.
 */
const MAX_STEPS = 5_000;
/** Comparing every pair of points takes quadratic time. */
export const MAX_JOINT_POINTS = 5_000;

export function lineProcess(values: Float64Array): Process {
  const sorted = values.toSorted();
  const distinct = sorted.filter((value, i) => value !== sorted[i + 1]);
  const at =
    distinct.length <= MAX_STEPS
      ? distinct
      : Float64Array.from(
          new Set([...quantileCuts(sorted, MAX_STEPS), ...sorted.slice(-1)]),
        );
  return {
    steps: cutAt(values, at),
    at,
    accumulate(sums) {
      for (let i = 1; i < sums.length; i++) sums[i] += sums[i - 1];
      return sums;
    },
  };
}

/**
 * The process over all covariates jointly. Its points are the distinct rows,
 * ordered by the share of rows that are at or below them in every column. Each
 * point's sum starts from that of the last point below it, and adds only the
 * steps which that sum lacks.
 */
export function jointProcess(
  columns: readonly Float64Array[],
): Process | undefined {
  // Adding 0 turns -0 into 0, which would otherwise be two points.
  const distinct = distinctRows(
    columns.map((x) => x.map((value) => value + 0)),
  );
  const { count, codes, examples } = distinct;
  if (count > MAX_JOINT_POINTS) return undefined;
  const sizes = sumByGroup(distinct, constantColumn(1, codes.length));
  const isAtOrBelow = comparePoints(columns, examples);
  const shares = sizes.map((_, point) => {
    let rows = 0;
    for (let other = 0; other < count; other++) {
      if (isAtOrBelow(other, point)) rows += sizes[other];
    }
    return rows / codes.length;
  });
  const order = Int32Array.from(ascendingOrder(shares));
  const places = new Int32Array(count);
  order.forEach((point, place) => (places[point] = place));

  const parents = new Int32Array(count);
  const additions = range(count).map((place) => {
    const below = range(place).filter((i) =>
      isAtOrBelow(order[i], order[place]),
    );
    const parent = (parents[place] = below.at(-1) ?? -1);
    return Int32Array.from(
      below.filter((i) => !isAtOrBelow(order[i], order[parent])),
    );
  });
  return {
    steps: { count, codes: codes.map((point) => places[point]) },
    at: pick(shares, order),
    accumulate(sums) {
      const totals = new Float64Array(count);
      for (let place = 0; place < count; place++) {
        const added = additions[place];
        let total =
          sums[place] + (parents[place] < 0 ? 0 : totals[parents[place]]);
        for (let i = 0; i < added.length; i++) total += sums[added[i]];
        totals[place] = total;
      }
      return totals;
    },
  };
}

/** Tells whether one of some rows is at or below another in every column. */
function comparePoints(
  columns: readonly Float64Array[],
  rows: Int32Array,
): (point: number, other: number) => boolean {
  const coordinates = columns.map((column) => pick(column, rows));
  return (point, other) => {
    for (let i = 0; i < coordinates.length; i++) {
      if (coordinates[i][point] > coordinates[i][other]) return false;
    }
    return true;
  };
}
