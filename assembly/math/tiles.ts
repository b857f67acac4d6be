// Products of matrices, four rows by four columns at a time. Such a tile stays
// in eight SIMD registers while the factors stream past it.
import { both, mulAdd } from "./lanes";
import { Vector } from "./vector";

export const TILE: i32 = 4;

export function roundUpToTile(count: i32): i32 {
  return (count + TILE - 1) & ~(TILE - 1);
}

class Tile {
  /**
   * Adds factor × Σₖ aₖ[i] bₖ[j] to out[j × outStride + i], for i and j below 4.
   * The `count` vectors aₖ lie `aStride` apart, and the bₖ `bStride` apart. The
   * elements of a bₖ lie `bStep` apart.
   */
  @inline static addProduct(
    factor: f64,
    a: Vector,
    aStride: i32,
    b: Vector,
    bStride: i32,
    bStep: i32,
    count: i32,
    out: Vector,
    outStride: i32,
  ): void {
    let low0 = both(0);
    let low1 = both(0);
    let low2 = both(0);
    let low3 = both(0);
    let high0 = both(0);
    let high1 = both(0);
    let high2 = both(0);
    let high3 = both(0);
    for (; count > 0; count--, a = a.from(aStride), b = b.from(bStride)) {
      const low = a.pair(0);
      const high = a.pair(2);
      let x = both(b[0]);
      low0 = mulAdd(low, x, low0);
      high0 = mulAdd(high, x, high0);
      x = both(b[bStep]);
      low1 = mulAdd(low, x, low1);
      high1 = mulAdd(high, x, high1);
      x = both(b[2 * bStep]);
      low2 = mulAdd(low, x, low2);
      high2 = mulAdd(high, x, high2);
      x = both(b[3 * bStep]);
      low3 = mulAdd(low, x, low3);
      high3 = mulAdd(high, x, high3);
    }
    out.addFour(both(factor), low0, high0);
    out.from(outStride).addFour(both(factor), low1, high1);
    out.from(2 * outStride).addFour(both(factor), low2, high2);
    out.from(3 * outStride).addFour(both(factor), low3, high3);
  }
}

/** `Tile.addProduct` for vectors bₖ whose elements are adjacent. */
export function addTileProduct(
  factor: f64,
  a: Vector,
  aStride: i32,
  b: Vector,
  bStride: i32,
  count: i32,
  out: Vector,
  outStride: i32,
): void {
  Tile.addProduct(factor, a, aStride, b, bStride, 1, count, out, outStride);
}

/** This many rows stay in the cache while all their tiles are multiplied. */
export const CACHED_ROWS: i32 = 64;

/** A matrix that is stored by rows, and padded with zeros to whole tiles. */
@final
export class RowMatrix {
  readonly width: i32;
  readonly values: Vector;

  constructor(
    public readonly rows: i32,
    public readonly columns: i32,
  ) {
    const width = roundUpToTile(columns);
    this.width = width;
    this.values = Vector.zeros(roundUpToTile(rows) * width);
  }

  @inline row(index: i32): Vector {
    return this.values.from(index * this.width);
  }

  clear(): void {
    this.values.fill(0, this.rows * this.width);
  }

  setColumn(column: i32, x: Vector): void {
    const out = this.values.from(column);
    const width = this.width;
    for (let i = 0, rows = this.rows; i < rows; i++) out[i * width] = x[i];
  }

  /** out = factor × this x */
  multiply(factor: f64, x: Vector, out: Vector): void {
    const width = this.width;
    for (let i = 0, row = this.values, rows = this.rows; i < rows; i++) {
      out[i] = factor * row.dotRow(x, width);
      row = row.from(width);
    }
  }

  /** this = A B, where B is square, and A may have further columns that are ignored. */
  setProduct(a: RowMatrix, b: RowMatrix): void {
    const width = this.width;
    for (let i = 0; i < this.rows; i += TILE) {
      const out = this.row(i);
      out.fill(0, TILE * width);
      for (let j = 0; j < b.rows; j += TILE) {
        Tile.addProduct(
          1,
          b.values.from(j),
          b.width,
          a.row(i),
          1,
          a.width,
          b.rows,
          out.from(j),
          width,
        );
      }
    }
  }

  /**
   * Adds factor × A'B, given `count` padded rows of each. A symmetric product
   * needs only the `lower` tiles.
   */
  addCrossProduct(
    factor: f64,
    a: Vector,
    b: Vector,
    count: i32,
    lower: bool,
  ): void {
    const aWidth = roundUpToTile(this.rows);
    const bWidth = this.width;
    for (let first = 0; first < count; first += CACHED_ROWS) {
      for (let i = 0; i < aWidth; i += TILE) {
        const end = lower ? i + TILE : bWidth;
        for (let j = 0; j < end; j += TILE) {
          addTileProduct(
            factor,
            b.from(first * bWidth + j),
            bWidth,
            a.from(first * aWidth + i),
            aWidth,
            min(CACHED_ROWS, count - first),
            this.row(i).from(j),
            bWidth,
          );
        }
      }
    }
  }
}
