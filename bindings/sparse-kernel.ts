import { sharedArena } from "./arena.js";
import type { Ptr } from "./exports.js";
import {
  type KernelDesign,
  type KernelFamily,
  uploadDesign,
  uploadFamily,
} from "./inputs.js";
import {
  type Entries,
  type SparsePattern,
  uploadPattern,
} from "./sparse-pattern.js";

export interface SparseProblem {
  readonly family: KernelFamily;
  /** All rows, as a single cluster. */
  readonly design: KernelDesign;
  readonly entries: Entries;
  /** The number of parameters: β, φ and those entries. */
  readonly size: number;
  readonly pattern: SparsePattern;
  readonly responses: Float64Array;
}

/** Derivatives of the approximation, as views that are valid until a kernel is next used. */
export interface SparseGradient {
  readonly byParameter: Float64Array;
  /** In each row's offset, and in the log of the factor on its random effects. */
  readonly byOffset: Float64Array;
  readonly byLogScale: Float64Array;
}

/** Returns A⁻¹B, for a matrix B of `count` columns that is stored by rows. */
export type SparseSolver = (b: Float64Array, count: number) => Float64Array;

interface Pointers {
  laplacePtr: Ptr;
  /** Made on first use, since it takes a double for each entry of X. */
  restrictionPtr?: Ptr;
  parametersPtr: Ptr;
  scalesPtr: Ptr;
  loadingsPtr: Ptr;
  factorPtr: Ptr;
  gradientPtr: Ptr;
  informationPtr: Ptr;
  solutionPtr: Ptr;
}

/** Laplace's approximation over all random effects at once. */
export class SparseKernel {
  private readonly arena = sharedArena();
  private readonly upload = this.arena.resident(() => this.allocate());

  constructor(private readonly problem: SparseProblem) {}

  /**
   * Finds the mode and returns the approximation. The other methods describe that
   * mode. `scales` multiplies the random effects of each row.
   */
  evaluate(parameters: readonly number[], scales?: Float64Array): number {
    const { arena } = this;
    const { laplacePtr, parametersPtr, scalesPtr } = this.upload();
    arena.write(parametersPtr, parameters);
    if (scales) arena.write(scalesPtr, scales);
    return arena.wasm.evaluateLaplace(
      laplacePtr,
      parametersPtr,
      scales ? scalesPtr : 0,
    );
  }

  /** X'V⁻¹X by rows, and half its log determinant. */
  restrict(): { information: Float64Array; penalty: number } {
    const { arena } = this;
    const pointers = this.upload();
    const { laplacePtr, informationPtr } = pointers;
    pointers.restrictionPtr ??= arena.wasm.createRestriction(laplacePtr);
    const penalty = arena.wasm.evaluateRestriction(
      laplacePtr,
      pointers.restrictionPtr,
      informationPtr,
    );
    const size = this.problem.design.fixed.columns.length;
    return { information: arena.read(informationPtr, size ** 2), penalty };
  }

  /** With `restricted`, call `restrict` first. */
  differentiate(restricted: boolean): SparseGradient {
    const { arena } = this;
    const { laplacePtr, restrictionPtr = 0, gradientPtr } = this.upload();
    const rows = this.problem.responses.length;
    arena.wasm.differentiateLaplace(
      laplacePtr,
      restricted ? restrictionPtr : 0,
      gradientPtr,
    );
    return {
      byParameter: arena.view(gradientPtr, this.problem.size),
      byOffset: arena.view(arena.wasm.offsetScores(laplacePtr), rows),
      byLogScale: arena.view(arena.wasm.logScaleScores(laplacePtr), rows),
    };
  }

  /** The standardised random effects û. */
  modes(): Float64Array {
    const ptr = this.arena.wasm.jointMode(this.upload().laplacePtr);
    return this.arena.read(ptr, this.problem.pattern.size);
  }

  /** ℓ'' of each row at the mode. */
  curvatures(): Float64Array {
    const ptr = this.arena.wasm.rowCurvatures(this.upload().laplacePtr);
    return this.arena.read(ptr, this.problem.responses.length);
  }

  /** The entries of Z Λ. */
  loadings(): Float64Array {
    const { columns } = this.problem.pattern;
    const ptr = this.arena.wasm.loadingValues(this.upload().loadingsPtr);
    return this.arena.read(ptr, columns.length);
  }

  /**
   * A solver for A = I + Λ'Z'W Z Λ at the last mode. It keeps a copy of the
   * factor and puts it back before solving, because another kernel may have
   * used the arena in between.
   */
  solver(): SparseSolver {
    const { arena } = this;
    const { size, rows } = this.problem.pattern;
    const entriesPtr = (): Ptr =>
      arena.wasm.factorEntries(this.upload().factorPtr);
    const entries = arena.read(entriesPtr(), rows.length);
    return (b, count) => {
      const { factorPtr, solutionPtr } = this.upload();
      arena.write(entriesPtr(), entries);
      const solution = new Float64Array(b.length);
      for (let k = 0; k < count; k++) {
        const column = arena.view(solutionPtr, size);
        for (let i = 0; i < size; i++) column[i] = b[i * count + k];
        arena.wasm.solveWithFactor(factorPtr, solutionPtr);
        for (let i = 0; i < size; i++) solution[i * count + k] = column[i];
      }
      return solution;
    };
  }

  /** After `differentiate`, the covariance of u on the factor's pattern. */
  covariances(): Float64Array {
    const ptr = this.arena.wasm.selectedInverse(this.upload().factorPtr);
    return this.arena.read(ptr, this.problem.pattern.rows.length);
  }

  /** Later searches start from the last mode, and not from that of a rejected step. */
  keepModes(): void {
    this.arena.wasm.keepJointMode(this.upload().laplacePtr);
  }

  private allocate(): Pointers {
    const { arena } = this;
    const { wasm } = arena;
    const { family, design, entries, size, pattern, responses } = this.problem;
    const rows = responses.length;
    const { loadingsPtr, factorPtr } = uploadPattern(arena, pattern, entries);
    const designPtr = uploadDesign(arena, design);
    const laplacePtr = wasm.createSparseLaplace(
      designPtr,
      uploadFamily(arena, designPtr, family),
      loadingsPtr,
      factorPtr,
      arena.doubles(responses),
      family.code === "gaussian",
    );
    return {
      laplacePtr,
      loadingsPtr,
      factorPtr,
      parametersPtr: arena.zeros(size),
      scalesPtr: arena.zeros(rows),
      gradientPtr: arena.zeros(size),
      informationPtr: arena.zeros(design.fixed.columns.length ** 2),
      solutionPtr: arena.zeros(pattern.size),
    };
  }
}
