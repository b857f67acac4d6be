// Nodes and weights for expectations under the standard normal distribution.
import { remember } from "../memoise.js";
import { gaussHermite } from "./gauss-hermite.js";
import { lowDiscrepancy } from "./low-discrepancy.js";
import { cholesky, gram, identity, scaled, solveLower } from "./matrix.js";
import { normalQuantile } from "./normal.js";
import { range } from "./vector.js";

export interface Nodes {
  /** One array for each dimension. */
  readonly nodes: readonly Float64Array[];
  readonly logWeights: Float64Array;
  /** For a product rule, the nodes of each axis. */
  readonly axisPoints?: number;
}

interface Axis {
  readonly nodes: Float64Array;
  readonly logWeights: Float64Array;
}

/** Every combination of the axes' nodes. The first axis varies fastest. */
export function tensorProduct(axes: readonly Axis[]): Nodes {
  const total = new Float64Array(
    axes.reduce((count, { nodes }) => count * nodes.length, 1),
  );
  let stride = 1;
  const coordinates = axes.map(({ nodes, logWeights }) => {
    const values = total.map((_, k) => {
      const index = Math.floor(k / stride) % nodes.length;
      total[k] += logWeights[index];
      return nodes[index];
    });
    stride *= nodes.length;
    return values;
  });
  return { nodes: coordinates, logWeights: total };
}

function inEveryDimension(axis: Axis, dimension: number): Nodes {
  const axes = range(dimension).map(() => axis);
  return { ...tensorProduct(axes), axisPoints: axis.nodes.length };
}

/** Gauss-Hermite in every dimension. */
export function productRule(points: number, dimension: number): Nodes {
  return remember(`product ${points} ${dimension}`, () =>
    inEveryDimension(gaussHermite(points), dimension),
  );
}

/**
 * The trapezoid rule over ±reach, evenly spaced in t, where z = a sinh(t/a).
 * It converges geometrically on any smooth integrand, however skewed. A large
 * `a` spaces z evenly; a small one reaches far tails with few nodes.
 */
export function trapezoidRule(
  points: number,
  reach: number,
  a: number,
  dimension: number,
): Nodes {
  const end = a * Math.asinh(reach / a);
  const step = (2 * end) / (points - 1);
  const angles = new Float64Array(points).map((_, k) => (k * step - end) / a);
  const nodes = angles.map((angle) => a * Math.sinh(angle));
  const logWeights = angles.map(
    (angle, k) =>
      Math.log((step * Math.cosh(angle)) / Math.sqrt(2 * Math.PI)) -
      nodes[k] ** 2 / 2,
  );
  return inEveryDimension({ nodes, logWeights }, dimension);
}

/** The trapezoid rule in one dimension, with z itself evenly spaced. */
export function evenRule(points: number, reach: number): Nodes {
  return remember(`even ${points} ${reach}`, () =>
    trapezoidRule(points, reach, 1e6, 1),
  );
}

/** A low-discrepancy sequence of standard normal vectors, by coordinate. */
export function normalSequence(
  count: number,
  dimension: number,
): readonly Float64Array[] {
  return remember(`sequence ${count} ${dimension}`, () =>
    lowDiscrepancy(count, dimension).map((axis) => axis.map(normalQuantile)),
  );
}

/**
 * Equally weighted nodes in mirrored pairs, whitened. Their moments are exact
 * to the third order, which removes most of the error on a near-normal integrand.
 */
export function quasiMonteCarloRule(count: number, dimension: number): Nodes {
  const half = count / 2;
  const sequence = normalSequence(half, dimension);
  const root =
    cholesky(scaled(gram(sequence), 1 / half)) ?? identity(dimension);
  const nodes = sequence.map(() => new Float64Array(count));
  for (let k = 0; k < half; k++) {
    solveLower(
      root,
      sequence.map((axis) => axis[k]),
    ).forEach((z, i) => {
      nodes[i][2 * k] = z;
      nodes[i][2 * k + 1] = -z;
    });
  }
  return { nodes, logWeights: new Float64Array(count).fill(-Math.log(count)) };
}
