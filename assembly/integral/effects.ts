import { NodeMatrix } from "../math/block";
import { Indices, Vector } from "../math/vector";

/** The number of products uᵢuⱼ with i ≥ j, when u is extended by a final 1. */
export function pairCount(dimension: i32): i32 {
  return ((dimension + 1) * (dimension + 2)) / 2;
}

/**
 * The position of uᵢuⱼ among those products: the lower triangle, row by row.
 */
export function pairIndex(i: i32, j: i32): i32 {
  const high = max(i, j);
  return (high * (high + 1)) / 2 + min(i, j);
}

/**
 * The map b = Λ u + μ from standard normal u to the random effects.
 *
 * Its parameters are the listed entries of the matrix [Λ μ]. Because u is
 * extended by a final 1, μ needs no special case: the derivative of b in an
 * entry is always some uⱼ.
 */
@final
export class Effects {
  /** Λ, Λ' and μ. */
  readonly factor: Vector;
  readonly transposed: Vector;
  readonly shift: Vector;

  constructor(
    public readonly dimension: i32,
    public readonly entryCount: i32,
    public readonly entryRows: Indices,
    public readonly entryColumns: Indices,
  ) {
    this.factor = Vector.zeros(dimension * dimension);
    this.transposed = Vector.zeros(dimension * dimension);
    this.shift = Vector.zeros(dimension);
  }

  setEntries(entries: Vector, scale: f64): void {
    const dimension = this.dimension;
    for (let entry = 0; entry < this.entryCount; entry++) {
      const row = this.entryRows[entry];
      const column = this.entryColumns[entry];
      const value = scale * entries[entry];
      if (column === dimension) this.shift[row] = value;
      else {
        this.factor[row * dimension + column] = value;
        this.transposed[column * dimension + row] = value;
      }
    }
  }

  mapPoint(u: Vector, b: Vector): void {
    const dimension = this.dimension;
    for (let i = 0; i < dimension; i++) {
      b[i] = this.shift[i] + this.factor.from(i * dimension).dot(u, dimension);
    }
  }

  mapNodes(u: NodeMatrix, b: NodeMatrix, count: i32): void {
    mapAffine(this.factor, this.shift, u, b, this.dimension, count);
  }
}

/** Sets to = matrix × from + shift at each node. */
export function mapAffine(
  matrix: Vector,
  shift: Vector,
  from: NodeMatrix,
  to: NodeMatrix,
  dimension: i32,
  count: i32,
): void {
  for (let i = 0; i < dimension; i++) {
    to[i].fill(shift[i], count);
    for (let j = 0; j < dimension; j++) {
      const entry = matrix[i * dimension + j];
      if (entry !== 0) to[i].addScaled(entry, from[j], count);
    }
  }
}
