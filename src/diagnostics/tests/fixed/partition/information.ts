import { type Matrix, tabulate } from "../../../../numeric/matrix.js";
import { multiplyRows } from "../../../../numeric/vector.js";
import { type Groups, sumByGroup } from "../groups.js";

/** A = L D L', by columns, each of which starts with its entry of D. */
interface Factor {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly entries: Float64Array;
}

/** A sparse matrix F with the same number of entries in every row. */
interface Loadings {
  /** The number of its columns. */
  readonly size: number;
  /** For each place in a row, every row's value and column. */
  readonly values: readonly Float64Array[];
  readonly columns: readonly Int32Array[];
}

/**
 * The information Ω = W - F A⁻¹ F' on the rows' offsets, the paper's V⁻¹. It
 * would be N × N, and is never formed. Without a factor, A is the identity.
 */
export class OffsetInformation {
  constructor(
    readonly weights: Float64Array,
    private readonly loadings: Loadings,
    private readonly factor?: Factor,
  ) {}

  /** Ω x */
  times(x: Float64Array): Float64Array {
    const { weights, loadings, factor } = this;
    const solved = this.project(x, 1);
    if (factor) solveTransposed(factor, solved);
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
    const lost = new Float64Array(count * count);
    for (let at = 0; at < projected.length; at += count) {
      for (let i = 0; i < count; i++) {
        const value = projected[at + i];
        if (value === 0) continue;
        for (let j = 0; j <= i; j++) {
          lost[i * count + j] += value * projected[at + j];
        }
      }
    }
    const own = sumByGroup(groups, multiplyRows(x, x), this.weights);
    return tabulate(count, count, (i, j) =>
      i === j
        ? own[i] - lost[i * count + i]
        : -lost[Math.max(i, j) * count + Math.min(i, j)],
    );
  }

  /** D^-½ L⁻¹ F'K, by rows. */
  private project(
    x: Float64Array,
    count: number,
    codes?: Int32Array,
  ): Float64Array {
    const { loadings, factor } = this;
    const projected = new Float64Array(loadings.size * count);
    loadings.values.forEach((values, place) => {
      const columns = loadings.columns[place];
      for (let row = 0; row < x.length; row++) {
        const at = codes ? columns[row] * count + codes[row] : columns[row];
        projected[at] += values[row] * x[row];
      }
    });
    if (factor) solveForward(factor, projected, count);
    return projected;
  }
}

/** B ← D^-½ L⁻¹ B, for B of `count` columns laid out by rows. */
function solveForward(
  { starts, rows, entries }: Factor,
  b: Float64Array,
  count: number,
): void {
  for (let j = 0; j + 1 < starts.length; j++) {
    const root = Math.sqrt(entries[starts[j]]);
    for (let k = 0; k < count; k++) {
      const value = b[j * count + k];
      if (value === 0) continue;
      for (let at = starts[j] + 1; at < starts[j + 1]; at++) {
        b[rows[at] * count + k] -= entries[at] * value;
      }
      b[j * count + k] = value / root;
    }
  }
}

/** b ← L'⁻¹ D^-½ b */
function solveTransposed(
  { starts, rows, entries }: Factor,
  b: Float64Array,
): void {
  for (let j = b.length - 1; j >= 0; j--) {
    b[j] /= Math.sqrt(entries[starts[j]]);
    for (let at = starts[j] + 1; at < starts[j + 1]; at++) {
      b[j] -= entries[at] * b[rows[at]];
    }
  }
}
