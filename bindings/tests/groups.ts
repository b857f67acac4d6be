import { testArena } from "./exports.js";

/** A partition of the rows. No group is empty. */
export interface Groups {
  readonly count: number;
  readonly codes: Int32Array;
}

/** A variable whose value in a row is `values[points[row]]`. */
export interface ByPoint {
  readonly values: Float64Array;
  readonly points: Int32Array;
}

export interface QuantileCuts {
  /** The cuts are at the quantiles 1/parts, 2/parts, ... */
  readonly parts: number;
  /** Each of these cells is cut at its own quantiles. */
  readonly within?: Groups;
  /** A cut is dropped if it leaves fewer than `smallest` trials on either side. */
  readonly size?: { readonly trials: Float64Array; readonly smallest: number };
}

/** The groups in ascending order, with ties below a cut, and each one's largest value. */
export function groupByQuantiles(
  { values, points }: ByPoint,
  { parts, within, size }: QuantileCuts,
): Groups & { readonly tops: Float64Array } {
  const arena = testArena();
  const rows = points.length;
  const cellCount = within?.count ?? 1;
  return arena.acquire(() => {
    const codesPtr = arena.zeros(rows);
    const topsPtr = arena.zeros(parts * cellCount);
    const count = arena.wasm.groupByQuantiles(
      rows,
      arena.integers(points),
      arena.doubles(values),
      values.length,
      within ? arena.integers(within.codes) : arena.zeros(rows),
      cellCount,
      parts,
      size ? arena.doubles(size.trials) : arena.zeros(rows),
      size?.smallest ?? 0,
      codesPtr,
      topsPtr,
    );
    const codes = arena.readIntegers(codesPtr, rows);
    return { count, codes, tops: arena.read(topsPtr, count) };
  });
}

/** The position is the code in assembly/tests/row-sums.ts. */
const SUMMARIES = ["any", "total", "average", "maximum"] as const;

/** Gives each row the summary of its group's values. */
export function summariseGroups(
  values: Float64Array,
  { count, codes }: Groups,
  summary: (typeof SUMMARIES)[number],
): Float64Array {
  const arena = testArena();
  return arena.acquire(() => {
    const valuesPtr = arena.doubles(values);
    arena.wasm.summariseSubgroups(
      codes.length,
      arena.integers(codes),
      count,
      SUMMARIES.indexOf(summary),
      valuesPtr,
    );
    return arena.read(valuesPtr, codes.length);
  });
}
