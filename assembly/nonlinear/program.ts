import { Indices, Vector } from "../math/vector";
import { binary, isCostly, Operation, unary } from "./operations";

/**
 * A program evaluates up to this many inputs, or lanes, at once. A lane is one
 * row at one node.
 */
export const PROGRAM_LANES: i32 = 256;
/**
 * A cluster fills only the start of each slot. With a power of two between them,
 * those starts would compete for a few sets of the cache.
 */
const SLOT_STRIDE: i32 = PROGRAM_LANES + 72;

/**
 * A mean function as straight-line code with reverse-mode derivatives.
 *
 * The first slots hold the parameters and then the covariates. Each instruction
 * (operation, left, right) fills the next slot, and the last slot is the
 * result. A unary operation has -1 as its right operand.
 *
 * The search for a mode changes only the parameters that have random effects. A
 * slot that depends on them is called "moving", and a forward or reverse sweep
 * can skip all other slots.
 */
@final
export class Program {
  private readonly inputs: i32;
  private readonly slots: i32;
  private readonly values: Vector;
  private readonly adjoints: Vector;
  /** Room for each instruction's derivative in its left and right operand. */
  private readonly partials: Vector;
  private readonly ones: Vector = constantLanes(1);
  private readonly minusOnes: Vector = constantLanes(-1);
  private readonly moving: Indices;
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
    this.values = Vector.zeros(slots * SLOT_STRIDE);
    this.adjoints = Vector.zeros(slots * SLOT_STRIDE);
    this.partials = Vector.zeros(2 * length * SLOT_STRIDE);
    this.moving = Indices.zeros(slots);
    this.reached = Indices.zeros(slots);
  }

  @inline slot(index: i32): Vector {
    return this.values.from(index * SLOT_STRIDE);
  }

  /** After `reverse`, the derivative of the result with respect to a slot. */
  @inline adjoint(index: i32): Vector {
    return this.adjoints.from(index * SLOT_STRIDE);
  }

  markMoving(parameter: i32): void {
    const moving = this.moving;
    moving[parameter] = 1;
    for (let step = 0; step < this.length; step++) {
      const left = this.operand(step, 0);
      const right = this.operand(step, 1);
      moving[this.inputs + step] =
        moving[left] | (right < 0 ? 0 : moving[right]);
    }
  }

  @inline isMoving(index: i32): bool {
    return this.moving[index] !== 0;
  }

  /**
   * Returns the result at `count` lanes, an even number. Each row takes
   * `period` consecutive lanes.
   */
  run(count: i32, period: i32, onlyMoving: bool): Vector {
    for (let step = 0; step < this.length; step++) {
      if (onlyMoving && !this.isMoving(this.inputs + step)) continue;
      this.execute(step, count, period);
    }
    return this.slot(this.slots - 1);
  }

  reverse(count: i32, onlyMoving: bool): void {
    const reached = this.reached;
    for (let index = 0; index < this.slots; index++) reached[index] = 0;
    this.adjoint(this.slots - 1).fill(1, count);
    reached[this.slots - 1] = 1;
    for (let step = this.length - 1; step >= 0; step--) {
      if (!reached[this.inputs + step]) continue;
      const adjoint = this.adjoint(this.inputs + step);
      for (let side = 0; side < 2; side++) {
        const operand = this.operand(step, side);
        if (operand < 0 || this.isCovariate(operand)) continue;
        if (onlyMoving && !this.isMoving(operand)) continue;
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

  @inline private operand(step: i32, side: i32): i32 {
    return this.code[3 * step + 1 + side];
  }

  @inline private isCovariate(index: i32): bool {
    return index >= this.parameters && index < this.inputs;
  }

  /**
   * Returns the vector that holds an instruction's derivative in one operand.
   */
  private partial(step: i32, side: i32): Vector {
    switch (this.code[3 * step]) {
      case Operation.Add:
        return this.ones;
      case Operation.Subtract:
        return side === 0 ? this.ones : this.minusOnes;
      case Operation.Negate:
        return this.minusOnes;
      case Operation.Multiply:
        return this.slot(this.operand(step, 1 - side));
      case Operation.Exp:
        return this.slot(this.inputs + step);
      default:
        return this.partials.from((2 * step + side) * SLOT_STRIDE);
    }
  }

  private execute(step: i32, count: i32, period: i32): void {
    const operation = this.code[3 * step];
    const left = this.slot(this.operand(step, 0));
    const right = this.operand(step, 1);
    const out = this.slot(this.inputs + step);
    const slope = this.partial(step, 0);
    if (right >= 0) {
      const other = this.partial(step, 1);
      binary(operation, left, this.slot(right), out, slope, other, count);
    } else if (isCostly(operation) && repeats(left, count, period)) {
      // A function of the parameters alone is often the same in every row.
      unary(operation, left, out, slope, period);
      repeat(out, count, period);
      if (slope !== out) repeat(slope, count, period);
    } else unary(operation, left, out, slope, count);
  }
}

function constantLanes(value: f64): Vector {
  const lanes = Vector.zeros(PROGRAM_LANES);
  lanes.fill(value, PROGRAM_LANES);
  return lanes;
}

function repeats(lanes: Vector, count: i32, period: i32): bool {
  if (period & 1) return false;
  for (let k = period; k < count; k += 2) {
    const differs = v128.xor(lanes.pair(k), lanes.pair(k - period));
    if (v128.any_true(differs)) return false;
  }
  return true;
}

function repeat(lanes: Vector, count: i32, period: i32): void {
  for (let first = 0; first < period; first += 2) {
    const pair = lanes.pair(first);
    for (let k = first + period; k < count; k += period) lanes.setPair(k, pair);
  }
}
