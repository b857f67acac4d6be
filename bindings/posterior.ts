// The posterior of a model's random effects, from which the checks' scores are summed.
import type { Arena } from "./arena.js";
import { CORRELATIONS } from "./codes.js";
import type { Ptr } from "./exports.js";
import {
  type KernelDesign,
  type KernelFamily,
  type Program,
  uploadDesign,
  uploadFamily,
  uploadProgram,
} from "./inputs.js";
import type { Grouping, ResidualSource } from "./scores.js";
import { type SparsePattern, uploadPattern } from "./sparse-pattern.js";

/** The distribution of the rows, given the random effects. */
export type RowDistribution =
  | {
      kind: "family";
      /** Whether the log density is quadratic in the linear predictor. */
      quadratic: boolean;
      /** Whether the family has a dispersion parameter. */
      dispersed: boolean;
      /** 1 if the mean grows with the linear predictor. */
      orientation: 1 | -1;
      /** A response on the scale of the link, for deviance residuals. */
      working(response: Float64Array): Float64Array;
    }
  | {
      kind: "normal";
      program: Program;
      powerCentre: number | undefined;
      correlation: (typeof CORRELATIONS)[number];
      /** With correlated errors, the row before each. */
      previous: Int32Array | undefined;
    };

export interface PosteriorProblem {
  readonly family: KernelFamily;
  readonly rows: RowDistribution;
  /** All rows, as a single cluster. */
  readonly design: KernelDesign;
  readonly pattern: SparsePattern;
  /** The factor over which each random effect varies. */
  readonly factors: readonly Grouping[];
}

export interface PosteriorParameters {
  /** β and φ. */
  readonly coefficients: readonly number[];
  /** The lower triangular Λ, by rows. */
  readonly lambda: readonly number[];
  /** Multiplies the random effects of each row. */
  readonly scales: Float64Array | undefined;
  /** The covariance of β's estimate by rows, if β is to follow each response. */
  readonly metric: readonly number[] | undefined;
}

/** A posterior in an arena, which it must own for as long as it is used. */
export class Posterior {
  readonly ptr: Ptr;
  readonly rowCount: number;
  private readonly designPtr: Ptr;
  private readonly responsesPtr: Ptr;
  private readonly workingPtr: Ptr = 0;
  private readonly inputs = new Map<keyof PosteriorParameters, Ptr>();
  private readonly sources = new Map<
    "rows" | number,
    { residualsPtr: Ptr; indicesPtr: Ptr }
  >();
  private parameters: PosteriorParameters | undefined;

  constructor(
    readonly arena: Arena,
    private readonly problem: PosteriorProblem,
    withRowResiduals: boolean,
  ) {
    const { wasm } = arena;
    const { rows, design, pattern } = problem;
    const rowCount = (this.rowCount = design.starts[1]);
    const { loadingsPtr, factorPtr } = uploadPattern(arena, pattern, []);
    this.designPtr = uploadDesign(arena, design);
    this.responsesPtr = arena.zeros(rowCount);
    if (rows.kind === "family" && !rows.quadratic && withRowResiduals) {
      this.workingPtr = arena.zeros(rowCount);
    }
    const shared = [this.designPtr, loadingsPtr, this.responsesPtr] as const;
    const rowsPtr =
      rows.kind === "family"
        ? wasm.createFamilyRows(
            ...shared,
            this.newFamily(),
            rows.quadratic,
            rows.dispersed,
            this.workingPtr,
            rows.orientation,
          )
        : wasm.createNormalRows(
            ...shared,
            uploadProgram(arena, rows.program),
            rows.powerCentre !== undefined,
            rows.powerCentre ?? 0,
            CORRELATIONS.indexOf(rows.correlation),
            rows.previous ? arena.integers(rows.previous) : 0,
          );
    this.ptr = wasm.createPosterior(rowsPtr, factorPtr);
  }

  newFamily(): Ptr {
    return uploadFamily(this.arena, this.designPtr, this.problem.family);
  }

  /** The standardised residuals, which every later `update` renews. */
  residuals(of: ResidualSource): Ptr {
    const { arena, rowCount } = this;
    const key = of === "rows" ? of : of.effect;
    let source = this.sources.get(key);
    if (!source) {
      const indices = key === "rows" ? undefined : this.indicesOf(key);
      source = {
        residualsPtr: arena.wasm.createResiduals(indices?.length ?? rowCount),
        indicesPtr: indices ? arena.integers(indices) : 0,
      };
      this.sources.set(key, source);
    }
    return source.residualsPtr;
  }

  /**
   * Returns whether the posterior exists. A linear model keeps its factorisation
   * for as long as `parameters` is the same object.
   */
  update(parameters: PosteriorParameters, response: Float64Array): boolean {
    const { arena } = this;
    const { wasm } = arena;
    const { rows } = this.problem;
    if (parameters !== this.parameters) {
      this.parameters = parameters;
      const lambdaPtr = this.write("lambda");
      wasm.setPosteriorCovariance(this.ptr, lambdaPtr, this.write("scales"));
    }
    arena.write(this.responsesPtr, response);
    if (rows.kind === "family" && this.workingPtr) {
      const working = rows.working(response);
      arena.write(this.workingPtr, working);
    }
    const thetaPtr = this.write("coefficients");
    if (!wasm.updatePosterior(this.ptr, thetaPtr, this.write("metric"))) {
      return false;
    }
    for (const { residualsPtr, indicesPtr } of this.sources.values()) {
      wasm.updateResiduals(residualsPtr, this.ptr, indicesPtr);
    }
    return true;
  }

  /** The scores for β, before it followed the response, and for φ. */
  gradient(): Float64Array {
    const length = this.parameters?.coefficients.length ?? 0;
    return this.arena.read(this.arena.wasm.posteriorGradient(this.ptr), length);
  }

  private write(name: keyof PosteriorParameters): Ptr {
    const values = this.parameters?.[name];
    if (!values) return 0;
    const ptr = this.inputs.get(name) ?? this.arena.zeros(values.length);
    this.inputs.set(name, ptr);
    this.arena.write(ptr, values);
    return ptr;
  }

  /** The place of each level's effect among all random effects. */
  private indicesOf(effect: number): Int32Array {
    const { levels, codes } = this.problem.factors[effect];
    const { columns } = this.problem.pattern;
    const indices = new Int32Array(levels.length);
    for (let row = 0, n = codes.length; row < n; row++) {
      indices[codes[row]] = columns[effect * codes.length + row];
    }
    return indices;
  }
}
