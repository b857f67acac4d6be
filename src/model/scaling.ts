import { gramSchmidt } from "../../bindings/gram-schmidt.js";
import type { Matrix } from "../numeric/matrix.js";
import { combine, range } from "../numeric/vector.js";

export { regress } from "../../bindings/gram-schmidt.js";

/**
 * A column is aliased if less than this fraction of its norm remains after
 * projecting out the earlier columns.
 */
const ALIASED = 1e-10;

/** Columns recombined so that their coefficients are of order 1. */
export interface Scaled {
  /** The indices of the columns that are not aliased. */
  readonly kept: number[];
  /**
   * X T, for the kept columns X. They may share memory with X, so they must not
   * be modified.
   */
  readonly columns: Float64Array[];
  /** The upper triangular T. The coefficients of X are T times those of X T. */
  readonly transform: Matrix;
}

/**
 * Makes the columns orthogonal by Gram-Schmidt, and scales each to the root
 * mean square `unit`. A fit on them does not depend on the units or the origin
 * of any covariate.
 */
export function orthogonalise(
  original: readonly Float64Array[],
  unit: number,
  aliased = ALIASED,
): Scaled {
  const { combinations, column } = gramSchmidt(original, unit, aliased);
  const kept = range(original.length).filter((j) => combinations[j][j] > 0);
  return {
    kept,
    // An intercept usually has the right scale already, and then needs no copy.
    columns: kept.map((j) =>
      j === 0 && combinations[0][0] === 1 ? original[0] : column(j),
    ),
    transform: kept.map((i) => kept.map((j) => combinations[j][i])),
  };
}

/** The root mean square of the residuals of `values` on any columns. */
export function residualSpread(
  values: Float64Array,
  columns: readonly Float64Array[],
): number {
  return gramSchmidt([...columns, values], 1, ALIASED).sizes[columns.length];
}

/** Computes X T for other rows of the same columns. */
export function transformColumns(
  columns: readonly Float64Array[],
  transform: Matrix,
): Float64Array[] {
  return columns.map((column, j) =>
    combine(
      new Float64Array(column.length),
      columns,
      transform.map((row) => row[j]),
    ),
  );
}
