import { Lanes } from "./elementary";
import {
  add,
  both,
  choose,
  div,
  isPositive,
  mul,
  mulAdd,
  oneMinus,
  onePlus,
  reciprocal,
  square,
  sub,
} from "./lanes";
import { HALF_LOG_TWO_PI } from "./stirling";
import { Vector } from "./vector";

// Mills' ratio R(x) = (1 - Φ(x)) / φ(x). On t = (x - 4)/(x + 4), (1 + x) R(x)
// is smooth over all x ≥ 0, and its Chebyshev interpolant is good to 1e-14.
const TERMS: i32 = 24;
const CENTRE: f64 = 4;
const coefficients = changetype<Vector>(memory.data(TERMS * 8, 16));

/** Power series near 0, Laplace's continued fraction beyond. */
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

function interpolateMillsRatio(): void {
  for (let node = 0; node < TERMS; node++) {
    const angle = (Math.PI * (node + 0.5)) / TERMS;
    const t = Math.cos(angle);
    const x = (CENTRE * (1 + t)) / (1 - t);
    const height = (2 * (1 + x) * slowMillsRatio(x)) / TERMS;
    for (let term = 0; term < TERMS; term++) {
      coefficients[term] += height * Math.cos(term * angle);
    }
  }
}

interpolateMillsRatio();

/** R(|x|), by Clenshaw's recurrence. The functions below take it as `mills`. */
export function millsRatio(x: v128): v128 {
  const size = f64x2.abs(x);
  const t = div(sub(size, both(CENTRE)), add(size, both(CENTRE)));
  const twice = add(t, t);
  let current = both(0);
  let previous = both(0);
  for (let term = TERMS - 1; term > 0; term--) {
    const next = mulAdd(
      twice,
      current,
      sub(both(coefficients[term]), previous),
    );
    previous = current;
    current = next;
  }
  const sum = mulAdd(t, current, sub(both(coefficients[0] / 2), previous));
  return div(sum, onePlus(size));
}

export function logNormalDensity(x: v128): v128 {
  return mulAdd(both(-0.5), square(x), both(-HALF_LOG_TWO_PI));
}

export function normalDensity(x: v128): v128 {
  return Lanes.exp(logNormalDensity(x));
}

/** log Φ(x) */
export function logNormalCdf(x: v128, mills: v128): v128 {
  const upper = isPositive(x);
  const bulk = oneMinus(mul(mills, normalDensity(x)));
  const log = Lanes.log(choose(upper, bulk, mills));
  return add(log, v128.andnot(logNormalDensity(x), upper));
}

/** φ(x) / Φ(x), the derivative of log Φ. */
export function reversedHazard(x: v128, mills: v128): v128 {
  const density = normalDensity(x);
  const upper = div(density, oneMinus(mul(mills, density)));
  return choose(isPositive(x), upper, reciprocal(mills));
}
