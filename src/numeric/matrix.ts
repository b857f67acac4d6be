// Small dense matrices as arrays of rows, which is also their form in results.
import { dot, plus, range, sum, zeros } from "./vector.js";

export type Matrix = number[][];

export function tabulate(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => number,
): Matrix {
  const matrix: Matrix = [];
  for (let i = 0; i < rows; i++) {
    const row = new Array<number>(columns);
    for (let j = 0; j < columns; j++) row[j] = entry(i, j);
    matrix.push(row);
  }
  return matrix;
}

/** Like `tabulate`, but asks only for the lower triangle. */
function symmetric(
  size: number,
  entry: (row: number, column: number) => number,
): Matrix {
  const matrix = range(size).map(() => zeros(size));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) matrix[i][j] = matrix[j][i] = entry(i, j);
  }
  return matrix;
}

export function identity(size: number): Matrix {
  return tabulate(size, size, (i, j) => Number(i === j));
}

export function trace(a: Matrix): number {
  return sum(a.map((row, i) => row[i]));
}

export function isFiniteMatrix(matrix: Matrix): boolean {
  return matrix.every((row) => row.every(Number.isFinite));
}

export function transpose(a: Matrix): Matrix {
  const columns: Matrix = [];
  for (let j = 0; j < (a[0]?.length ?? 0); j++) {
    const column = new Array<number>(a.length);
    for (let i = 0; i < a.length; i++) column[i] = a[i][j];
    columns.push(column);
  }
  return columns;
}

/** (A + A') / 2 */
export function symmetrise(a: Matrix): Matrix {
  return a.map((row, i) => row.map((value, j) => (value + a[j][i]) / 2));
}

export function scaled(a: Matrix, factor: number): Matrix {
  return a.map((row) => row.map((value) => factor * value));
}

/** A + factor × B */
export function plusMatrix(a: Matrix, b: Matrix, factor = 1): Matrix {
  return a.map((row, i) => plus(row, b[i], factor));
}

/** A x */
export function apply(a: Matrix, x: ArrayLike<number>): number[] {
  const product = new Array<number>(a.length);
  for (let i = 0; i < a.length; i++) {
    const row = a[i];
    let total = 0;
    for (let k = 0; k < row.length; k++) total += row[k] * x[k];
    product[i] = total;
  }
  return product;
}

/** x' A x */
export function quadraticForm(a: Matrix, x: readonly number[]): number {
  return dot(x, apply(a, x));
}

/** A B. If A has fewer columns than B has rows, the rest count as 0. */
export function multiply(a: Matrix, b: Matrix): Matrix {
  return tabulate(a.length, b[0]?.length ?? 0, (i, j) => {
    const row = a[i];
    let total = 0;
    for (let k = 0; k < row.length; k++) total += row[k] * b[k][j];
    return total;
  });
}

/** A A' */
export function gram(a: readonly ArrayLike<number>[]): Matrix {
  return symmetric(a.length, (i, j) => dot(a[i], a[j]));
}

/** A M A' */
export function sandwich(a: Matrix, middle: Matrix): Matrix {
  return multiply(a, middle).map((row) => apply(a, row));
}

export function submatrix(a: Matrix, indices: readonly number[]): Matrix {
  return indices.map((i) => indices.map((j) => a[i][j]));
}

export function blockDiagonal(blocks: readonly Matrix[]): Matrix {
  const size = blocks.reduce((total, block) => total + block.length, 0);
  const matrix: Matrix = [];
  for (const block of blocks) {
    const first = matrix.length;
    for (const values of block) {
      const row = zeros(size);
      for (let j = 0; j < values.length; j++) row[first + j] = values[j];
      matrix.push(row);
    }
  }
  return matrix;
}

/**
 * The index of entry (i, j) of a symmetric matrix whose lower triangle is
 * stored by rows.
 */
export function pairIndex(i: number, j: number): number {
  return i < j ? pairIndex(j, i) : (i * (i + 1)) / 2 + j;
}

/** The lower triangular C with C C' = A, if A is positive definite. */
export function cholesky(a: Matrix): Matrix | undefined {
  const factor = a.map(() => zeros(a.length));
  for (let i = 0; i < a.length; i++) {
    const row = factor[i];
    for (let j = 0; j <= i; j++) {
      let value = a[i][j];
      for (let k = 0; k < j; k++) value -= row[k] * factor[j][k];
      if (j < i) row[j] = value / factor[j][j];
      else if (value > 0) row[j] = Math.sqrt(value);
      else return undefined;
    }
  }
  return factor;
}

/** C⁻¹ b for a lower triangular C. */
export function solveLower(factor: Matrix, b: ArrayLike<number>): number[] {
  const x = zeros(factor.length);
  for (let i = 0; i < x.length; i++) {
    const row = factor[i];
    let known = 0;
    for (let k = 0; k < i; k++) known += row[k] * x[k];
    x[i] = (b[i] - known) / row[i];
  }
  return x;
}

/** C⁻¹ for a lower triangular C. */
export function invertLower(factor: Matrix): Matrix {
  const axes = identity(factor.length);
  return transpose(axes.map((axis) => solveLower(factor, axis)));
}

/** (C C')⁻¹ b */
export function solveCholesky(factor: Matrix, b: ArrayLike<number>): number[] {
  const x = solveLower(factor, b);
  for (let i = x.length - 1; i >= 0; i--) {
    x[i] /= factor[i][i];
    for (let j = 0; j < i; j++) x[j] -= factor[i][j] * x[i];
  }
  return x;
}

/** The inverse of a symmetric matrix, if it is positive definite. */
export function invertPositive(a: Matrix): Matrix | undefined {
  const factor = cholesky(a);
  return factor && identity(a.length).map((row) => solveCholesky(factor, row));
}

/** Σ wᵢ xᵢxᵢ' over the rows xᵢ of a flat array. */
export function weightedOuterSum(
  rows: Float64Array,
  weights: ArrayLike<number>,
): Matrix {
  const size = rows.length / weights.length;
  const total = range(size).map(() => zeros(size));
  for (let unit = 0, at = 0; unit < weights.length; unit++, at += size) {
    for (let i = 0; i < size; i++) {
      const weighted = weights[unit] * rows[at + i];
      const row = total[i];
      for (let j = 0; j <= i; j++) row[j] += weighted * rows[at + j];
    }
  }
  return symmetric(size, (i, j) => total[i][j]);
}

/** Σ wᵢ xᵢ over the rows xᵢ of a flat array. */
export function weightedSum(
  rows: Float64Array,
  weights: ArrayLike<number>,
): number[] {
  const size = rows.length / weights.length;
  return range(size).map((i) => {
    let total = 0;
    for (let unit = 0; unit < weights.length; unit++) {
      total += weights[unit] * rows[unit * size + i];
    }
    return total;
  });
}
