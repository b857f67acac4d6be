import { Indices, Vector } from "../math/vector";
import { binary, isCostly, unary } from "./operations";

/** A program runs on this many lanes at once, whatever they stand for. */
export const PROGRAM_LANES: i32 = 256;

/**
 * A mean function as straight-line code with reverse-mode derivatives.
 *
 * The first slots hold the parameters and then the covariates. Each
 * instruction (operation, left, right) fills the next slot, and the last slot
 * is the result. A unary operation has -1 on the right.
 */
@final
export class Program {
  private readonly inputs: i32;
  private readonly slots: i32;
  private readonly values: Vector;
  private readonly adjoints: Vector;
  /** Each instruction's derivative in its left and right operand. */
  private readonly partials: Vector;
  /** For each slot, whether `reverse` has reached it. */
  private readonly reached: Indices;

  constructor(
    public readonly parameters: i32,
    public readonly covariates: i32,
    private readonly length: i32,
    private readonly code: Indices,
  ) {
    const slots = parameters + covariates + length;
    this.inputs = parameters + covariates;
    this.slots = slots;
    this.values = Vector.zeros(slots * PROGRAM_LANES);
    this.adjoints = Vector.zeros(slots * PROGRAM_LANES);
    this.partials = Vector.zeros(2 * length * PROGRAM_LANES);
    this.reached = Indices.zeros(slots);
  }

  @inline slot(index: i32): Vector {
    return this.values.from(index * PROGRAM_LANES);
  }

  /** After `reverse`, the result's derivative in a slot. */
  @inline adjoint(index: i32): Vector {
    return this.adjoints.from(index * PROGRAM_LANES);
  }

  /** Returns the result, for an even number of lanes, `period` to a row. */
  run(count: i32, period: i32): Vector {
    for (let step = 0; step < this.length; step++) {
      this.execute(step, count, period);
    }
    return this.slot(this.slots - 1);
  }

  reverse(count: i32): void {
    const reached = this.reached;
    for (let index = 0; index < this.slots; index++) reached[index] = 0;
    this.adjoint(this.slots - 1).fill(1, count);
    reached[this.slots - 1] = 1;
    for (let step = this.length - 1; step >= 0; step--) {
      if (!reached[this.inputs + step]) continue;
      const adjoint = this.adjoint(this.inputs + step);
      for (let side = 0; side < 2; side++) {
        const operand = this.code[3 * step + 1 + side];
        if (operand < 0 || this.isCovariate(operand)) continue;
        const target = this.adjoint(operand);
        const partial = this.partial(step, side);
        if (reached[operand]) target.addProduct(adjoint, partial, count);
        else target.setProduct(adjoint, partial, count);
        reached[operand] = 1;
      }
    }
    for (let index = 0; index < this.parameters; index++) {
      if (!reached[index]) this.adjoint(index).fill(0, count);
    }
  }

  @inline private isCovariate(index: i32): bool {
    return index >= this.parameters && index < this.inputs;
  }

  @inline private partial(step: i32, side: i32): Vector {
    return this.partials.from((2 * step + side) * PROGRAM_LANES);
  }

  private execute(step: i32, count: i32, period: i32): void {
    const operation = this.code[3 * step];
    const left = this.slot(this.code[3 * step + 1]);
    const right = this.code[3 * step + 2];
    const out = this.slot(this.inputs + step);
    const slope = this.partial(step, 0);
    if (right >= 0) {
      const other = this.partial(step, 1);
      binary(operation, left, this.slot(right), out, slope, other, count);
    } else if (isCostly(operation) && repeats(left, count, period)) {
      // A function of the parameters alone is often the same in every row.
      unary(operation, left, out, slope, period);
      for (let k = 0; k < period; k += 2) {
        repeatPair(out.from(k), count - k, period);
        repeatPair(slope.from(k), count - k, period);
      }
    } else unary(operation, left, out, slope, count);
  }
}

function repeats(lanes: Vector, count: i32, period: i32): bool {
  if (period & 1) return false;
  for (let k = period; k < count; k += 2) {
    const differs = v128.xor(lanes.pair(k), lanes.pair(k - period));
    if (v128.any_true(differs)) return false;
  }
  return true;
}

function repeatPair(lanes: Vector, count: i32, period: i32): void {
  const pair = lanes.pair(0);
  for (let k = period; k < count; k += period) lanes.setPair(k, pair);
}
