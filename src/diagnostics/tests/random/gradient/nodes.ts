// The values of the random effects at which the gradient function is evaluated.
import { remember } from "../../../../memoise.js";
import type { Component } from "../../../../model/distributions/distribution.js";
import {
  type DistributionNodes,
  distributionNodes,
} from "../../../../model/distributions/nodes.js";

const QUANTILES = 1000;
/**
 * Each pair is a usual and a smaller number. Low-discrepancy points are most
 * even in powers of two.
 */
const CELLS = [160, 48];
const POINTS = [1024, 256];
const AVERAGING_NODES = [32, 8];
/** A replicate takes the smaller number if the usual one would evaluate more densities than this. */
const MAX_DENSITIES = 400_000;
/** With more densities for each node than this, so do the statistic and the curves. */
const MANY_DENSITIES = 100_000;

export interface GradientNodes {
  /** The nodes for the reported statistic and its published distribution. */
  readonly full: DistributionNodes;
  /** The smaller set for the replicates and the corrected distribution. */
  readonly reduced: DistributionNodes;
}

/** `densities` is the number that one node needs: one for each row or, in closed form, for each cluster. */
export function gradientNodes(
  components: readonly Component[],
  densities: number,
): GradientNodes {
  const affordable = ([usual, fewer]: number[]): number =>
    usual * densities > MAX_DENSITIES ? fewer : usual;
  const several = components[0].shift.length > 1;
  const reduced = several
    ? distributionNodes(components, affordable(POINTS))
    : mergedQuantiles(components, affordable(CELLS));
  return {
    reduced,
    get full() {
      if (densities > MANY_DENSITIES) return reduced;
      return distributionNodes(components, several ? POINTS[0] : QUANTILES);
    },
  };
}

/**
 * The few nodes over which a curve averages the other effects. They are
 * generated separately, because the first nodes of a longer rule all lie in one
 * tail.
 */
export function averagingNodes(
  components: readonly Component[],
  densities: number,
): DistributionNodes {
  const count = AVERAGING_NODES[Number(densities > MANY_DENSITIES)];
  return distributionNodes(
    components,
    components[0].shift.length > 1 ? count : 1,
  );
}

/** T = ∫ (Δ - 1)² dG of equation (5), where Δ is the sum of the ratios over their count. */
export function statisticOf(
  sums: Float64Array,
  count: number,
  { weights }: DistributionNodes,
): number {
  return sums.reduce(
    (total, sum, k) => total + weights[k] * (sum / count - 1) ** 2,
    0,
  );
}

/** Those of a normal distribution are the standard ones, scaled. */
function mergedQuantiles(
  components: readonly Component[],
  cells: number,
): DistributionNodes {
  const merged = (of: readonly Component[]): DistributionNodes =>
    mergeNeighbours(distributionNodes(of, QUANTILES), cells);
  const [first] = components;
  if (components.length > 1 || first.tilt) return merged(components);
  const { nodes, weights } = remember(`merged quantiles ${cells}`, () =>
    merged([{ ...first, factor: [[1]] }]),
  );
  const sd = Math.abs(first.factor[0][0]);
  return { nodes: [nodes[0].map((z) => sd * z)], weights };
}

/**
 * Quantiles are closer together in the middle than a smooth function needs.
 * Those in the same cell of an even grid are merged into one node at their
 * mean, which leaves the nodes in the tails as they are.
 */
function mergeNeighbours(
  { nodes: [values], weights }: DistributionNodes,
  cells: number,
): DistributionNodes {
  const width = (values[values.length - 1] - values[0]) / cells || 1;
  const masses = new Float64Array(cells + 1);
  const moments = new Float64Array(cells + 1);
  for (let k = 0; k < values.length; k++) {
    const cell = Math.round((values[k] - values[0]) / width);
    masses[cell] += weights[k];
    moments[cell] += weights[k] * values[k];
  }
  const used = (_: number, cell: number): boolean => masses[cell] > 0;
  return {
    nodes: [moments.map((moment, cell) => moment / masses[cell]).filter(used)],
    weights: masses.filter(used),
  };
}
