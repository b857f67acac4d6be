import { Arena } from "./arena.js";
import { CORRELATIONS } from "./codes.js";
import type { Ptr } from "./exports.js";
import { type KernelDesign, uploadDesign } from "./inputs.js";
import {
  type Entries,
  type SparsePattern,
  uploadPattern,
} from "./sparse-pattern.js";

export interface LinearProblem {
  /** Its clusters are the cells, and its log precision has no free intercept. */
  readonly design: Required<Pick<KernelDesign, "rows" | "auxiliary">> &
    KernelDesign;
  /** It has one row of Z for each cell. */
  readonly pattern: SparsePattern;
  readonly entries: Entries;
  readonly correlation: (typeof CORRELATIONS)[number];
  /** Whether the last auxiliary predictor is the log of a factor on the effects' variance. */
  readonly scaled: boolean;
}

/** A response. The kernel reads it again whenever it is given another such object. */
export interface LinearData {
  readonly response: Float64Array;
  readonly restricted: boolean;
}

export interface LinearValue {
  readonly value: number;
  /** σ² and β */
  readonly variance: number;
  readonly beta: number[];
}

interface Pointers {
  linearPtr: Ptr;
  factorPtr: Ptr;
  /** Made on first use. */
  averagePtr?: Ptr;
  scoresPtr?: Ptr;
  responsesPtr: Ptr;
  parametersPtr: Ptr;
  /** Receives every small result. */
  outPtr: Ptr;
  data?: LinearData;
}

/**
 * Linear models have a memory of their own. So the rows that one has compressed
 * outlive the other kernels' work between two refits.
 */
let linearArena: Arena | undefined;

/**
 * The likelihood of a linear mixed model, maximised over β. Its parameters are
 * the auxiliary coefficients, and then the entries of Λ/σ.
 */
export class LinearKernel {
  /** Whether the errors are independent and of known relative variance, so that the rows are read only once. */
  readonly compressed: boolean;
  private readonly arena = (linearArena ??= new Arena());
  private readonly upload = this.arena.resident(() => this.allocate());
  private readonly fixedCount: number;
  private readonly parameterCount: number;

  constructor(private readonly problem: LinearProblem) {
    const { fixed, auxiliary } = problem.design;
    this.compressed =
      auxiliary.columns.length === 0 && auxiliary.offsets.length === 1;
    this.fixedCount = fixed.columns.length;
    this.parameterCount = auxiliary.columns.length + problem.entries.length;
  }

  /**
   * Without a `variance`, the likelihood is maximised over σ² too. The other
   * methods describe this point, until any linear kernel is next evaluated.
   */
  evaluate(
    data: LinearData,
    parameters: readonly number[],
    variance = 0,
  ): LinearValue {
    const { arena } = this;
    const pointers = this.upload();
    const { linearPtr, responsesPtr, parametersPtr, outPtr } = pointers;
    if (pointers.data !== data) {
      arena.setPicked(responsesPtr, data.response, this.problem.design.rows);
      arena.wasm.setLinearResponses(linearPtr, responsesPtr);
      pointers.data = data;
    }
    arena.write(parametersPtr, parameters);
    const value = arena.wasm.evaluateLinear(
      linearPtr,
      parametersPtr,
      variance,
      data.restricted,
      outPtr,
    );
    const [[estimated, ...beta]] = arena.matrix(outPtr, 1, 1 + this.fixedCount);
    return { value, variance: estimated, beta };
  }

  /** The gradient in log σ² and then in the parameters. */
  gradient(): number[] {
    const { linearPtr, parametersPtr, outPtr } = this.upload();
    this.arena.wasm.differentiateLinear(linearPtr, parametersPtr, outPtr);
    return this.arena.matrix(outPtr, 1, 1 + this.parameterCount)[0];
  }

  /**
   * The average information on log σ² and the parameters, and for each of the
   * latter a row of its observed information with β.
   */
  averageInformation(): { information: number[][]; cross: number[][] } {
    const { arena, parameterCount } = this;
    const pointers = this.upload();
    const { linearPtr, outPtr } = pointers;
    const size = 1 + parameterCount;
    const crossPtr = outPtr + 8 * size * size;
    pointers.averagePtr ??= arena.wasm.createAverageInformation(linearPtr);
    arena.wasm.getAverageInformation(pointers.averagePtr, outPtr, crossPtr);
    return {
      information: arena.matrix(outPtr, size, size),
      cross: arena.matrix(crossPtr, parameterCount, this.fixedCount),
    };
  }

  /**
   * Σ sᵢsᵢ' over the cells, for their scores in β, log σ² and the parameters. The
   * rows must be `compressed`, and the cells independent.
   */
  scoreProducts(): number[][] {
    const { arena } = this;
    const pointers = this.upload();
    const size = this.fixedCount + 1 + this.parameterCount;
    pointers.scoresPtr ??= arena.wasm.createLinearScores(pointers.linearPtr);
    arena.wasm.getScoreProducts(pointers.scoresPtr, pointers.outPtr);
    return arena.matrix(pointers.outPtr, size, size);
  }

  /** σ² X'V⁻¹X */
  fixedInformation(): number[][] {
    const { linearPtr, outPtr } = this.upload();
    this.arena.wasm.getFixedInformation(linearPtr, outPtr);
    return this.arena.matrix(outPtr, this.fixedCount, this.fixedCount);
  }

  /** σ û, for the standardised random effects u and this β. */
  modes(beta: readonly number[]): Float64Array {
    const { arena } = this;
    const { linearPtr, outPtr } = this.upload();
    arena.write(outPtr, beta);
    return arena.read(
      arena.wasm.linearModes(linearPtr, outPtr),
      this.problem.pattern.size,
    );
  }

  /** The covariance of u given y and β, on the factor's pattern. */
  covariances(): Float64Array {
    const { arena } = this;
    const { factorPtr } = this.upload();
    arena.wasm.invertFactor(factorPtr);
    return arena.read(
      arena.wasm.selectedInverse(factorPtr),
      this.problem.pattern.rows.length,
    );
  }

  private allocate(): Pointers {
    const { arena, fixedCount, parameterCount } = this;
    const { wasm } = arena;
    const { design, pattern, entries, correlation, scaled } = this.problem;
    const designPtr = uploadDesign(arena, design);
    const { loadingsPtr, factorPtr } = uploadPattern(arena, pattern, entries);
    const transformPtr = this.compressed
      ? wasm.createCompression(designPtr, design.starts.length - 1)
      : wasm.createWhitening(
          designPtr,
          CORRELATIONS.indexOf(correlation),
          scaled,
        );
    return {
      linearPtr: wasm.createLinear(
        designPtr,
        transformPtr,
        loadingsPtr,
        factorPtr,
      ),
      factorPtr,
      responsesPtr: arena.zeros(design.rows.length),
      parametersPtr: arena.zeros(parameterCount),
      outPtr: arena.zeros((1 + parameterCount + fixedCount) ** 2),
    };
  }
}
