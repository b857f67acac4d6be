// Small dense matrices, stored by rows.
import { Vector } from "./vector";

/**
 * Overwrites the lower triangle of A with C, where C C' = A. Returns false if A
 * is not positive definite.
 */
export function cholesky(matrix: Vector, size: i32): bool {
  for (let i = 0; i < size; i++) {
    const row = matrix.from(i * size);
    for (let j = 0; j < i; j++) {
      const above = matrix.from(j * size);
      row[j] = (row[j] - row.dot(above, j)) / above[j];
    }
    const pivot = row[i] - row.dot(row, i);
    if (!(pivot > 0 && pivot < Infinity)) return false;
    row[i] = Math.sqrt(pivot);
  }
  return true;
}

/** x ← (C C')⁻¹ x */
export function solve(factor: Vector, x: Vector, size: i32): void {
  for (let i = 0; i < size; i++) {
    const row = factor.from(i * size);
    x[i] = (x[i] - row.dot(x, i)) / row[i];
  }
  for (let i = size - 1; i >= 0; i--) {
    const row = factor.from(i * size);
    x[i] /= row[i];
    x.addScaled(-x[i], row, i);
  }
}

/** Sets the upper triangle of `out` to the inverse of C'. */
export function invertTransposed(factor: Vector, out: Vector, size: i32): void {
  for (let j = 0; j < size; j++) {
    const column = out.from(j * size);
    column[j] = 1 / factor[j * size + j];
    for (let i = j + 1; i < size; i++) {
      const row = factor.from(i * size);
      column[i] = -row.from(j).dot(column.from(j), i - j) / row[i];
    }
  }
}

/** log det C */
export function logDiagonal(factor: Vector, size: i32): f64 {
  let sum = 0.0;
  for (let i = 0; i < size; i++) sum += Math.log(factor[i * size + i]);
  return sum;
}

/** out = A x */
export function transform(a: Vector, x: Vector, out: Vector, size: i32): void {
  for (let i = 0; i < size; i++) out[i] = a.from(i * size).dot(x, size);
}

/** out = A B' */
export function outer(a: Vector, b: Vector, out: Vector, size: i32): void {
  for (let i = 0; i < size; i++) {
    transform(b, a.from(i * size), out.from(i * size), size);
  }
}

/** Adds factor × (x y' + y x') to a lower triangle. */
export function addSymmetric(
  matrix: Vector,
  factor: f64,
  x: Vector,
  y: Vector,
  size: i32,
): void {
  for (let i = 0; i < size; i++) {
    const row = matrix.from(i * size);
    row.addScaled(factor * x[i], y, i + 1);
    row.addScaled(factor * y[i], x, i + 1);
  }
}

/** out = A M A' for a symmetric M, leaving A M in `half`. */
export function sandwich(
  a: Vector,
  middle: Vector,
  half: Vector,
  out: Vector,
  size: i32,
): void {
  outer(a, middle, half, size);
  outer(half, a, out, size);
}
