import { apply } from "../../numeric/matrix.js";
import { normalCdf, normalDensity } from "../../numeric/normal.js";
import { normalSequence } from "../../numeric/rules.js";
import { combine, dot, plus, range, sum } from "../../numeric/vector.js";
import type { Component } from "./distribution.js";
import { componentAt } from "./sample.js";
import { tiltAt } from "./tilt.js";

/** Quasi-Monte Carlo nodes that represent a random-effects distribution. */
export interface DistributionNodes {
  /** One array for each random effect. */
  readonly nodes: Float64Array[];
  /**
   * The weights sum to 1. They are equal, except for a tilted distribution in
   * several dimensions.
   */
  readonly weights: Float64Array;
}

/**
 * In one dimension the nodes are the quantiles G⁻¹((2k - 1)/2K), in ascending
 * order.
 */
export function distributionNodes(
  components: readonly Component[],
  count: number,
): DistributionNodes {
  const [{ shift, factor, tilt }] = components;
  const weights = new Float64Array(count).fill(1 / count);
  if (shift.length === 1 && (components.length > 1 || tilt)) {
    return { nodes: [quantiles(components, count)], weights };
  }
  if (shift.length === 1) {
    const sd = Math.abs(factor[0][0]);
    return { nodes: [normalSequence(count, 1)[0].map((z) => sd * z)], weights };
  }
  // An extra coordinate chooses the component.
  const sequence = normalSequence(count, shift.length + 1);
  if (components.length === 1 && !tilt) {
    const along = (row: number[], i: number): Float64Array =>
      combine(
        new Float64Array(count).fill(shift[i]),
        sequence.slice(0, -1),
        row,
      );
    return { nodes: factor.map(along), weights };
  }
  const nodes = shift.map(() => new Float64Array(count));
  for (let k = 0; k < count; k++) {
    const u = shift.map((_, i) => sequence[i][k]);
    const component =
      components[componentAt(components, normalCdf(sequence[u.length][k]))];
    plus(component.shift, apply(component.factor, u)).forEach(
      (b, i) => (nodes[i][k] = b),
    );
    if (tilt) weights[k] = tiltAt(tilt, u) ** 2;
  }
  const total = sum(weights);
  return { nodes, weights: weights.map((weight) => weight / total) };
}

/**
 * The distribution function and the density of a one-dimensional random effect.
 */
export function distributionAt(
  components: readonly Component[],
  b: number,
): { cdf: number; density: number } {
  let cdf = 0;
  let density = 0;
  for (const { logWeight, factor, shift, tilt } of components) {
    const weight = Math.exp(logWeight);
    const scale = factor[0][0] || 1e-12;
    const u = (b - shift[0]) / scale;
    const phi = normalDensity(u);
    const below = tilt ? tiltedCdf(tilt, u, phi) : normalCdf(u);
    cdf += weight * (scale > 0 ? below : 1 - below);
    density +=
      (weight * phi * (tilt ? tiltAt(tilt, [u]) ** 2 : 1)) / Math.abs(scale);
  }
  return { cdf, density };
}

/**
 * The integral of P² φ up to u. It uses the recursion Mₖ = (k - 1) Mₖ₋₂ - uᵏ⁻¹
 * φ(u) for the partial moments Mₖ = ∫ tᵏ φ(t) dt.
 */
function tiltedCdf(
  [a, b, c]: readonly number[],
  u: number,
  phi: number,
): number {
  const moments = [normalCdf(u), -phi];
  for (let k = 2; k <= 4; k++) {
    moments.push((k - 1) * moments[k - 2] - u ** (k - 1) * phi);
  }
  return dot([c * c, 2 * b * c, b * b + 2 * a * c, 2 * a * b, a * a], moments);
}

/**
 * Finds each quantile by Newton's method within a bracket, starting from the
 * previous quantile.
 */
function quantiles(
  components: readonly Component[],
  count: number,
): Float64Array {
  const bound = Math.max(
    ...components.map(
      ({ shift, factor }) => Math.abs(shift[0]) + 10 * Math.abs(factor[0][0]),
    ),
  );
  let b = -bound;
  return Float64Array.from(range(count), (k) => {
    let low = b;
    let high = bound;
    for (
      let iteration = 0;
      iteration < 100 && high - low > 1e-10;
      iteration++
    ) {
      const { cdf, density } = distributionAt(components, b);
      const excess = cdf - (k + 0.5) / count;
      if (Math.abs(excess) < 1e-10) break;
      if (excess < 0) low = b;
      else high = b;
      b -= excess / density;
      if (!(b > low && b < high)) b = (low + high) / 2;
    }
    return b;
  });
}
