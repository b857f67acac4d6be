import { BLOCK, NodeMatrix } from "../math/block";
import { add, both, mul, mulAdd } from "../math/lanes";
import { Vector } from "../math/vector";
import { Density } from "./density";

/**
 * Rows are added this many at a time, so that a score is loaded and stored once
 * for all of them.
 */
const BATCH: i32 = 4;

/**
 * Turns each row's ℓ' at the nodes into the scores of the columns of X and Z. A
 * score is computed as x₁ Σ ℓ'ⱼ + Σ (xⱼ - x₁) ℓ'ⱼ, so a column that is constant
 * within the cluster needs no work per row.
 */
@final
export class ColumnScores {
  private readonly slopes: NodeMatrix = NodeMatrix.zeros(BATCH);
  private readonly total: Vector = Vector.zeros(BLOCK);
  private count: i32 = 0;
  /** `slopes` holds ℓ' for `pending` rows of the design, starting at `row`. */
  private row: i32 = 0;
  private pending: i32 = 0;

  constructor(private readonly density: Density) {}

  /** Clears all the density's scores, at an even number of nodes. */
  begin(count: i32): void {
    const density = this.density;
    this.count = count;
    this.row = density.firstRow;
    density.scores.clear(density.parameterCount + density.dimension, count);
    this.total.fill(0, count);
  }

  /** Returns the vector in which the caller must write the next row's ℓ'. */
  @inline nextRow(): Vector {
    if (this.pending === BATCH) this.addBatch();
    return this.slopes[this.pending++];
  }

  finish(): void {
    this.addBatch();
    for (let i = 0; i < this.columnCount; i++) {
      const start = this.column(i)[this.density.firstRow];
      this.score(i).addScaled(start, this.total, this.count);
    }
  }

  private addBatch(): void {
    const slopes = this.slopes;
    const total = this.total;
    const count = this.count;
    for (let j = this.pending; j < BATCH; j++) slopes[j].fill(0, count);
    for (let k = 0; k < count; k += 2) {
      const firstTwo = add(slopes[0].pair(k), slopes[1].pair(k));
      const lastTwo = add(slopes[2].pair(k), slopes[3].pair(k));
      total.addPair(k, add(firstTwo, lastTwo));
    }
    for (let i = 0; i < this.columnCount; i++) {
      this.addChanges(this.column(i), this.score(i));
    }
    this.row += this.pending;
    this.pending = 0;
  }

  @inline private addChanges(column: Vector, score: Vector): void {
    const slopes = this.slopes;
    const count = this.count;
    const start = column[this.density.firstRow];
    const x = column.from(this.row);
    const last = this.pending - 1;
    const a = x[0] - start;
    const b = x[min(1, last)] - start;
    const c = x[min(2, last)] - start;
    const d = x[last] - start;
    if (abs(a) + abs(b) + abs(c) + abs(d) === 0) return;
    for (let k = 0; k < count; k += 2) {
      let firstTwo = mul(both(a), slopes[0].pair(k));
      let lastTwo = mul(both(c), slopes[2].pair(k));
      firstTwo = mulAdd(both(b), slopes[1].pair(k), firstTwo);
      lastTwo = mulAdd(both(d), slopes[3].pair(k), lastTwo);
      score.addPair(k, add(firstTwo, lastTwo));
    }
  }

  @inline private get columnCount(): i32 {
    return this.density.design.fixedCount + this.density.dimension;
  }

  /** Column i of [X Z]. `score` returns the score of the same column. */
  @inline private column(i: i32): Vector {
    const design = this.density.design;
    const effect = i - design.fixedCount;
    return effect < 0 ? design.x(i) : design.z(effect);
  }

  @inline private score(i: i32): Vector {
    const density = this.density;
    const effect = i - density.design.fixedCount;
    return density.scores[effect < 0 ? i : density.parameterCount + effect];
  }
}
