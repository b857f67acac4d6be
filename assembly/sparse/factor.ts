import { Indices, Vector } from "../math/vector";

/**
 * A = L D L' for a sparse symmetric matrix, in place, by columns. Each column
 * starts with its diagonal entry, and its pattern already includes the fill.
 *
 * Both sweeps rest on one fact: if column j has an entry in row k, the rest of
 * its pattern lies within that of column k. Where the two are equal, as in the
 * dense corner of a crossed design, the work is a plain vector operation.
 */
@final
export class SparseFactor {
  readonly entries: Vector;
  /** After `invert`, A⁻¹ on the same pattern. */
  readonly inverse: Vector;

  constructor(
    public readonly size: i32,
    private readonly starts: Indices,
    private readonly rows: Indices,
  ) {
    this.entries = Vector.zeros(starts[size]);
    this.inverse = Vector.zeros(starts[size]);
  }

  setIdentity(): void {
    this.entries.fill(0, this.starts[this.size]);
    for (let j = 0; j < this.size; j++) this.entries[this.starts[j]] = 1;
  }

  /** Returns log det A, or NaN if A is not positive definite. */
  factorise(): f64 {
    const entries = this.entries;
    let logDeterminant = 0.0;
    for (let j = 0; j < this.size; j++) {
      const start = this.starts[j];
      const end = this.starts[j + 1];
      const pivot = entries[start];
      if (!(pivot > 0)) return NaN;
      logDeterminant += Math.log(pivot);
      for (let at = start + 1; at < end; at++) {
        const multiplier = entries[at] / pivot;
        const k = this.rows[at];
        let target = this.starts[k];
        if (this.starts[k + 1] - target === end - at) {
          entries
            .from(target)
            .addScaled(-multiplier, entries.from(at), end - at);
        } else {
          for (let source = at; source < end; source++) {
            target = this.locate(k, this.rows[source], target);
            entries[target] -= multiplier * entries[source];
          }
        }
        entries[at] = multiplier;
      }
    }
    return logDeterminant;
  }

  /** x ← A⁻¹ x */
  solve(x: Vector): void {
    const entries = this.entries;
    for (let j = 0; j < this.size; j++) {
      for (let at = this.starts[j] + 1; at < this.starts[j + 1]; at++) {
        x[this.rows[at]] -= entries[at] * x[j];
      }
    }
    for (let j = this.size - 1; j >= 0; j--) {
      let value = x[j] / entries[this.starts[j]];
      for (let at = this.starts[j] + 1; at < this.starts[j + 1]; at++) {
        value -= entries[at] * x[this.rows[at]];
      }
      x[j] = value;
    }
  }

  /** Takahashi's recurrence: Zᵢⱼ = δᵢⱼ/Dⱼ - Σₖ Zᵢₖ Lₖⱼ over k > j. */
  invert(): void {
    const entries = this.entries;
    const inverse = this.inverse;
    for (let j = this.size - 1; j >= 0; j--) {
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

  /** Applies the column of Z named by entry `at`, and its mirror image. */
  @inline private subtractColumn(at: i32, end: i32): void {
    const entries = this.entries;
    const inverse = this.inverse;
    const k = this.rows[at];
    let source = this.starts[k];
    if (this.starts[k + 1] - source === end - at) {
      const column = inverse.from(source);
      inverse[at] -= column.dot(entries.from(at), end - at);
      inverse
        .from(at + 1)
        .addScaled(-entries[at], column.from(1), end - at - 1);
      return;
    }
    let sum = inverse[source] * entries[at];
    for (let target = at + 1; target < end; target++) {
      source = this.locate(k, this.rows[target], source);
      sum += inverse[source] * entries[target];
      inverse[target] -= inverse[source] * entries[at];
    }
    inverse[at] -= sum;
  }

  /** The place of a row in a column, at `from` or after it. */
  @inline private locate(column: i32, row: i32, from: i32): i32 {
    // Rows are distinct, so this many places at least come before the row's.
    let at = max(from, this.starts[column + 1] - (this.size - row));
    while (this.rows[at] < row) at++;
    return at;
  }
}
