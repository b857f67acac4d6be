import { Effects } from "../integral/effects";
import { Indices, Vector } from "../math/vector";
import { SparseFactor } from "./factor";

/**
 * The sparse matrix Z Λ, which has `width` entries in every row. They, and
 * whatever else has the pattern of Z, are stored by place in the row, then by row.
 */
@final
export class Loadings {
  readonly width: i32;
  readonly values: Vector;

  constructor(
    public readonly rows: i32,
    /** The entries of Λ that are parameters. */
    public readonly effects: Effects,
    public readonly columns: Indices,
    /** For each row and pair i ≥ j of its entries, their place in the factor. */
    private readonly places: Indices,
  ) {
    this.width = effects.dimension;
    this.values = Vector.zeros(effects.dimension * rows);
  }

  @inline column(place: i32, row: i32): i32 {
    return this.columns[place * this.rows + row];
  }

  @inline value(place: i32, row: i32): f64 {
    return this.values[place * this.rows + row];
  }

  /** A matrix whose `count` rows have the patterns of the rows `sources` of this one. */
  select(sources: Indices, count: i32): Loadings {
    const width = this.width;
    const pairs = (width * (width + 1)) / 2;
    const columns = Indices.zeros(width * count);
    const places = Indices.zeros(pairs * count);
    for (let row = 0; row < count; row++) {
      for (let place = 0; place < width; place++) {
        columns[place * count + row] = this.column(place, sources[row]);
      }
      for (let pair = 0; pair < pairs; pair++) {
        places[row * pairs + pair] = this.places[sources[row] * pairs + pair];
      }
    }
    return new Loadings(count, this.effects, columns, places);
  }

  /** Multiplies Z by the Λ that has these entries. */
  setValues(z: Vector, entries: Vector): void {
    const effects = this.effects;
    const rows = this.rows;
    this.values.fill(0, this.width * rows);
    for (let entry = 0; entry < effects.entryCount; entry++) {
      this.values
        .from(effects.entryColumns[entry] * rows)
        .addScaled(
          entries[entry],
          z.from(effects.entryRows[entry] * rows),
          rows,
        );
    }
  }

  /** The chain rule for `setValues`, from the entries of Z Λ to those of Λ. */
  getEntryGradient(z: Vector, byLoading: Vector, gradient: Vector): void {
    const effects = this.effects;
    const rows = this.rows;
    for (let entry = 0; entry < effects.entryCount; entry++) {
      gradient[entry] = byLoading
        .from(effects.entryColumns[entry] * rows)
        .dot(z.from(effects.entryRows[entry] * rows), rows);
    }
  }

  /** Sets `out` to the dot product of each row with the same row of `other`. */
  getRowProducts(other: Vector, out: Vector): void {
    const rows = this.rows;
    out.fill(0, rows);
    for (let at = 0; at < this.width * rows; at += rows) {
      out.addProduct(other.from(at), this.values.from(at), rows);
    }
  }

  /** out += a Z Λ u */
  addProduct(a: f64, u: Vector, out: Vector): void {
    const rows = this.rows;
    const values = this.values;
    const columns = this.columns;
    for (let first = 0; first < this.width * rows; first += rows) {
      for (let row = 0; row < rows; row++) {
        out[row] += a * values[first + row] * u[columns[first + row]];
      }
    }
  }

  /** out += M' r, where M is Z Λ or any other `values` on its pattern. */
  addTransposedProduct(
    r: Vector,
    out: Vector,
    values: Vector = this.values,
  ): void {
    const rows = this.rows;
    const columns = this.columns;
    const end = this.width * rows;
    for (let row = 0; row < rows; row++) {
      for (let at = row; at < end; at += rows) {
        out[columns[at]] += values[at] * r[row];
      }
    }
  }

  /** A = I - Λ'Z' diag(ℓ'') Z Λ */
  assemble(second: Vector, factor: SparseFactor): void {
    const rows = this.rows;
    const values = this.values;
    const places = this.places;
    const entries = factor.entries;
    const end = this.width * rows;
    factor.setIdentity();
    for (let row = 0, pair = 0; row < rows; row++) {
      for (let i = row; i < end; i += rows) {
        const weighted = second[row] * values[i];
        for (let j = row; j <= i; j += rows, pair++) {
          entries[places[pair]] -= weighted * values[j];
        }
      }
    }
  }

  /** Sets `out` to Z Λ A⁻¹ on the pattern of Z. */
  multiplyInverse(factor: SparseFactor, out: Vector): void {
    const rows = this.rows;
    const values = this.values;
    const places = this.places;
    const inverse = factor.inverse;
    const end = this.width * rows;
    for (let row = 0, pair = 0; row < rows; row++) {
      for (let i = row; i < end; i += rows) {
        const own = values[i];
        let sum = 0.0;
        for (let j = row; j < i; j += rows) {
          const entry = inverse[places[pair++]];
          sum += entry * values[j];
          out[j] += entry * own;
        }
        out[i] = sum + inverse[places[pair++]] * own;
      }
    }
  }
}
