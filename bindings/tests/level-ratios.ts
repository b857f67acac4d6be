import { inPairs } from "../inputs.js";
import { testArena } from "./exports.js";

/** Normal posteriors of the standardised effects of a factor's levels, level by level. */
export interface LevelPosteriors {
  readonly dimension: number;
  readonly means: Float64Array;
  readonly covariances: Float64Array;
}

/** Each array has one value for each node u. */
export interface LevelRatios {
  /** Σⱼ rⱼ(u), where rⱼ(u) = p(uⱼ = u | y) / φ(u). */
  readonly sums: Float64Array;
  /** rⱼ(u) for each level, if it was asked for. */
  readonly byUnit: Float64Array[];
  /** A rough measure of Σⱼ ∫ Var rⱼ(u) φ(u) du, once the mean and variance are estimated. */
  readonly variation: number;
}

export function sumLevelRatios(
  { dimension, means, covariances }: LevelPosteriors,
  nodes: readonly Float64Array[],
  byUnit = false,
): LevelRatios {
  const arena = testArena();
  const levels = means.length / dimension;
  const { length } = nodes[0];
  const stride = length + (length % 2);
  return arena.acquire(undefined, () => {
    const sumsPtr = arena.zeros(stride);
    const matrixPtr = byUnit ? arena.zeros(levels * stride) : 0;
    const variation = arena.wasm.sumLevelRatios(
      levels,
      dimension,
      arena.doubles(means),
      arena.doubles(covariances),
      arena.columns(nodes.map((values) => inPairs(values))),
      stride,
      sumsPtr,
      matrixPtr,
    );
    return {
      sums: arena.read(sumsPtr, length),
      byUnit: Array.from({ length: byUnit ? levels : 0 }, (_, level) =>
        arena.read(matrixPtr + 8 * level * stride, length),
      ),
      variation,
    };
  });
}
