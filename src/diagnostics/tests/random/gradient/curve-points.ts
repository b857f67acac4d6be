// The points at which the gradient function is plotted along one effect.
import type { DistributionNodes } from "../../../../model/distributions/nodes.js";
import { combine, dot, range } from "../../../../numeric/vector.js";

const GRID_FOR_ONE_EFFECT = 101;
const GRID_FOR_SEVERAL_EFFECTS = 33;

export interface CurvePoints {
  /** The effect's value at each grid point, evenly spaced and ascending. */
  readonly values: number[];
  /**
   * An array for each dimension, which holds all the averaging nodes for each
   * grid point in turn.
   */
  readonly nodes: Float64Array[];
}

/**
 * The plotted effect is a'b. Every grid point uses the same `averaging` nodes,
 * shifted along the regression of b on a'b, which keeps the curve smooth.
 */
export function curvePoints(
  { nodes, weights }: DistributionNodes,
  averaging: DistributionNodes,
  a: readonly number[],
): CurvePoints {
  const oneEffect = nodes.length === 1;
  const effect = combine(new Float64Array(weights.length), nodes, a);
  const sorted = effect.toSorted();
  // In the tails, an average over few nodes reflects the nodes more than the
  // data, so 1% is trimmed.
  const tail = oneEffect ? 0 : Math.floor(0.01 * sorted.length);
  const [low, high] = [sorted[tail], sorted[sorted.length - 1 - tail]];
  const gridSize = oneEffect ? GRID_FOR_ONE_EFFECT : GRID_FOR_SEVERAL_EFFECTS;
  const step = (high - low) / (gridSize - 1);
  const values = range(gridSize).map((index) => low + index * step);

  const width = averaging.weights.length;
  const effectAtNodes = combine(new Float64Array(width), averaging.nodes, a);
  const shifted = (b: Float64Array, axis: number): Float64Array => {
    const slope = dot(nodes[axis], effect) / dot(effect, effect) || 0;
    return new Float64Array(gridSize * width).map((_, at) => {
      const k = at % width;
      return b[k] + slope * (values[(at - k) / width] - effectAtNodes[k]);
    });
  };
  return { values, nodes: averaging.nodes.map(shifted) };
}
