// The values of the random effects at which the gradient function is evaluated.
import type { Estimate } from "../../../../fit/estimate.js";
import type { Component } from "../../../../model/distributions/distribution.js";
import {
  type DistributionNodes,
  distributionNodes,
} from "../../../../model/distributions/nodes.js";
import { splitParameters } from "../../../../model/parameters.js";

const QUANTILES = 1000;
const CELLS = 160;
/** Low-discrepancy points are most even in powers of two. */
const POINTS = 1024;
const FEWER_POINTS = 256;
const AVERAGING_NODES = 32;
const FEWER_AVERAGING_NODES = 8;
/** With more rows than this, the statistic uses fewer nodes. */
const MANY_ROWS = 100_000;

export interface GradientNodes {
  /** The nodes for the reported statistic and its published distribution. */
  readonly full: DistributionNodes;
  /** The smaller set for the replicates and the corrected distribution. */
  readonly reduced: DistributionNodes;
}

function componentsOf({ model, theta }: Estimate): Component[] {
  return model.random.components(splitParameters(model, theta).alpha);
}

export function gradientNodes(fit: Estimate): GradientNodes {
  const { random, table } = fit.model;
  const components = componentsOf(fit);
  const large = table.rowCount > MANY_ROWS;
  if (random.dimension > 1) {
    const points = distributionNodes(components, large ? FEWER_POINTS : POINTS);
    return { full: points, reduced: points };
  }
  const quantiles = distributionNodes(components, QUANTILES);
  const reduced = mergeNeighbours(quantiles);
  return { full: large ? reduced : quantiles, reduced };
}

/**
 * The few nodes over which a curve averages the other effects. They are
 * generated separately, because the first nodes of a longer rule all lie in one
 * tail.
 */
export function averagingNodes(fit: Estimate): DistributionNodes {
  const { random, table } = fit.model;
  const count =
    table.rowCount > MANY_ROWS ? FEWER_AVERAGING_NODES : AVERAGING_NODES;
  return distributionNodes(componentsOf(fit), random.dimension > 1 ? count : 1);
}

/**
 * Quantiles are closer together in the middle than a smooth function needs.
 * Those in the same cell of an even grid are merged into one node at their
 * mean, which leaves the nodes in the tails as they are.
 */
function mergeNeighbours({
  nodes: [values],
  weights,
}: DistributionNodes): DistributionNodes {
  const width = (values[values.length - 1] - values[0]) / CELLS || 1;
  const masses = new Float64Array(CELLS + 1);
  const moments = new Float64Array(CELLS + 1);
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
