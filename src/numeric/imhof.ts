/**
 * The distribution of Q = Σ wⱼ χ²₁, by Imhof's (1961) inversion formula:
 *
 *   P(Q > x) = 1/(2πi) ∫ exp(-tx/2) Π (1 - wⱼt)^(-1/2) dt / t.
 *
 * On Imhof's path, the imaginary axis, the integrand oscillates and can decay
 * as slowly as |t|^(-3/2). Here the path is a hyperbola through a saddle point,
 * opening to the right. Along it the integrand is a single bump, so a small
 * tail keeps its relative accuracy, and the trapezoid rule converges
 * geometrically (Weideman and Trefethen 2007). A path that passes left of the
 * pole at 0 gives P(Q > x) - 1.
 */
import { FitError } from "../errors.js";
import { maximum, sum } from "./vector.js";

/**
 * Negative weights within this fraction of the largest are treated as rounding
 * error.
 */
const ROUNDING = 1e-8;

/**
 * The integrand decays on paths inclined to the right by 0 to π/4. The middle
 * angle leaves a strip of π/8 on each side, and an error near exp(-2π (π/8) /
 * STEP).
 */
const PATH_ANGLE = Math.PI / 8;
const STEP = 1 / 16;

/** P(Σ wⱼ χ²₁ > x), for independent χ²₁ and weights that are not negative. */
export function weightedChiSquareUpper(
  x: number,
  weights: readonly number[],
): number {
  const largest = Math.max(maximum(weights), 0);
  if (!weights.every((w) => Number.isFinite(w) && w >= -ROUNDING * largest)) {
    throw new FitError("A chi-square weight is negative or not finite.");
  }
  if (Number.isNaN(x)) throw new FitError("The statistic is not a number.");
  if (largest === 0) return x < 0 ? 1 : 0;
  const scaled = weights.filter((w) => w > 0).map((w) => w / largest);
  return scaledUpper(x / largest, scaled);
}

/** The same probability, for weights scaled so that the largest is 1. */
function scaledUpper(x: number, weights: readonly number[]): number {
  const mean = sum(weights);
  // For tiny x, P(Q ≤ x) < √x is lost in rounding. For huge x, Chernoff's bound
  // at t = 1/2 underflows.
  if (x < 1e-34) return 1;
  if (x > 2 * mean + 3000) return 0;
  if (x >= mean) return inversion(x, weights, saddlePoint(x, weights, 0, 1));
  const leftmost = -(weights.length + 2) / x;
  return 1 + inversion(x, weights, saddlePoint(x, weights, leftmost, 0));
}

/**
 * The point between `low` and `high` on the real axis where the integrand's
 * modulus is smallest.
 */
function saddlePoint(
  x: number,
  weights: readonly number[],
  low: number,
  high: number,
): number {
  // Any nearby point gives the same integral, so bisection is accurate enough.
  for (let i = 0; i < 32; i++) {
    const t = (low + high) / 2;
    let slope = -x - 2 / t;
    for (const w of weights) slope += w / (1 - w * t);
    if (slope > 0) high = t;
    else low = t;
  }
  return (low + high) / 2;
}

/** The integral along t(u) = saddle + across (cosh u - 1) + i up sinh u. */
function inversion(
  x: number,
  weights: readonly number[],
  saddle: number,
): number {
  // 1 - wt = (1 - w saddle) (1 - tilted (t - saddle))
  const tilted = weights.map((w) => w / (1 - w * saddle));
  let logHeight = (-saddle * x) / 2;
  for (const w of weights) logHeight -= Math.log1p(-w * saddle) / 2;
  let curvature = 1 / (saddle * saddle);
  for (const w of tilted) curvature += (w * w) / 2;

  const width = 1.5 / Math.sqrt(curvature);
  const across = width * Math.sin(PATH_ANGLE);
  const up = width * Math.cos(PATH_ANGLE);

  // The two halves of the path are conjugate: sum Im(integrand × t′) on one.
  let total = up / saddle / 2;
  for (let u = STEP, size = 1; size > 1e-17; u += STEP) {
    const [cosh, sinh] = [Math.cosh(u), Math.sinh(u)];
    const [re, im] = [across * (cosh - 1), up * sinh];
    const product = logProduct(tilted, re, im);
    size = Math.exp(-(x * re + product.re) / 2);
    const phase = -(x * im + product.im) / 2;
    // t′ / t
    const tRe = saddle + re;
    const norm = tRe * tRe + im * im;
    const ratioRe = (across * sinh * tRe + up * cosh * im) / norm;
    const ratioIm = (up * cosh * tRe - across * sinh * im) / norm;
    total += size * (Math.sin(phase) * ratioRe + Math.cos(phase) * ratioIm);
  }
  return Math.exp(logHeight) * ((total * STEP) / Math.PI);
}

/**
 * Σ log(1 - wⱼz) for z above the real axis, with a single logarithm instead of
 * one per weight. Each factor turns the product clockwise by less than π, so
 * counting its crossings of the negative real axis recovers the branch.
 */
function logProduct(
  weights: readonly number[],
  zRe: number,
  zIm: number,
): { re: number; im: number } {
  let [re, im, logScale, turns] = [1, 0, 0, 0];
  for (const w of weights) {
    const factorRe = 1 - w * zRe;
    const factorIm = -w * zIm;
    const nextIm = re * factorIm + im * factorRe;
    if (im < 0 && nextIm >= 0) turns++;
    re = re * factorRe - im * factorIm;
    im = nextIm;
    const size = Math.abs(re) + Math.abs(im);
    if (size > 1e100 || size < 1e-100) {
      logScale += Math.log(size);
      re /= size;
      im /= size;
    }
  }
  return {
    re: logScale + Math.log(re * re + im * im) / 2,
    im: Math.atan2(im, re) - 2 * Math.PI * turns,
  };
}
