import { sharedArena } from "./arena.js";
import {
  type PredictorColumns,
  type Program,
  uploadDesign,
  uploadProgram,
} from "./inputs.js";

export interface MeanRequest {
  readonly program: Program;
  readonly covariates: readonly Float64Array[];
  /** The value of each linear predictor where b is 0. */
  readonly predictors: readonly Float64Array[];
  /** The nodes to average over. Without them, the mean is taken at b = 0. */
  readonly average?: {
    readonly effects: PredictorColumns;
    readonly nodes: readonly Float64Array[];
    readonly weights: Float64Array;
  };
}

export interface Means {
  readonly means: Float64Array;
  /** The derivative of `means` in each linear predictor. */
  readonly slopes: Float64Array[];
}

const NO_COLUMNS: PredictorColumns = { columns: [], predictorOf: [] };
export const AT_ZERO: NonNullable<MeanRequest["average"]> = {
  effects: NO_COLUMNS,
  nodes: [],
  weights: Float64Array.of(1),
};

/** Each row's mean, averaged over weighted values of the random effects. */
export function averageMeans(request: MeanRequest): Means {
  const { means, slopes } = viewMeans(request);
  return { means: means.slice(), slopes: slopes.map((slope) => slope.slice()) };
}

/**
 * Like `averageMeans`, but returns views that are valid until any kernel is
 * next used.
 */
export function viewMeans(request: MeanRequest): Means {
  const arena = sharedArena();
  const { program, predictors, covariates } = request;
  const { effects, nodes, weights } = request.average ?? AT_ZERO;
  const rows = predictors[0].length;

  return arena.acquire(() => {
    const meansPtr = arena.zeros(rows);
    const slopesPtr = arena.zeros(rows * predictors.length);
    arena.wasm.averageMeans(
      uploadProgram(arena, program),
      uploadDesign(arena, {
        starts: Int32Array.of(0, rows),
        offsets: predictors,
        fixed: NO_COLUMNS,
        effects,
        extras: covariates,
      }),
      arena.columns(nodes),
      arena.doubles(weights),
      weights.length,
      meansPtr,
      slopesPtr,
    );
    return {
      means: arena.view(meansPtr, rows),
      slopes: predictors.map((_, i) =>
        arena.view(slopesPtr + 8 * i * rows, rows),
      ),
    };
  });
}
