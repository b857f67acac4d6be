// A tilted component has the density P(u)² φ(u), for a polynomial P of degree
// at most 2. These functions evaluate P, and integrate over and sample from
// that density.
import { productRule } from "../../numeric/rules.js";
import type { Random } from "../../numeric/random.js";
import { range } from "../../numeric/vector.js";

/** P(u) */
export function tiltAt(tilt: readonly number[], u: readonly number[]): number {
  let value = 0;
  for (let i = 0, pair = 0; i <= u.length; i++) {
    for (let j = 0; j <= i; j++) {
      value += tilt[pair++] * (u[i] ?? 1) * (u[j] ?? 1);
    }
  }
  return value;
}

/** Nodes and weights for an expectation under P(u)² φ(u). */
export function tiltedRule(
  tilt: readonly number[] | undefined,
  dimension: number,
  points: number,
): { nodes: number[][]; weights: number[] } {
  const rule = productRule(points, dimension);
  const nodes = range(rule.logWeights.length).map((k) =>
    rule.nodes.map((axis) => axis[k]),
  );
  const weights = nodes.map(
    (u, k) => Math.exp(rule.logWeights[k]) * (tilt ? tiltAt(tilt, u) ** 2 : 1),
  );
  return { nodes, weights };
}

/** The variance of the normal proposal distribution. */
const PROPOSAL_VARIANCE = 3;

/** Draws u from P(u)² φ(u), by rejection. */
export function tiltedSampler(
  tilt: readonly number[],
  dimension: number,
): (random: Random) => number[] {
  const decay = (1 - 1 / PROPOSAL_VARIANCE) / 2;
  // |P(u)| ≤ c₀ + c₁ r + c₂ r² at radius r.
  const linear = tilt.length - dimension - 1;
  const c0 = Math.abs(tilt[tilt.length - 1]);
  const c1 = Math.hypot(...tilt.slice(linear, -1));
  const c2 = Math.hypot(...tilt.slice(0, linear));
  const envelope = (r: number): number =>
    (c0 + c1 * r + c2 * r * r) ** 2 * Math.exp(-decay * r * r);
  const bound = 1.01 * Math.max(...range(80).map((k) => envelope(k / 20)));
  return (random) => {
    for (;;) {
      const u = range(dimension).map(
        () => Math.sqrt(PROPOSAL_VARIANCE) * random.normal(),
      );
      const ratio =
        tiltAt(tilt, u) ** 2 * Math.exp(-decay * Math.hypot(...u) ** 2);
      if (!(random.uniform() * bound > ratio)) return u;
    }
  };
}
