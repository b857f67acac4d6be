import { sharedArena } from "./arena.js";
import { type FamilyCode, familyNumber } from "./codes.js";
import type { Ptr } from "./exports.js";

/** Where the entries of Z and of the Cholesky factor of I + Λ'Z'W Z Λ lie. */
export interface SparsePattern {
  /** The number of random effects. */
  readonly size: number;
  /** The column of each entry of Z: by place in the row, then by row. */
  readonly columns: Int32Array;
  /** The factor, by columns, each starting with its diagonal. */
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  /** For each row of Z and pair i ≥ j of its entries, a place in the factor. */
  readonly places: Int32Array;
}

export interface SparseProblem {
  readonly family: FamilyCode;
  readonly pattern: SparsePattern;
  readonly responses: Float64Array;
  readonly trials: Float64Array;
  /** X, for the restricted likelihood. */
  readonly fixed: readonly Float64Array[];
}

/** Views, valid until a kernel is next used. Loadings are the entries of Z Λ. */
export interface SparseRows {
  readonly predictor: Float64Array;
  readonly loadings: Float64Array;
}

/** Returns A⁻¹B, for a matrix B of `count` columns that is stored by rows. */
export type SparseSolver = (b: Float64Array, count: number) => Float64Array;

interface Pointers {
  laplacePtr: Ptr;
  restrictionPtr: Ptr;
  predictorPtr: Ptr;
  loadingsPtr: Ptr;
  modesPtr: Ptr;
  keptModesPtr: Ptr;
  byRowPtr: Ptr;
  byLoadingPtr: Ptr;
  informationPtr: Ptr;
  solutionPtr: Ptr;
}

/** Laplace's approximation over all random effects at once. */
export class SparseKernel {
  private readonly arena = sharedArena();
  private readonly owner = Symbol();
  private pointers: Pointers | undefined;

  constructor(private readonly problem: SparseProblem) {}

  /** Has `fill` write the inputs, and finds the mode. The rest follow this. */
  evaluate(omega: number, fill: (inputs: SparseRows) => void): number {
    const { laplacePtr, predictorPtr, loadingsPtr, modesPtr, keptModesPtr } =
      this.upload();
    fill(this.rows(predictorPtr, loadingsPtr));
    this.copyModes(keptModesPtr, modesPtr);
    return this.arena.wasm.evaluateLaplace(
      laplacePtr,
      predictorPtr,
      omega,
      modesPtr,
    );
  }

  /** X'V⁻¹X by rows, and half its log determinant. */
  restrict(): { information: Float64Array; penalty: number } {
    const { restrictionPtr, informationPtr } = this.upload();
    const penalty = this.arena.wasm.evaluateRestriction(
      restrictionPtr,
      informationPtr,
    );
    const information = this.arena.read(
      informationPtr,
      this.problem.fixed.length ** 2,
    );
    return { information, penalty };
  }

  /** Derivatives in the inputs. With `restricted`, call `restrict` first. */
  differentiate(restricted: boolean): SparseRows & { omega: number } {
    const { laplacePtr, modesPtr, restrictionPtr, byRowPtr, byLoadingPtr } =
      this.upload();
    const omega = this.arena.wasm.differentiateLaplace(
      laplacePtr,
      modesPtr,
      restricted ? restrictionPtr : 0,
      byRowPtr,
      byLoadingPtr,
    );
    return { ...this.rows(byRowPtr, byLoadingPtr), omega };
  }

  /** The standardised random effects û. */
  modes(): Float64Array {
    return this.arena.read(this.upload().modesPtr, this.problem.pattern.size);
  }

  /** ℓ'' of each row at the mode. */
  curvatures(): Float64Array {
    const ptr = this.arena.wasm.rowCurvatures(this.upload().laplacePtr);
    return this.arena.read(ptr, this.problem.responses.length);
  }

  /** The entries of Z Λ. */
  loadings(): Float64Array {
    const { columns } = this.problem.pattern;
    return this.arena.read(this.upload().loadingsPtr, columns.length);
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
      arena.wasm.factorEntries(this.upload().laplacePtr);
    const entries = arena.read(entriesPtr(), rows.length);
    return (b, count) => {
      const { laplacePtr, solutionPtr } = this.upload();
      arena.view(entriesPtr(), rows.length).set(entries);
      const solution = new Float64Array(b.length);
      for (let k = 0; k < count; k++) {
        const column = arena.view(solutionPtr, size);
        for (let i = 0; i < size; i++) column[i] = b[i * count + k];
        arena.wasm.solveWithFactor(laplacePtr, solutionPtr);
        for (let i = 0; i < size; i++) solution[i * count + k] = column[i];
      }
      return solution;
    };
  }

  /** After `differentiate`, the covariance of u on the factor's pattern. */
  covariances(): Float64Array {
    const ptr = this.arena.wasm.selectedInverse(this.upload().laplacePtr);
    return this.arena.read(ptr, this.problem.pattern.rows.length);
  }

  /** Later searches start from the last mode, and not from a wild trial's. */
  keepModes(): void {
    const { modesPtr, keptModesPtr } = this.upload();
    this.copyModes(modesPtr, keptModesPtr);
  }

  private copyModes(fromPtr: Ptr, toPtr: Ptr): void {
    const { size } = this.problem.pattern;
    this.arena.view(toPtr, size).set(this.arena.view(fromPtr, size));
  }

  private rows(predictorPtr: Ptr, loadingsPtr: Ptr): SparseRows {
    const { responses, pattern } = this.problem;
    return {
      predictor: this.arena.view(predictorPtr, responses.length),
      loadings: this.arena.view(loadingsPtr, pattern.columns.length),
    };
  }

  private upload(): Pointers {
    const { arena } = this;
    if (this.pointers && arena.isOwnedBy(this.owner)) return this.pointers;
    return (this.pointers = arena.acquire(this.owner, () => this.allocate()));
  }

  private allocate(): Pointers {
    const { arena } = this;
    const { wasm } = arena;
    const { family, pattern, responses, trials, fixed } = this.problem;
    const rows = responses.length;
    const loadingsPtr = arena.zeros(pattern.columns.length);
    const laplacePtr = wasm.createSparseLaplace(
      familyNumber(family),
      wasm.createLoadings(
        rows,
        pattern.columns.length / rows,
        loadingsPtr,
        arena.integers(pattern.columns),
        arena.integers(pattern.places),
      ),
      wasm.createSparseFactor(
        pattern.size,
        arena.integers(pattern.starts),
        arena.integers(pattern.rows),
      ),
      arena.doubles(responses),
      arena.doubles(trials),
      family === "gaussian",
    );
    return {
      laplacePtr,
      loadingsPtr,
      restrictionPtr: wasm.createRestriction(
        laplacePtr,
        arena.columns(fixed),
        fixed.length,
      ),
      predictorPtr: arena.zeros(rows),
      modesPtr: arena.zeros(pattern.size),
      keptModesPtr: arena.zeros(pattern.size),
      byRowPtr: arena.zeros(rows),
      byLoadingPtr: arena.zeros(pattern.columns.length),
      informationPtr: arena.zeros(fixed.length ** 2),
      solutionPtr: arena.zeros(pattern.size),
    };
  }
}
