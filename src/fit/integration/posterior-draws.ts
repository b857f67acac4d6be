// Draws of the random effects from their distribution given the data.
import { EACH_NODE } from "../../../bindings/ratios.js";
import { cellsOf } from "../../model/cells.js";
import { distributionNodes } from "../../model/distributions/nodes.js";
import { splitParameters } from "../../model/parameters.js";
import { isLinear } from "../../model/kinds.js";
import { eigen } from "../../numeric/eigen.js";
import type { Random } from "../../numeric/random.js";
import { plus } from "../../numeric/vector.js";
import type { ClusterFit, Estimate } from "../estimate.js";
import { type Posterior, rowPosteriors, unitPosteriors } from "./posterior.js";

const NODES_PER_DIMENSION = 256;
/** Nodes are weighed in batches, which bounds the memory that many clusters need. */
const BATCH = 16;
/**
 * A posterior that rests on fewer effective nodes is narrow beside the prior.
 * Its cluster then holds much information, so that it is close to normal.
 */
const FEWEST_EFFECTIVE_NODES = 12;

/**
 * One draw of the internal effects that act on each row. Rows that share all
 * their levels share the draw.
 */
export function drawRowEffects(
  fit: Estimate,
  random: Random,
): (row: number) => readonly number[] {
  const { model, theta, clusters, unitOf } = fit;
  if (clusters && unitOf) {
    const posteriors = unitPosteriors(
      clusters.likelihood,
      theta,
      clusters.rule,
    );
    const resampled = isLinear(model)
      ? []
      : resampleNodes(clusters, theta, unitOf, random);
    const draws = Array.from(
      unitOf,
      (unit, cluster) =>
        resampled[cluster] ?? drawNormal(posteriors[unit], random),
    );
    return (row) => draws[model.random.clusters.codes[row]];
  }
  const inRow = rowPosteriors(fit);
  const cells = cellsOf(model.random).codes;
  const draws: number[][] = [];
  cells.forEach(
    (cell, row) => (draws[cell] ??= drawNormal(inRow(row), random)),
  );
  return (row) => draws[cells[row]];
}

function drawNormal({ mean, covariance }: Posterior, random: Random): number[] {
  const { values, vectors } = eigen(covariance);
  return values.reduce(
    (draw, value, k) =>
      plus(draw, vectors[k], Math.sqrt(Math.max(value, 0)) * random.normal()),
    mean,
  );
}

/**
 * For each cluster, draws one of the nodes that represent the prior, with a
 * chance in proportion to the likelihood there. This keeps the skewness of a
 * wide posterior, such as that of a cluster whose responses are all 0.
 */
function resampleNodes(
  clusters: ClusterFit,
  theta: readonly number[],
  unitOf: Int32Array,
  random: Random,
): (number[] | undefined)[] {
  const { likelihood } = clusters;
  const { model, sample } = likelihood;
  const { nodes, weights } = distributionNodes(
    model.random.components(splitParameters(model, theta).alpha),
    NODES_PER_DIMENSION * model.random.dimension,
  );
  const totals = new Float64Array(unitOf.length);
  const squares = new Float64Array(unitOf.length);
  const chosen = new Int32Array(unitOf.length);
  for (let first = 0, n = weights.length; first < n; first += BATCH) {
    const batch = nodes.map((values) => values.slice(first, first + BATCH));
    const { columns } = likelihood.ratios(theta, clusters, batch, {
      shares: EACH_NODE,
    });
    unitOf.forEach((unit, cluster) => {
      columns.forEach((ratios, k) => {
        const weight = weights[first + k] * ratios[unit];
        totals[cluster] += weight;
        squares[cluster] += weight * weight;
        // Reservoir sampling: each node replaces the choice with its share so far.
        if (random.uniform() * totals[cluster] < weight) {
          chosen[cluster] = first + k;
        }
      });
    });
  }
  const scales = likelihood.scales(theta);
  return Array.from(unitOf, (unit, cluster) => {
    const effective = totals[cluster] ** 2 / squares[cluster];
    if (!(effective >= FEWEST_EFFECTIVE_NODES)) return undefined;
    const scale = scales?.[sample.clusters[unit]] ?? 1;
    return nodes.map((values) => scale * values[chosen[cluster]]);
  });
}
