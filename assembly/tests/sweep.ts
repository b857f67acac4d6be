import { Vector } from "../math/vector";

/**
 * A pivoted Cholesky factor of a matrix of cross-products, built only as far as
 * it is needed. Each step regresses every variable on the pivot.
 */
export abstract class Sweep {
  /** Each variable's residual sum of squares after the steps so far. */
  readonly remaining: Vector;
  /** A row for each step, with every variable's loading. */
  readonly loadings: Vector;
  steps: i32 = 0;

  constructor(protected readonly size: i32) {
    this.remaining = Vector.zeros(size);
    this.loadings = Vector.zeros(size * size);
  }

  protected abstract product(i: i32, j: i32): f64;

  restart(): void {
    this.steps = 0;
    for (let i = 0; i < this.size; i++) this.remaining[i] = this.product(i, i);
  }

  /**
   * Pivots on up to `most` of the variables from `start` to `end`, the largest
   * first, while one has more than `floor` remaining. Returns their number.
   */
  absorb(start: i32, end: i32, floor: f64, most: i32): i32 {
    const remaining = this.remaining;
    for (let taken = 0; taken < most; taken++) {
      let pivot = start;
      for (let i = start; i < end; i++) {
        if (remaining[i] > remaining[pivot]) pivot = i;
      }
      if (!(pivot < end && remaining[pivot] > floor)) return taken;
      this.step(pivot);
    }
    return most;
  }

  private step(pivot: i32): void {
    const size = this.size;
    const remaining = this.remaining;
    const loading = this.loadings.from(this.steps * size);
    for (let i = 0; i < size; i++) {
      loading[i] = remaining[i] === 0 ? 0 : this.product(i, pivot);
    }
    for (let step = 0; step < this.steps; step++) {
      const earlier = this.loadings.from(step * size);
      loading.addScaled(-earlier[pivot], earlier, size);
    }
    const scale = 1 / Math.sqrt(remaining[pivot]);
    for (let i = 0; i < size; i++) {
      loading[i] = remaining[i] === 0 ? 0 : scale * loading[i];
      remaining[i] = max(remaining[i] - loading[i] * loading[i], 0);
    }
    remaining[pivot] = 0;
    this.steps++;
  }
}

/** The variables are columns, whose products are computed as they are needed. */
@final
export class ColumnSweep extends Sweep {
  constructor(
    private readonly columns: Vector,
    private readonly length: i32,
    size: i32,
  ) {
    super(size);
  }

  /** Scales each of the first `count` columns to a sum of squares of 1, unless it is 0. */
  normalise(count: i32): void {
    for (let i = 0; i < count; i++) {
      const column = this.columns.from(i * this.length);
      const norm = Math.sqrt(this.product(i, i));
      if (norm > 0) column.setScaled(1 / norm, column, this.length);
    }
  }

  protected product(i: i32, j: i32): f64 {
    const length = this.length;
    return this.columns
      .from(i * length)
      .dot(this.columns.from(j * length), length);
  }
}

/** The products are given, as the lower triangle of a square matrix. */
@final
export class MatrixSweep extends Sweep {
  constructor(
    private readonly matrix: Vector,
    size: i32,
  ) {
    super(size);
  }

  protected product(i: i32, j: i32): f64 {
    return this.matrix[max(i, j) * this.size + min(i, j)];
  }
}
