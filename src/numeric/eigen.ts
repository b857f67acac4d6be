import {
  EigenvalueDecomposition,
  LuDecomposition,
  Matrix as LibraryMatrix,
  WrapperMatrix2D,
} from "ml-matrix";
import { type Matrix, tabulate } from "./matrix.js";

export interface Spectrum {
  /** The eigenvalues, in ascending order. */
  readonly values: number[];
  /** `vectors[k]` belongs to `values[k]`. */
  readonly vectors: Matrix;
}

/**
 * The eigenvalues and eigenvectors of a matrix, which must be symmetric and
 * finite.
 */
export function eigen(a: Matrix): Spectrum {
  const size = a.length;
  if (size === 0) return { values: [], vectors: [] };
  if (size === 1) return { values: [a[0][0]], vectors: [[1]] };
  // The library fails on entries near overflow, and on those near underflow, which
  // cannot affect the result. A power of 2 rescales without rounding.
  const unit = 2 ** Math.floor(Math.log2(largestEntry(a) || 1));
  const flushed = tabulate(size, size, (i, j) =>
    Math.abs(a[i][j] / unit) < 1e-100 ? 0 : a[i][j] / unit,
  );
  // The wrapper saves a copy, and the allocation of a typed array for each row.
  const found = new EigenvalueDecomposition(new WrapperMatrix2D(flushed), {
    assumeSymmetric: true,
  });
  const { eigenvectorMatrix } = found;
  return {
    values: found.realEigenvalues.map((value) => value * unit),
    vectors: tabulate(size, size, (k, i) => eigenvectorMatrix.get(i, k)),
  };
}

function largestEntry(a: Matrix): number {
  let largest = 0;
  for (const row of a) {
    for (const entry of row) largest = Math.max(largest, Math.abs(entry));
  }
  return largest;
}

/** The inverse of any square matrix that has one. */
export function invert(a: Matrix): Matrix {
  if (a.length === 0) return [];
  // The library's `inverse` does the same, but would bundle its QR and SVD too.
  const axes = LibraryMatrix.eye(a.length);
  return new LuDecomposition(a).solve(axes).to2DArray();
}
