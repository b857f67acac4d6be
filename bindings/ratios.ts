import { type Arena, sharedArena } from "./arena.js";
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
  /** If given, each run of so many nodes is averaged with these shares into one of `columns`. */
  readonly shares: Float64Array | undefined;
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
  /** Unlike the others, a column has a value for each unit: its averaged rᵢ(b). */
  readonly columns: Float64Array[];
  /** The derivative of `sums` in each parameter, with the nodes fixed. */
  readonly slopes: Float64Array[];
}

export function sumRatios(data: ClusterData, request: RatioRequest): RatioSums {
  const arena = sharedArena();
  const { scales, scores, logs } = request;
  const nodes = request.nodes.map((values) => inPairs(values));
  const stride = nodes[0].length;
  const { length } = request.nodes[0];
  const size = scores ? scores.length / logs.length : 0;

  return arena.acquire(() => {
    const sumsPtr = arena.zeros(stride);
    const columns = ratioColumns(arena, logs.length, length, request.shares);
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
      columns.ptr,
      scores ? arena.doubles(scores) : 0,
      size,
      slopesPtr,
    );
    return {
      sums: arena.read(sumsPtr, length),
      columns: columns.read(),
      slopes: Array.from({ length: size }, (_, i) =>
        arena.read(slopesPtr + 8 * i * stride, length),
      ),
    };
  });
}

/** The shares that leave each node in a column of its own. */
export const EACH_NODE = Float64Array.of(1);

/** Room for the units' ratios at so many nodes. Without `shares`, none are kept. */
export function ratioColumns(
  arena: Arena,
  units: number,
  nodes: number,
  shares: Float64Array | undefined,
): { ptr: Ptr; read(): Float64Array[] } {
  if (!shares) return { ptr: 0, read: () => [] };
  const count = nodes / shares.length;
  // A spare column takes the node that makes their number even.
  const valuesPtr = arena.zeros(units * (count + 1));
  return {
    ptr: arena.wasm.createRatioColumns(
      valuesPtr,
      units,
      arena.doubles(shares),
      shares.length,
    ),
    read: () =>
      Array.from({ length: count }, (_, i) =>
        arena.read(valuesPtr + 8 * i * units, units),
      ),
  };
}
