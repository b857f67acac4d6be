// Exact samplers of counts. An impossible parameter gives NaN.
import { both } from "../math/lanes";
import { HALF_LOG_TWO_PI, Stirling } from "../math/stirling";
import { drawUniform } from "./uniform";

/**
 * Hörmann's (1993) transformed rejection is valid from this mean up, and its cost
 * does not grow with the mean. Below it, a sequential search is quicker.
 */
const REJECTION_MEAN: f64 = 10;

export function drawPoisson(mean: f64): f64 {
  if (!(mean >= 0 && mean < Infinity)) return NaN;
  if (mean < REJECTION_MEAN) return search(0, Math.exp(-mean), mean, 0);
  const b = 0.931 + 2.53 * sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const squeeze = 0.9277 - 3.6224 / (b - 2);
  const scale = 1.1239 + 1.1328 / (b - 3.4);
  while (true) {
    const k = propose(a, b, mean + 0.43, squeeze);
    if (k < 0) continue;
    if (height === 0 || scale * height <= Math.exp(logPoissonMass(k, mean))) {
      return k;
    }
  }
}

export function drawBinomial(trials: f64, p: f64): f64 {
  const q = 1 - p;
  if (!(p >= 0 && q >= 0)) return NaN;
  if (trials === 1) return (drawUniform() < p) as i32 as f64;
  if (!(trials >= 0 && trials - floor(trials) === 0)) return NaN;
  if (p > 0.5) return trials - drawBinomial(trials, q);
  const mean = trials * p;
  if (mean < REJECTION_MEAN) {
    const none = Math.exp(trials * Math.log1p(-p));
    return search(0, none, trials * (p / q), p / q);
  }
  const deviation = sqrt(mean * q);
  const b = 1.15 + 2.53 * deviation;
  const a = -0.0873 + 0.0248 * b + 0.01 * p;
  const scale = (2.83 + 5.1 / b) * deviation;
  while (true) {
    const k = propose(a, b, mean + 0.5, 0.92 - 4.2 / b);
    if (k < 0 || k > trials) continue;
    if (height === 0) return k;
    // A binomial mass is proportional to that of two Poisson counts.
    const mode = floor(mean + p);
    const logRatio =
      logPoissonMass(k, mean) +
      logPoissonMass(trials - k, trials * q) -
      logPoissonMass(mode, mean) -
      logPoissonMass(trials - mode, trials * q);
    if (scale * height <= Math.exp(logRatio)) return k;
  }
}

/** A count as for `search`, given that it is not 0. `logZero` is log P(0). */
export function drawPositiveCount(logZero: f64, rate: f64, decline: f64): f64 {
  const massAtOne = rate / Math.expm1(-logZero);
  return massAtOne > 0 && massAtOne < 1
    ? search(1, massAtOne, rate, decline)
    : 1;
}

/**
 * Draws by inversion from a distribution on the counts from `first` up, with
 * P(k + 1) = P(k) (rate - k decline)/(k + 1).
 */
function search(first: f64, firstMass: f64, rate: f64, decline: f64): f64 {
  // Rounding can leave the sum of the masses below the uniform draw, which is
  // then repeated.
  while (true) {
    let left = drawUniform();
    for (let k = first, mass = firstMass; mass > 1e-17 * firstMass; k += 1) {
      left -= mass;
      if (left <= 0) return k;
      mass *= (rate - k * decline) / (k + 1);
    }
  }
}

/** What the last proposal's scaled mass must reach, or 0 if it is accepted at once. */
let height: f64 = 0;

/**
 * With u uniform on ±1/2 and edge = 1/2 - |u|, proposes ⌊(2a/edge + b) u + centre⌋.
 * Away from the edges, a height below `squeeze` always lies under the mass.
 */
function propose(a: f64, b: f64, centre: f64, squeeze: f64): f64 {
  const u = drawUniform() - 0.5;
  const share = drawUniform();
  const edge = 0.5 - abs(u);
  height =
    edge >= 0.07 && share <= squeeze ? 0 : share / (a / (edge * edge) + b);
  return floor(((2 * a) / edge + b) * u + centre);
}

/** It lies outside the arena, which a reset would release. */
const stirling = changetype<Stirling>(memory.data(offsetof<Stirling>(), 16));

/** log(meanᵏ exp(-mean)/k!), in a form in which no large terms cancel. */
function logPoissonMass(k: f64, mean: f64): f64 {
  if (k === 0) return -mean;
  stirling.at(both(k));
  const remainder = f64x2.extract_lane(stirling.value, 0);
  const halfDeviance = k * Math.log1p((k - mean) / mean) - (k - mean);
  return -remainder - 0.5 * Math.log(k) - HALF_LOG_TWO_PI - halfDeviance;
}
