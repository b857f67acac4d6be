import { both, mul, sub } from "../math/lanes";
import { RowMatrix, TILE } from "../math/tiles";
import { Indices, Vector } from "../math/vector";
import { DenseCorner } from "./corner";

/**
 * A = L D L' for a sparse symmetric matrix, in place, by columns. Each column
 * starts with its diagonal entry, and its pattern already includes the fill.
 *
 * The last columns are full, and form a dense corner. The others rest on one
 * fact: if column j has an entry in row k, the rest of its pattern lies within
 * that of column k. Where the two are equal, the work is a vector operation.
 */
@final
export class SparseFactor {
  readonly entries: Vector;
  /** After `invert`, A⁻¹ on the same pattern. */
  readonly inverse: Vector;
  /** The first column of the corner. */
  private readonly firstFull: i32;
  private readonly corner: DenseCorner;

  constructor(
    public readonly size: i32,
    public readonly starts: Indices,
    public readonly rows: Indices,
  ) {
    let full = 0;
    while (
      full < size &&
      starts[size - full] - starts[size - full - 1] > full
    ) {
      full++;
    }
    this.entries = Vector.zeros(starts[size]);
    this.inverse = Vector.zeros(starts[size]);
    this.firstFull = size - full;
    this.corner = new DenseCorner(full);
  }

  setIdentity(): void {
    this.entries.fill(0, this.starts[this.size]);
    for (let j = 0; j < this.size; j++) this.entries[this.starts[j]] = 1;
  }

  /** Returns log det A, or NaN if A is not positive definite. */
  factorise(): f64 {
    for (let j = 0; j < this.firstFull; j++) {
      if (!(this.entries[this.starts[j]] > 0)) return NaN;
      this.eliminate(this.starts[j], this.starts[j + 1]);
    }
    const corner = this.entries.from(this.starts[this.firstFull]);
    return this.corner.factorise(corner) ? this.logDeterminant() : NaN;
  }

  /** x ← A⁻¹ x */
  solve(x: Vector): void {
    const entries = this.entries;
    const starts = this.starts;
    const rows = this.rows;
    for (let j = 0; j < this.size; j++) {
      const known = x[j];
      for (let at = starts[j] + 1, end = starts[j + 1]; at < end; at++) {
        x[rows[at]] -= entries[at] * known;
      }
    }
    for (let j = this.size - 1; j >= 0; j--) {
      let value = x[j] / entries[starts[j]];
      for (let at = starts[j] + 1, end = starts[j + 1]; at < end; at++) {
        value -= entries[at] * x[rows[at]];
      }
      x[j] = value;
    }
  }

  /** X ← A⁻¹ X */
  solveMatrix(x: RowMatrix): void {
    const entries = this.entries;
    const starts = this.starts;
    const rows = this.rows;
    const values = x.values;
    const width = x.width;
    const size = this.size;
    for (let j = 0; j < size; j++) {
      const known = values.from(j * width);
      for (let at = starts[j] + 1, end = starts[j + 1]; at < end; at++) {
        values.from(rows[at] * width).addRow(-entries[at], known, width);
      }
    }
    for (let j = size - 1; j >= 0; j--) {
      const start = starts[j];
      const end = starts[j + 1];
      const reciprocal = both(1 / entries[start]);
      for (let k = 0; k < width; k += TILE) {
        const unknown = values.from(j * width + k);
        let low = mul(reciprocal, unknown.pair(0));
        let high = mul(reciprocal, unknown.pair(2));
        for (let at = start + 1; at < end; at++) {
          const known = values.from(rows[at] * width + k);
          const entry = both(entries[at]);
          low = sub(low, mul(entry, known.pair(0)));
          high = sub(high, mul(entry, known.pair(2)));
        }
        unknown.setPair(0, low);
        unknown.setPair(2, high);
      }
    }
  }

  /** Takahashi's recurrence: Zᵢⱼ = δᵢⱼ/Dⱼ - Σₖ Zᵢₖ Lₖⱼ over k > j. */
  invert(): void {
    const entries = this.entries;
    const inverse = this.inverse;
    this.corner.invert(inverse.from(this.starts[this.firstFull]));
    for (let j = this.firstFull - 1; j >= 0; j--) {
      const start = this.starts[j];
      const end = this.starts[j + 1];
      const below = end - start - 1;
      inverse.from(start + 1).fill(0, below);
      for (let at = start + 1; at < end; at++) this.subtractColumn(at, end);
      inverse[start] =
        1 / entries[start] -
        entries.from(start + 1).dot(inverse.from(start + 1), below);
    }
  }

  /** Subtracts a column's outer product from the later ones, and divides it by its pivot. */
  @inline private eliminate(start: i32, end: i32): void {
    const entries = this.entries;
    const rows = this.rows;
    const reciprocal = 1 / entries[start];
    for (let at = start + 1; at < end; at++) {
      const multiplier = entries[at] * reciprocal;
      const k = rows[at];
      let target = this.starts[k];
      if (this.starts[k + 1] - target === end - at) {
        entries.from(target).addScaled(-multiplier, entries.from(at), end - at);
      } else if (k >= this.firstFull) {
        const column = entries.from(target - k);
        for (let source = at; source < end; source++) {
          column[rows[source]] -= multiplier * entries[source];
        }
      } else {
        for (let source = at; source < end; source++) {
          while (rows[target] < rows[source]) target++;
          entries[target] -= multiplier * entries[source];
        }
      }
      entries[at] = multiplier;
    }
  }

  /** Applies the column of Z named by entry `at`, and its mirror image. */
  @inline private subtractColumn(at: i32, end: i32): void {
    const entries = this.entries;
    const inverse = this.inverse;
    const rows = this.rows;
    const k = rows[at];
    const diagonal = this.starts[k];
    const multiplier = entries[at];
    if (this.starts[k + 1] - diagonal === end - at) {
      const column = inverse.from(diagonal);
      inverse[at] -= column.dot(entries.from(at), end - at);
      inverse.from(at + 1).addScaled(-multiplier, column.from(1), end - at - 1);
      return;
    }
    const full = k >= this.firstFull;
    let sum = inverse[diagonal] * multiplier;
    for (let target = at + 1, source = diagonal; target < end; target++) {
      if (full) source = diagonal + rows[target] - k;
      else while (rows[source] < rows[target]) source++;
      sum += inverse[source] * entries[target];
      inverse[target] -= inverse[source] * multiplier;
    }
    inverse[at] -= sum;
  }

  /** The pivots are multiplied for as long as is safe, which saves most logarithms. */
  private logDeterminant(): f64 {
    let sum = 0.0;
    let product = 1.0;
    for (let j = 0; j < this.size; j++) {
      product *= this.entries[this.starts[j]];
      if (product > 1e-100 && product < 1e100) continue;
      sum += Math.log(product);
      product = 1;
    }
    return sum + Math.log(product);
  }
}
