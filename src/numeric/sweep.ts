import { dot, norm } from "./vector.js";

/**
 * A pivoted Cholesky factor of X'X, built only as far as it is needed. Each
 * step regresses every column of X on the pivot column and keeps the residuals,
 * at the cost of one pass over X.
 */
export class Sweep {
  /** Each column's residual sum of squares after the steps so far. */
  readonly remaining: Float64Array;
  private readonly steps: Float64Array[] = [];

  constructor(private readonly columns: readonly Float64Array[]) {
    this.remaining = Float64Array.from(columns, (x) => dot(x, x));
  }

  /**
   * Pivots on the columns from `start` to `end`, the largest first, until none
   * has a residual sum of squares above `floor`. Returns the new columns of the
   * factor.
   */
  absorb(
    start: number,
    end: number,
    floor: number,
    most = Infinity,
  ): Float64Array[] {
    const { remaining, steps } = this;
    const before = steps.length;
    while (steps.length - before < most) {
      let pivot = start;
      for (let j = start; j < end; j++) {
        if (remaining[j] > remaining[pivot]) pivot = j;
      }
      if (!(pivot < end && remaining[pivot] > floor)) break;
      steps.push(this.step(pivot));
    }
    return steps.slice(before);
  }

  private step(pivot: number): Float64Array {
    const { columns, remaining, steps } = this;
    const root = Math.sqrt(remaining[pivot]);
    const loadings = new Float64Array(columns.length);
    for (let j = 0; j < columns.length; j++) {
      if (remaining[j] === 0) continue;
      let product = dot(columns[j], columns[pivot]);
      for (const earlier of steps) product -= earlier[j] * earlier[pivot];
      loadings[j] = product / root;
      remaining[j] = Math.max(remaining[j] - loadings[j] ** 2, 0);
    }
    remaining[pivot] = 0;
    return loadings;
  }
}

/** Scales a column, in place, to a sum of squares of 1, unless it is 0. */
export function normalise(column: Float64Array): Float64Array {
  const length = norm(column) || 1;
  for (let i = 0; i < column.length; i++) column[i] /= length;
  return column;
}
