import { inPairs } from "../inputs.js";
import { ratioColumns } from "../ratios.js";
import { testArena } from "./exports.js";

/** Normal posteriors of the standardised effects of a factor's levels, level by level. */
export interface LevelPosteriors {
  readonly dimension: number;
  readonly means: Float64Array;
  readonly covariances: Float64Array;
}

export interface LevelRatios {
  /** Σⱼ rⱼ(u) at each node u, where rⱼ(u) = p(uⱼ = u | y) / φ(u). */
  readonly sums: Float64Array;
  /** As in `RatioSums`, with a value for each level. */
  readonly columns: Float64Array[];
  /** A rough measure of Σⱼ ∫ Var rⱼ(u) φ(u) du, once the mean and variance are estimated. */
  readonly variation: number;
}

export function sumLevelRatios(
  { dimension, means, covariances }: LevelPosteriors,
  nodes: readonly Float64Array[],
  shares?: Float64Array,
): LevelRatios {
  const arena = testArena();
  const levels = means.length / dimension;
  const { length } = nodes[0];
  const stride = length + (length % 2);
  return arena.acquire(() => {
    const sumsPtr = arena.zeros(stride);
    const columns = ratioColumns(arena, levels, length, shares);
    const variation = arena.wasm.sumLevelRatios(
      levels,
      dimension,
      arena.doubles(means),
      arena.doubles(covariances),
      arena.columns(nodes.map((values) => inPairs(values))),
      stride,
      sumsPtr,
      columns.ptr,
    );
    return {
      sums: arena.read(sumsPtr, length),
      columns: columns.read(),
      variation,
    };
  });
}
