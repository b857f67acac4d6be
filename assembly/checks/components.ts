import { Indices, Vector } from "../math/vector";
import { Posterior } from "./posterior";

/**
 * The score for the variance of a random effect that the model lacks (Lin, 1997).
 * With S = c'ℓ' over the rows of a cell and Q its variance, it is Σ (S² - Q) / √(2 Σ Q²).
 */
@final
export class ComponentScore {
  /** b = L'W c for one cell. It is 0 between cells, as is `reached`. */
  private readonly loads: Vector;
  /** The effects on which A⁻¹b depends, from `top` on in the order of elimination. */
  private readonly path: Indices;
  private readonly reached: Indices;
  private top: i32 = 0;

  constructor(
    private readonly posterior: Posterior,
    private readonly cells: i32,
    /** The rows cell by cell, and where each cell starts among them. */
    private readonly order: Indices,
    private readonly starts: Indices,
  ) {
    const size = posterior.factor.size;
    this.loads = Vector.zeros(size);
    this.path = Indices.zeros(size);
    this.reached = Indices.zeros(size);
  }

  /** Without `studentised` it is just Σ S². */
  compute(column: Vector, target: i32, studentised: bool): f64 {
    const rows = this.posterior.rows;
    const working = rows.workingColumn(column, target);
    const first = rows.first;
    const order = this.order;
    let score = 0.0;
    let variance = 0.0;
    for (let cell = 0; cell < this.cells; cell++) {
      const start = this.starts[cell];
      const end = this.starts[cell + 1];
      let sum = 0.0;
      for (let at = start; at < end; at++) {
        sum += working[order[at]] * first[order[at]];
      }
      const expected = studentised ? this.variance(working, start, end) : 0;
      score += sum * sum - expected;
      variance += 2 * expected * expected;
    }
    return studentised ? score / Math.sqrt(variance) : score;
  }

  /** Q = c'W c - b'A⁻¹b, by a sparse forward solve. */
  private variance(column: Vector, start: i32, end: i32): f64 {
    const rows = this.posterior.rows;
    const loadings = rows.loadings;
    const factor = this.posterior.factor;
    const loads = this.loads;
    let variance = 0.0;
    this.top = factor.size;
    for (let at = start; at < end; at++) {
      const row = this.order[at];
      const weighted = -rows.second[row] * column[row];
      variance += weighted * column[row];
      for (let place = 0; place < loadings.width; place++) {
        const j = loadings.column(place, row);
        loads[j] += weighted * loadings.values[place * rows.count + row];
        if (!this.reached[j]) this.addAncestors(j);
      }
    }
    for (let k = this.top; k < factor.size; k++) {
      const j = this.path[k];
      const load = loads[j];
      loads[j] = 0;
      this.reached[j] = 0;
      variance -= (load * load) / factor.entries[factor.starts[j]];
      for (let at = factor.starts[j] + 1; at < factor.starts[j + 1]; at++) {
        loads[factor.rows[at]] -= factor.entries[at] * load;
      }
    }
    return variance;
  }

  /** In the elimination tree, a column's parent is the row of its first entry below the diagonal. */
  private addAncestors(column: i32): void {
    const factor = this.posterior.factor;
    let length = 0;
    for (let j = column; !this.reached[j];) {
      this.reached[j] = 1;
      this.path[length++] = j;
      const below = factor.starts[j] + 1;
      if (below < factor.starts[j + 1]) j = factor.rows[below];
    }
    this.top -= length;
    for (let k = length - 1; k >= 0; k--) {
      this.path[this.top + k] = this.path[k];
    }
  }
}
