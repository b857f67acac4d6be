import type { Arena } from "./arena.js";
import type { Ptr } from "./exports.js";

/** Where the entries of Z and of the Cholesky factor of I + Λ'Z'W Z Λ lie. */
export interface SparsePattern {
  /** The number of random effects, and of those in one row of Z. */
  readonly size: number;
  readonly width: number;
  /** The column of each entry of Z: by place in the row, then by row. */
  readonly columns: Int32Array;
  /** The factor, by columns, each starting with its diagonal. */
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  /** For each row of Z and pair i ≥ j of its entries, a place in the factor. */
  readonly places: Int32Array;
}

/** The (row, column) of each entry of Λ that is a parameter. */
export type Entries = readonly (readonly [number, number])[];

export function uploadPattern(
  arena: Arena,
  { size, width, columns, starts, rows, places }: SparsePattern,
  entries: Entries,
): { loadingsPtr: Ptr; factorPtr: Ptr } {
  return {
    loadingsPtr: arena.wasm.createLoadings(
      columns.length / width,
      width,
      entries.length,
      arena.integers(entries.map(([row]) => row)),
      arena.integers(entries.map(([, column]) => column)),
      arena.integers(columns),
      arena.integers(places),
    ),
    factorPtr: arena.wasm.createSparseFactor(
      size,
      arena.integers(starts),
      arena.integers(rows),
    ),
  };
}
