import { sharedArena } from "./arena.js";
import type { ClusterData } from "./cluster-kernel.js";
import type { Ptr } from "./exports.js";
import { inPairs, uploadDensity, uploadSample } from "./inputs.js";

export interface RatioRequest {
  /** The density's parameters. */
  readonly parameters: readonly number[];
  readonly scales: Float64Array | undefined;
  /** Values of b: one array for each dimension. */
  readonly nodes: readonly Float64Array[];
  /**
   * log f(yᵢ | G) for each unit, that is, each response vector of the sample.
   */
  readonly logs: Float64Array;
  /** Whether log f(y | b) is quadratic in b, as it is in a linear model with normal errors. */
  readonly quadratic: boolean;
  /** Whether to return each unit's ratios as well as their sums. */
  readonly byUnit: boolean;
  /**
   * The marginal scores, with one row per unit and the density's parameters
   * first. `slopes` is computed only if they are given.
   */
  readonly scores: Float64Array | undefined;
}

/** Each array has one value per node. */
export interface RatioSums {
  /** Σᵢ wᵢ rᵢ(b), where rᵢ(b) = f(yᵢ | b) / f(yᵢ | G). */
  readonly sums: Float64Array;
  /** rᵢ(b) for each unit. */
  readonly byUnit: Float64Array[];
  /** The derivative of `sums` in each parameter, with the nodes fixed. */
  readonly slopes: Float64Array[];
}

export function sumRatios(data: ClusterData, request: RatioRequest): RatioSums {
  const arena = sharedArena();
  const { scales, scores, logs } = request;
  const nodes = request.nodes.map((values) => inPairs(values));
  const stride = nodes[0].length;
  const units = request.byUnit ? logs.length : 0;
  const size = scores ? scores.length / logs.length : 0;

  return arena.acquire(undefined, () => {
    const sumsPtr = arena.zeros(stride);
    const matrixPtr = units > 0 ? arena.zeros(units * stride) : 0;
    const slopesPtr = scores ? arena.zeros(size * stride) : 0;
    arena.wasm.sumRatios(
      uploadDensity(arena, data.density, data.design),
      uploadSample(arena, data.sample),
      request.quadratic,
      arena.doubles(request.parameters),
      scales ? arena.doubles(scales) : 0,
      arena.columns(nodes),
      stride,
      arena.doubles(logs),
      sumsPtr,
      matrixPtr,
      scores ? arena.doubles(scores) : 0,
      size,
      slopesPtr,
    );
    const length = request.nodes[0].length;
    const rows = (ptr: Ptr, count: number): Float64Array[] =>
      Array.from({ length: count }, (_, row) =>
        arena.read(ptr + 8 * row * stride, length),
      );
    return {
      sums: arena.read(sumsPtr, length),
      byUnit: rows(matrixPtr, units),
      slopes: rows(slopesPtr, size),
    };
  });
}
