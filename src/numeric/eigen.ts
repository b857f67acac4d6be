import { EigenvalueDecomposition, inverse } from "ml-matrix";
import { type Matrix, transpose } from "./matrix.js";
import { maximum } from "./vector.js";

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
  if (a.length === 0) return { values: [], vectors: [] };
  if (a.length === 1) return { values: [a[0][0]], vectors: [[1]] };
  // The library fails on entries near underflow, which cannot affect the result.
  const floor = 1e-100 * maximum(a.map((row) => maximum(row.map(Math.abs))));
  const flushed = a.map((row) => row.map((x) => (Math.abs(x) < floor ? 0 : x)));
  const found = new EigenvalueDecomposition(flushed, { assumeSymmetric: true });
  return {
    values: found.realEigenvalues,
    vectors: transpose(found.eigenvectorMatrix.to2DArray()),
  };
}

/** The inverse of any square matrix that has one. */
export function invert(a: Matrix): Matrix {
  return a.length === 0 ? [] : inverse(a).to2DArray();
}
