import type { SparseSolver } from "../../../../../bindings/sparse-kernel.js";
import { type Matrix, tabulate } from "../../../../numeric/matrix.js";
import { multiplyRows } from "../../../../numeric/vector.js";
import { type Groups, sumByGroup } from "../groups.js";

/** A sparse matrix F with the same number of entries in every row. */
interface Loadings {
  /** The number of its columns. */
  readonly size: number;
  /**
   * For each position within a row, the value and the column index in every
   * row.
   */
  readonly values: readonly Float64Array[];
  readonly columns: readonly Int32Array[];
}

/**
 * The information Ω = W - F A⁻¹ F' on the rows' offsets, the paper's V⁻¹. It
 * would be N × N, and is never formed. Without a solver, A is the identity.
 */
export class OffsetInformation {
  constructor(
    readonly weights: Float64Array,
    private readonly loadings: Loadings,
    private readonly solve: SparseSolver = (b) => b,
  ) {}

  /** Ω x */
  times(x: Float64Array): Float64Array {
    const { weights, loadings } = this;
    const solved = this.solve(this.project(x, 1), 1);
    const product = new Float64Array(x.length);
    for (let row = 0; row < x.length; row++) {
      product[row] = weights[row] * x[row];
    }
    loadings.values.forEach((values, place) => {
      const columns = loadings.columns[place];
      for (let row = 0; row < x.length; row++) {
        product[row] -= values[row] * solved[columns[row]];
      }
    });
    return product;
  }

  /** K'ΩK, where column g of K is x in the rows of group g and 0 elsewhere. */
  between(groups: Groups, x: Float64Array): Matrix {
    const { count } = groups;
    const projected = this.project(x, count, groups.codes);
    const solved = this.solve(projected, count);
    const correction = new Float64Array(count * count);
    for (let at = 0; at < projected.length; at += count) {
      for (let i = 0; i < count; i++) {
        const value = projected[at + i];
        if (value === 0) continue;
        for (let j = 0; j <= i; j++) {
          correction[i * count + j] += value * solved[at + j];
        }
      }
    }
    const diagonal = sumByGroup(groups, multiplyRows(x, x), this.weights);
    return tabulate(count, count, (i, j) =>
      i === j
        ? diagonal[i] - correction[i * count + i]
        : -correction[Math.max(i, j) * count + Math.min(i, j)],
    );
  }

  /** F'K, by rows. */
  private project(
    x: Float64Array,
    count: number,
    codes?: Int32Array,
  ): Float64Array {
    const { loadings } = this;
    const projected = new Float64Array(loadings.size * count);
    loadings.values.forEach((values, place) => {
      const columns = loadings.columns[place];
      for (let row = 0; row < x.length; row++) {
        const at = codes ? columns[row] * count + codes[row] : columns[row];
        projected[at] += values[row] * x[row];
      }
    });

    return projected;
  }
}
