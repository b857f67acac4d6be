import { Design } from "../densities/design";
import { BLOCK, NodeMatrix } from "../math/block";
import { Vector } from "../math/vector";
import { runRows } from "../nonlinear/means";
import { Program } from "../nonlinear/program";

/**
 * Computes the probabilities of all 2ⁿ binary response patterns of a cluster.
 * The two halves of the rows are enumerated separately, by a forward and a
 * backward recursion. A pattern's probability is the dot product of its two
 * halves over the nodes.
 */
class Patterns {
  /** The number of rows in the first half. */
  private split: i32;
  /**
   * Matrices with `width` columns, one per node. `success` has a row for each
   * row of the design; the others have one for each pattern of their half.
   */
  private success: Vector;
  private forward: Vector;
  private backward: Vector;
  private scratch: Vector;
  private block: NodeMatrix;

  constructor(
    private program: Program,
    private design: Design,
    private width: i32,
    private transition: Vector,
  ) {
    const split = design.rows >> 1;
    this.split = split;
    this.success = Vector.zeros(design.rows * width);
    this.forward = Vector.zeros(width << split);
    this.backward = Vector.zeros(width << (design.rows - split));
    this.scratch = Vector.zeros(width);
    this.block = NodeMatrix.zeros(design.effectCount);
  }

  /** Computes each row's probability of success at `width` nodes. */
  evaluate(nodes: Vector, stride: i32): void {
    const design = this.design;
    const width = this.width;
    for (let start = 0; start < width; start += BLOCK) {
      const count = min(BLOCK, width - start);
      for (let i = 0; i < design.effectCount; i++) {
        this.block[i].copy(nodes.from(i * stride + start), count);
      }
      for (let row = 0; row < design.rows; row++) {
        const means = runRows(
          this.program,
          design,
          design.offsets,
          row,
          1,
          this.block,
          count,
        );
        this.success.from(row * width + start).copy(means, count);
      }
    }
  }

  /**
   * Adds the weighted probabilities. A pattern's index has the outcome of the
   * first row as its lowest bit.
   */
  addTo(probabilities: Vector, weights: Vector): void {
    const width = this.width;
    const split = this.split;
    this.runForward(weights);
    this.runBackward();
    for (
      let secondHalf = 0;
      secondHalf < 1 << (this.design.rows - split);
      secondHalf++
    ) {
      const ending = this.backward.from(secondHalf * width);
      const out = probabilities.from(secondHalf << split);
      for (let firstHalf = 0; firstHalf < 1 << split; firstHalf++) {
        out[firstHalf] += this.forward
          .from(firstHalf * width)
          .dot(ending, width);
      }
    }
  }

  /** P(first half, node at the first row of the second half) */
  private runForward(weights: Vector): void {
    const width = this.width;
    this.forward.copy(weights, width);
    for (let row = 0; row < this.split; row++) {
      for (let pattern = 0; pattern < 1 << row; pattern++) {
        const failed = this.forward.from(pattern * width);
        const succeeded = failed.from(width << row);
        this.branch(failed, row, failed, succeeded);
        this.stepForward(failed);
        this.stepForward(succeeded);
      }
    }
  }

  /** P(second half | node at its first row) */
  private runBackward(): void {
    const width = this.width;
    const last = this.design.rows - 1;
    this.backward.fill(1, width);
    for (let row = last; row >= this.split; row--) {
      for (let pattern = (1 << (last - row)) - 1; pattern >= 0; pattern--) {
        const rest = this.backward.from(pattern * width);
        if (row < last) this.stepBackward(rest);
        const failed = this.backward.from(2 * pattern * width);
        this.branch(rest, row, failed, failed.from(width));
      }
    }
  }

  /**
   * Splits the probabilities in `whole` by the outcome of a row. `failed` may
   * be the same vector as `whole`.
   */
  private branch(
    whole: Vector,
    row: i32,
    failed: Vector,
    succeeded: Vector,
  ): void {
    const success = this.success.from(row * this.width);
    for (let k = 0; k < this.width; k++) {
      succeeded[k] = whole[k] * success[k];
      failed[k] = whole[k] * (1 - success[k]);
    }
  }

  private stepForward(mass: Vector): void {
    if (!this.transition.given) return;
    const width = this.width;
    this.scratch.fill(0, width);
    for (let k = 0; k < width; k++) {
      this.scratch.addScaled(mass[k], this.transition.from(k * width), width);
    }
    mass.copy(this.scratch, width);
  }

  private stepBackward(probabilities: Vector): void {
    if (!this.transition.given) return;
    const width = this.width;
    for (let k = 0; k < width; k++) {
      this.scratch[k] = this.transition
        .from(k * width)
        .dot(probabilities, width);
    }
    probabilities.copy(this.scratch, width);
  }
}

/**
 * Integrates each pattern's probability over `count` weighted nodes, taken
 * `width` at a time. With a `transition` matrix, each set of `width` nodes is
 * the state space of a Markov chain that takes one step between rows.
 */
export function patternProbabilities(
  program: Program,
  design: Design,
  nodes: Vector,
  weights: Vector,
  count: i32,
  width: i32,
  transition: Vector,
  probabilities: Vector,
): void {
  const patterns = new Patterns(program, design, width, transition);
  for (let start = 0; start < count; start += width) {
    patterns.evaluate(nodes.from(start), count);
    patterns.addTo(probabilities, weights.from(start));
  }
}
