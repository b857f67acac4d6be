import { addTileProduct, roundUpToTile, TILE } from "../math/tiles";
import { Vector } from "../math/vector";

/**
 * The dense lower right corner of a sparse factor, where crossed factors meet.
 *
 * It is stored in strips of four rows, column after column, so that a product
 * of two strips reads both in order. The Cholesky factor C, the inverse U of its
 * transpose and the inverse U U' of the matrix each take n³/3 operations, nearly
 * all of them in such products.
 *
 * Its input and output are lower triangles, packed by columns.
 */
@final
export class DenseCorner {
  /** The size in whole tiles. The identity fills what the matrix does not. */
  private readonly padded: i32;
  /** Each strip holds its rows of C, and then those of U. */
  private readonly strips: Vector;
  private readonly tile: Vector = Vector.zeros(TILE * TILE);

  constructor(private readonly size: i32) {
    const padded = roundUpToTile(size);
    this.padded = padded;
    this.strips = Vector.zeros(padded * (padded + TILE));
  }

  /** Replaces A by L and D of A = L D L'. Returns false if A is not positive definite. */
  factorise(packed: Vector): bool {
    const size = this.size;
    this.load(packed);
    for (let i = 0; i < this.padded; i += TILE) {
      for (let j = 0; j <= i; j += TILE) {
        const tile = this.lower(i, j);
        addStripProduct(-1, this.lower(i, 0), this.lower(j, 0), j, tile);
        if (j < i) divideTile(tile, this.lower(j, j));
        else if (!factoriseTile(tile)) return false;
      }
    }
    for (let j = 0, at = 0; j < size; j++) {
      const root = this.lower(j, j)[0];
      const reciprocal = 1 / root;
      packed[at++] = root * root;
      for (let i = j + 1; i < size; i++) {
        packed[at++] = this.lower(i, j)[0] * reciprocal;
      }
    }
    return true;
  }

  /** Sets `packed` to A⁻¹, after `factorise`. */
  invert(packed: Vector): void {
    const size = this.size;
    this.setUpper();
    for (let i = 0; i < size; i += TILE) {
      for (let j = 0; j <= i; j += TILE) {
        const tile = this.tile;
        tile.fill(0, TILE * TILE);
        addStripProduct(1, this.upper(i, i), this.upper(j, i), size - i, tile);
        for (let k = j; k < min(j + TILE, size); k++) {
          const column = packed.from(k * size - (k * (k + 1)) / 2);
          for (let row = max(i, k); row < min(i + TILE, size); row++) {
            column[row] = tile[(k - j) * TILE + row - i];
          }
        }
      }
    }
  }

  private load(packed: Vector): void {
    for (let j = 0, at = 0; j < this.padded; j++) {
      for (let i = j; i < this.padded; i++) {
        this.lower(i, j)[0] = i < this.size ? packed[at++] : f64(i === j);
      }
    }
  }

  /** Solves U C' = I, from left to right in each strip. */
  private setUpper(): void {
    for (let i = 0; i < this.padded; i += TILE) {
      const strip = this.upper(i, i);
      strip.fill(0, (this.padded - i) * TILE);
      for (let k = 0; k < TILE; k++) strip[k * TILE + k] = 1;
      for (let j = i; j < this.padded; j += TILE) {
        const tile = this.upper(i, j);
        addStripProduct(-1, strip, this.lower(j, i), j - i, tile);
        divideTile(tile, this.lower(j, j));
      }
    }
  }

  @inline private lower(row: i32, column: i32): Vector {
    const inStrip = row & (TILE - 1);
    const strip = (row - inStrip) * (this.padded + TILE);
    return this.strips.from(strip + column * TILE + inStrip);
  }

  @inline private upper(row: i32, column: i32): Vector {
    return this.lower(row, column + TILE);
  }
}

/** tile += factor × A B', for `count` columns of two strips. */
function addStripProduct(
  factor: f64,
  a: Vector,
  b: Vector,
  count: i32,
  tile: Vector,
): void {
  addTileProduct(factor, a, TILE, b, TILE, count, tile, TILE);
}

/** Cholesky's factorisation of a diagonal tile. It reads only the lower triangle. */
function factoriseTile(tile: Vector): bool {
  for (let j = 0; j < TILE; j++) {
    const column = tile.from(j * TILE);
    for (let k = 0; k < j; k++) {
      column.addRow(-tile[k * TILE + j], tile.from(k * TILE), TILE);
    }
    if (!(column[j] > 0 && column[j] < Infinity)) return false;
    column.setScaled(1 / Math.sqrt(column[j]), column, TILE);
    column.fill(0, j);
  }
  return true;
}

/** tile ← tile C'⁻¹, for a diagonal tile C of the factor. */
function divideTile(tile: Vector, diagonal: Vector): void {
  for (let j = 0; j < TILE; j++) {
    const column = tile.from(j * TILE);
    for (let k = 0; k < j; k++) {
      column.addRow(-diagonal[k * TILE + j], tile.from(k * TILE), TILE);
    }
    column.setScaled(1 / diagonal[j * TILE + j], column, TILE);
  }
}
