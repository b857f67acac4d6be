import { Indices, Vector } from "../math/vector";
import { SparseFactor } from "./factor";

/** The sparse matrix Z Λ, which has `width` entries in every row. */
@final
export class Loadings {
  constructor(
    public readonly rows: i32,
    public readonly width: i32,
    /** Each entry's value and column: by place in the row, then by row. */
    public readonly values: Vector,
    private readonly columns: Indices,
    /** For each row and pair i ≥ j of its entries, their place in the factor. */
    private readonly places: Indices,
  ) {}

  @inline column(entry: i32, row: i32): i32 {
    return this.columns[entry * this.rows + row];
  }

  /** out += a Z Λ u */
  addProduct(a: f64, u: Vector, out: Vector): void {
    for (let entry = 0; entry < this.width; entry++) {
      const values = this.values.from(entry * this.rows);
      for (let row = 0; row < this.rows; row++) {
        out[row] += a * values[row] * u[this.column(entry, row)];
      }
    }
  }

  /** out += Λ'Z' r */
  addTransposedProduct(r: Vector, out: Vector): void {
    for (let entry = 0; entry < this.width; entry++) {
      const values = this.values.from(entry * this.rows);
      for (let row = 0; row < this.rows; row++) {
        out[this.column(entry, row)] += values[row] * r[row];
      }
    }
  }

  /** A = I - Λ'Z' diag(ℓ'') Z Λ */
  assemble(second: Vector, factor: SparseFactor): void {
    const rows = this.rows;
    const entries = factor.entries;
    factor.setIdentity();
    for (let row = 0, pair = 0; row < rows; row++) {
      for (let i = 0; i < this.width; i++) {
        const weighted = second[row] * this.values[i * rows + row];
        for (let j = 0; j <= i; j++, pair++) {
          entries[this.places[pair]] -= weighted * this.values[j * rows + row];
        }
      }
    }
  }

  /** Sets `out`, laid out like `values`, to Z Λ A⁻¹ on the pattern of Z. */
  multiplyInverse(factor: SparseFactor, out: Vector): void {
    const rows = this.rows;
    for (let row = 0, pair = 0; row < rows; row++) {
      for (let i = 0; i < this.width; i++) {
        const own = this.values[i * rows + row];
        let sum = 0.0;
        for (let j = 0; j < i; j++) {
          const entry = factor.inverse[this.places[pair++]];
          sum += entry * this.values[j * rows + row];
          out[j * rows + row] += entry * own;
        }
        out[i * rows + row] = sum + factor.inverse[this.places[pair++]] * own;
      }
    }
  }
}
