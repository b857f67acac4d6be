import type { Matrix } from "../numeric/matrix.js";
import {
  addScaled,
  combine,
  dot,
  rootMeanSquare,
  zeros,
} from "../numeric/vector.js";

/**
 * A column is aliased if less than this fraction of its norm remains after
 * projecting out the earlier columns.
 */
const ALIASED = 1e-10;
/**
 * If less than this fraction remains, cancellation has cost accuracy, and the
 * projection is repeated.
 */
const CANCELLED = 1e-3;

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
  const kept: number[] = [];
  const columns: Float64Array[] = [];
  const combinations: number[][] = [];
  original.forEach((source, index) => {
    const before = rootMeanSquare(source);
    // An intercept usually has the right scale already, and then needs no copy.
    const ready = columns.length === 0 && before === unit;
    const column = ready ? source : source.slice();
    const combination = zeros(original.length).with(index, 1);
    const projectOut = (): number => {
      columns.forEach((earlier, k) => {
        const coefficient =
          dot(column, earlier) / (column.length * unit * unit);
        addScaled(column, -coefficient, earlier);
        addScaled(combination, -coefficient, combinations[k]);
      });
      return rootMeanSquare(column);
    };
    let size = columns.length === 0 ? before : projectOut();
    if (size < CANCELLED * before) size = projectOut();
    if (!(size > aliased * before)) return;
    const factor = unit / size;
    if (!ready) scale(column, factor);
    kept.push(index);
    columns.push(column);
    combinations.push(combination.map((weight) => weight * factor));
  });
  const transform = kept.map((index) =>
    combinations.map((combination) => combination[index]),
  );
  return { kept, columns, transform };
}

function scale(column: Float64Array, factor: number): void {
  for (let row = 0; row < column.length; row++) column[row] *= factor;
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

/**
 * The least-squares coefficients and residuals of `values` on orthogonal
 * columns.
 */
export function regress(
  values: Float64Array,
  columns: readonly Float64Array[],
  into?: Float64Array,
): { coefficients: number[]; residuals: Float64Array } {
  const coefficients = columns.map(
    (column) => dot(values, column) / dot(column, column),
  );
  const negated = coefficients.map((coefficient) => -coefficient);
  return { coefficients, residuals: combine(values, columns, negated, into) };
}
