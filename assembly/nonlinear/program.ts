import { Indices, Vector } from "../math/vector";
import { binary, unary } from "./operations";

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
  }

  @inline slot(index: i32): Vector {
    return this.values.from(index * PROGRAM_LANES);
  }

  /** After `reverse`, the result's derivative in a slot. */
  @inline adjoint(index: i32): Vector {
    return this.adjoints.from(index * PROGRAM_LANES);
  }

  /** Returns the result, for an even number of lanes. */
  run(count: i32): Vector {
    for (let step = 0; step < this.length; step++) this.execute(step, count);
    return this.slot(this.slots - 1);
  }

  reverse(count: i32): void {
    for (let index = 0; index < this.slots - 1; index++) {
      if (!this.isCovariate(index)) this.adjoint(index).fill(0, count);
    }
    this.adjoint(this.slots - 1).fill(1, count);
    for (let step = this.length - 1; step >= 0; step--) {
      const adjoint = this.adjoint(this.inputs + step);
      for (let side = 0; side < 2; side++) {
        const operand = this.code[3 * step + 1 + side];
        if (operand < 0 || this.isCovariate(operand)) continue;
        this.adjoint(operand).addProduct(
          adjoint,
          this.partial(step, side),
          count,
        );
      }
    }
  }

  @inline private isCovariate(index: i32): bool {
    return index >= this.parameters && index < this.inputs;
  }

  @inline private partial(step: i32, side: i32): Vector {
    return this.partials.from((2 * step + side) * PROGRAM_LANES);
  }

  private execute(step: i32, count: i32): void {
    const operation = this.code[3 * step];
    const left = this.slot(this.code[3 * step + 1]);
    const right = this.code[3 * step + 2];
    const out = this.slot(this.inputs + step);
    const slope = this.partial(step, 0);
    if (right >= 0) {
      const other = this.partial(step, 1);
      binary(operation, left, this.slot(right), out, slope, other, count);
    } else unary(operation, left, out, slope, count);
  }
}
