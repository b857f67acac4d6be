// The points at which the gradient function is plotted along one effect.
import type { DistributionNodes } from "../../../../model/distributions/nodes.js";
import { combine, dot, range } from "../../../../numeric/vector.js";

const STATIONS_ALONE = 101;
const STATIONS_AMONG_OTHERS = 33;

export interface Transect {
  /** The effect's value at each station, evenly spaced and ascending. */
  readonly values: number[];
  /** Station by station, a point for each of the cloud's; an array for each dimension. */
  readonly nodes: Float64Array[];
}

/**
 * The effect is a'b. Each station holds the same `cloud` of the law's nodes,
 * slid along the regression of b on a'b, which keeps the curve smooth.
 */
export function transectOf(
  { nodes, weights }: DistributionNodes,
  cloud: DistributionNodes,
  a: readonly number[],
): Transect {
  const alone = nodes.length === 1;
  const effect = combine(new Float64Array(weights.length), nodes, a);
  const sorted = effect.toSorted();
  // Far out, an average over few points says more of them than of the data.
  const tail = alone ? 0 : Math.floor(0.01 * sorted.length);
  const [low, high] = [sorted[tail], sorted[sorted.length - 1 - tail]];
  const stations = alone ? STATIONS_ALONE : STATIONS_AMONG_OTHERS;
  const step = (high - low) / (stations - 1);
  const values = range(stations).map((station) => low + station * step);

  const width = cloud.weights.length;
  const inCloud = combine(new Float64Array(width), cloud.nodes, a);
  const slide = (b: Float64Array, axis: number): Float64Array => {
    const slope = dot(nodes[axis], effect) / dot(effect, effect) || 0;
    return new Float64Array(stations * width).map((_, at) => {
      const k = at % width;
      return b[k] + slope * (values[(at - k) / width] - inCloud[k]);
    });
  };
  return { values, nodes: cloud.nodes.map(slide) };
}
