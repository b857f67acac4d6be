// The values of the random effects at which the gradient function is taken.
import type { Estimate } from "../../fit/estimate.js";
import { type LawNodes, lawNodes } from "../../model/laws/nodes.js";
import { splitParameters } from "../../model/parameters.js";

const QUANTILES = 1000;
const CELLS = 160;
/** Low-discrepancy points are most even in powers of two. */
const POINTS = 1024;
const FEWER_POINTS = 256;
/** Past this many rows, the statistic makes do with fewer nodes. */
const MANY_ROWS = 100_000;

export interface GradientNodes {
  /** For the reported statistic and its published law. */
  readonly full: LawNodes;
  /** For replicates and the corrected law. */
  readonly lean: LawNodes;
}

export function gradientNodes({ model, theta }: Estimate): GradientNodes {
  const { random, table } = model;
  const components = random.components(splitParameters(model, theta).alpha);
  const large = table.rowCount > MANY_ROWS;
  if (random.dimension > 1) {
    const points = lawNodes(components, large ? FEWER_POINTS : POINTS);
    return { full: points, lean: points };
  }
  const quantiles = lawNodes(components, QUANTILES);
  const lean = mergeNeighbours(quantiles);
  return { full: large ? lean : quantiles, lean };
}

/**
 * Quantiles crowd in the middle, where the function gains nothing by it. Those
 * in one cell of an even grid become one node at their mean; the tails stay.
 */
function mergeNeighbours({ nodes: [values], weights }: LawNodes): LawNodes {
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
