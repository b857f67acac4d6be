import { Lanes } from "./elementary";
import { add, both, div, mulAdd, onePlus, square, sub } from "./lanes";
import { HALF_LOG_TWO_PI } from "./stirling";
import { Vector } from "./vector";

// Mills' ratio is R(x) = (1 - Φ(x)) / φ(x). As a function of t = (x - 4)/(x +
// 4), (1 + x) R(x) is smooth for all x ≥ 0, and its Chebyshev interpolant is
// accurate to 1e-14.
const TERMS: i32 = 24;
const CENTRE: f64 = 4;
const nodeValues = changetype<Vector>(memory.data(TERMS * 8, 16));
const coefficients = changetype<Vector>(memory.data(TERMS * 8, 16));

/** Uses a power series near 0, and Laplace's continued fraction elsewhere. */
function slowMillsRatio(x: f64): f64 {
  if (x < 1.5) {
    let sum = 0.0;
    for (let n = 1.0, term = x; n < 80; n += 2) {
      sum += term;
      term *= (x * x) / (n + 2);
    }
    return Math.sqrt(Math.PI / 2) * Math.exp((x * x) / 2) - sum;
  }
  let fraction = x;
  for (let n = 200.0; n > 0; n -= 1) fraction = x + n / fraction;
  return 1 / fraction;
}

function chebyshevCoefficient(degree: i32): f64 {
  let sum = 0.0;
  for (let node = 0; node < TERMS; node++) {
    const angle = (Math.PI * (node + 0.5)) / TERMS;
    sum += nodeValues[node] * Math.cos(degree * angle);
  }
  return ((degree > 0 ? 2 : 1) * sum) / TERMS;
}

/**
 * Computes the interpolant as a polynomial in t. Its Chebyshev coefficients
 * decrease so fast that the change of basis loses no accuracy.
 */
function interpolateMillsRatio(): void {
  for (let node = 0; node < TERMS; node++) {
    const t = Math.cos((Math.PI * (node + 0.5)) / TERMS);
    const x = (CENTRE * (1 + t)) / (1 - t);
    nodeValues[node] = (1 + x) * slowMillsRatio(x);
  }
  for (let degree = 0; degree < TERMS; degree++) {
    // The terms of Tₙ, from 2ⁿ⁻¹ tⁿ down.
    let term =
      chebyshevCoefficient(degree) * ((1 << max(degree - 1, 0)) as f64);
    for (let power = degree; power >= 0; power -= 2) {
      coefficients[power] += term;
      const next = power - 2;
      term *=
        ((power * (power - 1)) as f64) /
        ((next * next - degree * degree) as f64);
    }
  }
}

interpolateMillsRatio();

/** R(|x|) */
export function millsRatio(x: v128): v128 {
  const size = f64x2.abs(x);
  const t = div(sub(size, both(CENTRE)), add(size, both(CENTRE)));
  const t2 = square(t);
  const t4 = square(t2);
  let sum = both(0);
  for (let power = TERMS - 4; power >= 0; power -= 4) {
    const four = coefficients.from(power);
    const low = mulAdd(both(four[1]), t, both(four[0]));
    const high = mulAdd(both(four[3]), t, both(four[2]));
    sum = mulAdd(sum, t4, mulAdd(high, t2, low));
  }
  return div(sum, onePlus(size));
}

export function logNormalDensity(x: v128): v128 {
  return mulAdd(both(-0.5), square(x), both(-HALF_LOG_TWO_PI));
}

export function normalDensity(x: v128): v128 {
  return Lanes.exp(logNormalDensity(x));
}
