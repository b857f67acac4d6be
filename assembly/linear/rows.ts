import { RowMatrix } from "../math/tiles";
import { Vector } from "../math/vector";

/** Rows of the matrix [Z X y]. */
@final
export class Rows {
  /** Z, by place in the row, then by row. */
  readonly effects: Vector;
  /** [X y] */
  readonly data: RowMatrix;

  constructor(
    public readonly count: i32,
    public readonly effectCount: i32,
    fixedCount: i32,
  ) {
    this.effects = Vector.zeros(effectCount * count);
    this.data = new RowMatrix(count, fixedCount + 1);
  }

  @inline z(place: i32): Vector {
    return this.effects.from(place * this.count);
  }

  /** The dot product of a row with a row of another matrix of the same shape. */
  @inline dot(row: i32, other: Rows, otherRow: i32): f64 {
    let sum = this.data.row(row).dot(other.data.row(otherRow), this.data.width);
    for (let place = 0; place < this.effectCount; place++) {
      sum += this.z(place)[row] * other.z(place)[otherRow];
    }
    return sum;
  }
}
