// The score and the information in the rows' offsets, from either of two sources.
import type { Ptr } from "../exports.js";
import type { SparseSolver } from "../sparse-kernel.js";
import type { TestArena } from "./exports.js";
import type { Groups } from "./groups.js";

/** A small step from the estimates, and the factor that turns a difference into a derivative. */
export interface Step {
  readonly theta: readonly number[];
  readonly factor: number;
}

/** Posterior moments by quadrature, on independent clusters. */
export interface MarginalOffsets {
  readonly kind: "marginal";
  readonly effects: readonly Float64Array[];
  /** The model's rows, cluster by cluster, and where each cluster starts. */
  readonly order: Int32Array;
  readonly starts: Int32Array;
  /** Each cluster's unit of the sample, and where each unit's rows start. */
  readonly unitOf: Int32Array;
  readonly unitStarts: Int32Array;
  /**
   * Gives `mix` the posterior means of ℓ', ℓ'' and ℓ' ∂ℓ/∂b of each of the sample's
   * rows, under each component of the distribution in turn. If there can be several,
   * `shares` is each unit's posterior weight on it among those so far.
   */
  moments(
    theta: readonly number[] | undefined,
    mix: (moments: Float64Array, shares?: Float64Array) => void,
  ): void;
}

/** Laplace's approximation, at the joint mode of all random effects. */
export interface LaplaceOffsets {
  readonly kind: "laplace";
  readonly curvatures: Float64Array;
  /** The entries of ZΛ and their columns, by place in the row and then by row. */
  readonly loadings: Float64Array;
  readonly columns: Int32Array;
  /** The number of random effects. */
  readonly size: number;
  readonly solve: SparseSolver;
  scores(theta: readonly number[] | undefined): Float64Array;
}

/** In both sources, an undefined θ stands for the estimates. */
export interface OffsetProblem {
  readonly source: MarginalOffsets | LaplaceOffsets;
  readonly clusters: Groups;
  /** One for each direction of the variance parameters whose estimation is allowed for. */
  readonly steps: readonly Step[];
}

export interface OffsetPointers {
  readonly informationPtr: Ptr;
  /** The number of columns of F in Ω = W - F A⁻¹F'. */
  readonly size: number;
  /** The scores, and then their information with each direction of `steps`. */
  readonly targetsPtr: Ptr;
}

export function uploadOffsets(
  arena: TestArena,
  problem: OffsetProblem,
  clustersPtr: Ptr,
): OffsetPointers {
  const { source, clusters, steps } = problem;
  const rows = clusters.codes.length;
  const targetsPtr = arena.zeros(rows * (1 + steps.length));
  const { setScores, ...information } =
    source.kind === "marginal"
      ? uploadMarginal(arena, source, clusters, clustersPtr)
      : uploadLaplace(arena, source);
  setScores(undefined, targetsPtr);
  steps.forEach(({ theta, factor }, k) => {
    const ptr = targetsPtr + 8 * rows * (1 + k);
    setScores(theta, ptr);
    arena.wasm.differenceColumn(ptr, targetsPtr, -factor, rows);
  });
  return { targetsPtr, ...information };
}

interface UploadedSource extends Omit<OffsetPointers, "targetsPtr"> {
  setScores(theta: readonly number[] | undefined, ptr: Ptr): void;
}

/** The score is E[ℓ' | y], and the information E[-ℓ'' | y] - Var[ℓ' | y]. */
function uploadMarginal(
  arena: TestArena,
  source: MarginalOffsets,
  { codes, count }: Groups,
  clustersPtr: Ptr,
): UploadedSource {
  const { wasm } = arena;
  const { effects, order, starts, unitOf, unitStarts } = source;
  const rows = codes.length;
  const width = 2 + effects.length;
  const samplePtr = wasm.createSampleRows(
    count,
    arena.integers(order),
    arena.integers(starts),
    arena.integers(unitOf),
    arena.integers(unitStarts),
  );
  const passPtr = arena.zeros(unitStarts[unitStarts.length - 1] * width);
  const sharesPtr = arena.zeros(unitStarts.length);
  const gather = (
    theta: readonly number[] | undefined,
    columns: number,
    ptr: Ptr,
  ): void =>
    source.moments(theta, (moments, shares) => {
      arena.write(passPtr, moments);
      if (shares) arena.write(sharesPtr, shares);
      wasm.mixRowMoments(
        samplePtr,
        passPtr,
        width,
        shares ? sharesPtr : 0,
        columns,
        ptr,
      );
    });

  const momentsPtr = arena.zeros(rows * width);
  const columnsPtr = arena.zeros(Math.ceil((rows * effects.length) / 2));
  gather(undefined, width, momentsPtr);
  wasm.factorPosteriorVariance(
    rows,
    clustersPtr,
    count,
    arena.columns(effects),
    effects.length,
    momentsPtr,
    columnsPtr,
  );
  const size = count * effects.length;
  return {
    size,
    informationPtr: wasm.createOffsetInformation(
      rows,
      momentsPtr + 8 * rows,
      size,
      effects.length,
      momentsPtr + 16 * rows,
      columnsPtr,
    ),
    setScores(theta, ptr) {
      if (theta) gather(theta, 1, ptr);
      else arena.copy(momentsPtr, ptr, rows);
    },
  };
}

/** Here F is W ZΛ, and A is I + Λ'Z'W ZΛ. */
function uploadLaplace(
  arena: TestArena,
  source: LaplaceOffsets,
): UploadedSource {
  const { curvatures, loadings, columns, size } = source;
  const rows = curvatures.length;
  const curvaturesPtr = arena.doubles(curvatures);
  const loadingsPtr = arena.doubles(loadings);
  for (let first = 0, n = loadings.length; first < n; first += rows) {
    arena.wasm.multiplyColumn(loadingsPtr + 8 * first, curvaturesPtr, rows);
  }
  return {
    size,
    informationPtr: arena.wasm.createOffsetInformation(
      rows,
      curvaturesPtr,
      size,
      loadings.length / rows,
      loadingsPtr,
      arena.integers(columns),
    ),
    setScores: (theta, ptr) => arena.write(ptr, source.scores(theta)),
  };
}
