import { EigenvalueDecomposition, inverse } from "ml-matrix";
import { type Matrix, transpose } from "./matrix.js";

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
  const found = new EigenvalueDecomposition(a, { assumeSymmetric: true });
  return {
    values: found.realEigenvalues,
    vectors: transpose(found.eigenvectorMatrix.to2DArray()),
  };
}

/** The inverse of any square matrix that has one. */
export function invert(a: Matrix): Matrix {
  return a.length === 0 ? [] : inverse(a).to2DArray();
}
