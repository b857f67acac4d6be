import { FitError } from "../errors.js";

const LOG_ROOT_TWO_PI = 0.9189385332046728;

/** From here up, the Stirling series below is exact to rounding. */
const STIRLING_START = 10;

/** B₂ₖ / (2k (2k - 1)) for k = 7 down to 1, B being the Bernoulli numbers. */
const STIRLING_SERIES = [
  1 / 156,
  -691 / 360360,
  1 / 1188,
  -1 / 1680,
  1 / 1260,
  -1 / 360,
  1 / 12,
];

/**
 * The expansions need about √shape terms, so this is enough for shapes up to
 * 1e10.
 */
const MAX_TERMS = 1e6;

/** A polynomial's value, its coefficients running from the highest power. */
export function polynomial(coefficients: readonly number[], x: number): number {
  let value = 0;
  for (let i = 0; i < coefficients.length; i++) {
    value = value * x + coefficients[i];
  }
  return value;
}

/** log Γ(x) for x ≥ 0, with an error below 1e-14 max(1, |log Γ(x)|). */
export function logGamma(x: number): number {
  if (!(x >= 0)) return NaN;
  if (x === 1 || x === 2) return 0;
  if (x === Infinity) return Infinity;
  let product = 1;
  for (; x < STIRLING_START; x++) product *= x;
  return logStirling(x) + stirlingError(x) - Math.log(product);
}

/** Stirling's approximation of log Γ(x). */
function logStirling(x: number): number {
  return (x - 0.5) * Math.log(x) - x + LOG_ROOT_TWO_PI;
}

function stirlingError(x: number): number {
  if (x < STIRLING_START) return logGamma(x) - logStirling(x);
  return polynomial(STIRLING_SERIES, 1 / (x * x)) / x;
}

/** x log(x / mean) + mean - x, without the cancellation near x = mean. */
function halfDeviance(x: number, mean: number): number {
  const ratio = (x - mean) / (x + mean);
  if (!(Math.abs(ratio) < 0.3)) return x * Math.log(x / mean) + mean - x;
  // log(x / mean) = 2 artanh(ratio), whose first term is taken out.
  let rest = 0;
  for (let k = 33; k >= 3; k -= 2) rest = (rest + 1 / k) * ratio * ratio;
  return ratio * (x - mean + 2 * rest * x);
}

/**
 * log(meanᵏ exp(-mean) / k!) for real k ≥ 0, in Loader's (2000) saddle-point
 * form, in which no large terms cancel.
 */
function logPoissonMass(k: number, mean: number): number {
  if (k === 0) return -mean;
  const atMode = -stirlingError(k) - 0.5 * Math.log(k) - LOG_ROOT_TWO_PI;
  return atMode - halfDeviance(k, mean);
}

/** The binomial mass, as two Poisson counts given their sum; q is 1 - p. */
function logBinomialMass(
  successes: number,
  failures: number,
  p: number,
  q: number,
): number {
  const trials = successes + failures;
  return (
    logPoissonMass(successes, trials * p) +
    logPoissonMass(failures, trials * q) -
    logPoissonMass(trials, trials)
  );
}

/** b(0) + a(1) / (b(1) + a(2) / (b(2) + ...)) by Lentz's method. */
function continuedFraction(
  a: (n: number) => number,
  b: (n: number) => number,
): number {
  let value = b(0);
  let numerators = value;
  let denominators = Infinity;
  for (let n = 1; n < MAX_TERMS; n++) {
    numerators = b(n) + a(n) / numerators;
    denominators = b(n) + a(n) / denominators;
    const change = numerators / denominators;
    value *= change;
    if (Math.abs(change - 1) <= Number.EPSILON) return value;
  }
  throw tooManyDegrees();
}

function tooManyDegrees(): FitError {
  return new FitError("Too many degrees of freedom for a tail probability.");
}

/** The regularised upper incomplete gamma function Q(a, x). */
export function upperGamma(a: number, x: number): number {
  if (!(a > 0) || Number.isNaN(x)) return NaN;
  if (x <= 0 || a === Infinity) return 1;
  if (x === Infinity) return 0;
  const mass = Math.exp(logPoissonMass(a, x));
  if (mass === 0) return x < a ? 1 : 0;
  if (x >= a + 1) {
    const fraction = continuedFraction(
      (n) => n * (a - n),
      (n) => x - a + 2 * n + 1,
    );
    return (a * mass) / fraction;
  }
  // 1 - Q = mass × Σ xⁿ / ((a + 1) ... (a + n))
  for (let n = 1, term = 1, sum = 1; n < MAX_TERMS; n++) {
    term *= x / (a + n);
    if (sum + term === sum) return Math.max(0, 1 - mass * sum);
    sum += term;
  }
  throw tooManyDegrees();
}

/**
 * The regularised incomplete beta function Iₓ(a, b). It takes y = 1 - x too,
 * because the caller can form the smaller of the two without rounding it away.
 */
export function incompleteBeta(
  a: number,
  b: number,
  x: number,
  y: number,
): number {
  if (!(a > 0 && b > 0 && x >= 0 && y >= 0)) return NaN;
  return (a + 1) * y >= (b + 1) * x
    ? lowerBetaTail(a, b, x, y)
    : 1 - lowerBetaTail(b, a, y, x);
}

/** DiDonato and Morris's (1992) fraction, which stays accurate for large a. */
function lowerBetaTail(a: number, b: number, x: number, y: number): number {
  const mass = Math.exp(logBinomialMass(a, b, x, y));
  if (mass === 0) return 0;
  const distance = a * y - b * x + 1;
  const shared = (n: number): number =>
    n === 0 ? 0 : (n * (b - n) * x) / (a + (2 * n - 1));
  const fraction = continuedFraction(
    (n) => shared(n) * x * (a + b + n - 1) * ((a + n - 1) / (a + 2 * n - 1)),
    (n) =>
      n + shared(n) + ((a + n) / (a + 2 * n + 1)) * (distance + n * (1 + y)),
  );
  return Math.min(1, (mass * b * (a / (a + b))) / fraction);
}
