import { InputError } from "../errors.js";
import { remember } from "../memoise.js";

interface Rule {
  nodes: Float64Array;
  logWeights: Float64Array;
}

/**
 * The polynomials reach exp(count) at the outer nodes, so more nodes would
 * overflow.
 */
const MAX_NODES = 500;

/**
 * The Gauss-Hermite rule for the standard normal density: ascending, exactly
 * symmetric nodes, and the logarithms of weights that sum to 1 (the outer
 * weights of a long rule would underflow). The arrays are shared: read only.
 */
export function gaussHermite(count: number): Rule {
  if (!Number.isInteger(count) || count < 1 || count > MAX_NODES) {
    throw new InputError(
      `A Gauss-Hermite rule has 1 to ${MAX_NODES} nodes, not ${count}.`,
    );
  }
  return remember(`hermite ${count}`, () => computeRule(count));
}

function computeRule(count: number): Rule {
  const nodes = new Float64Array(count);
  const logWeights = new Float64Array(count);
  for (let low = 0, high = count - 1; low <= high; low++, high--) {
    const node = low === high ? 0 : root(count, low + 1);
    nodes[low] = -node;
    nodes[high] = node;
    const { slope } = hermite(count, node);
    logWeights[low] = logWeights[high] = -2 * Math.log(Math.abs(slope));
  }
  return { nodes, logWeights };
}

/** The orthonormal Hermite polynomial and its derivative, by recurrence. */
function hermite(degree: number, x: number): { value: number; slope: number } {
  let previous = 0;
  let value = 1;
  for (let k = 0; k < degree; k++) {
    const next = (x * value - Math.sqrt(k) * previous) / Math.sqrt(k + 1);
    previous = value;
    value = next;
  }
  return { value, slope: Math.sqrt(degree) * previous };
}

/** The polynomial's rank-th largest root. */
function root(degree: number, rank: number): number {
  // Tricomi's estimate, within 1% of the gap between roots, is
  // √(4n + 2) cos(θ/2), where θ - sin θ = π (4 rank - 1) / (2n + 1).
  const area = (Math.PI * (4 * rank - 1)) / (2 * degree + 1);
  let angle = Math.cbrt(6 * area);
  for (let i = 0; i < 4; i++) {
    angle -= (angle - Math.sin(angle) - area) / (1 - Math.cos(angle));
  }
  let x = Math.sqrt(4 * degree + 2) * Math.cos(angle / 2);
  // Newton's method on h(x) exp(-x²/4), which has no curvature at a root,
  // triples the correct digits at each step.
  for (let i = 0; i < 4; i++) {
    const { value, slope } = hermite(degree, x);
    x -= value / (slope - (x * value) / 2);
  }
  return x;
}
