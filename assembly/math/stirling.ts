import { Lanes } from "./elementary";
import {
  add,
  both,
  choose,
  div,
  mul,
  mulAdd,
  neg,
  oneMinus,
  onePlus,
  reciprocal,
  square,
  sub,
} from "./lanes";

export const HALF_LOG_TWO_PI: f64 = 0.9189385332046728;

/** From here on, six terms of Stirling's series are exact to 1e-15. */
const ASYMPTOTIC: f64 = 10;

/**
 * The remainder S(x) = log Γ(x) - (x - ½) log x + x - ½ log 2π, and its first
 * three derivatives in log x. Differences of log Γ at huge arguments keep their
 * accuracy when they are written in terms of S.
 */
@final
export class Stirling {
  value: v128 = both(0);
  first: v128 = both(0);
  second: v128 = both(0);
  third: v128 = both(0);
  /** The last argument. Without a dispersion formula, most rows repeat it. */
  private argument: v128 = both(NaN);

  at(x: v128): void {
    if (i64x2.all_true(f64x2.eq(x, this.argument))) return;
    this.argument = x;

    // Γ(z) = Γ(x) x (x + 1) ... (z - 1) raises a small argument to z.
    let z = x;
    let product = both(1);
    let ratios = both(0);
    let squares = both(0);
    let cubes = both(0);
    let small = f64x2.lt(z, both(ASYMPTOTIC));
    const raised = v128.any_true(small);
    while (v128.any_true(small)) {
      const ratio = v128.and(div(x, z), small);
      product = mul(product, choose(small, z, both(1)));
      ratios = add(ratios, ratio);
      squares = mulAdd(ratio, ratio, squares);
      cubes = mulAdd(square(ratio), ratio, cubes);
      z = add(z, v128.and(both(1), small));
      small = f64x2.lt(z, both(ASYMPTOTIC));
    }

    // These are S and xⁿ dⁿS/dxⁿ, from the series at z.
    const inverse = reciprocal(z);
    let value = Stirling.series(inverse, 0);
    let first = Stirling.series(inverse, 1);
    let second = Stirling.series(inverse, 2);
    let third = Stirling.series(inverse, 3);
    if (raised) {
      const half = both(0.5);
      const q = div(x, z);
      const q2 = square(q);
      const q3 = mul(q2, q);
      const logQ = Lanes.log(q);
      const steps = mul(sub(z, x), sub(Lanes.log(x), both(1)));
      value = add(
        mulAdd(sub(half, z), logQ, value),
        sub(steps, Lanes.log(product)),
      );
      first = sub(
        mulAdd(q, first, mul(half, oneMinus(q))),
        mulAdd(x, logQ, ratios),
      );
      second = sub(
        mulAdd(q2, second, squares),
        mulAdd(x, oneMinus(q), mul(half, oneMinus(q2))),
      );
      third = sub(
        mulAdd(q3, third, mulAdd(x, oneMinus(q2), oneMinus(q3))),
        add(cubes, cubes),
      );
    }
    this.value = value;
    this.first = first;
    this.second = add(first, second);
    this.third = add(mulAdd(both(3), second, first), third);
  }

  /** zⁿ dⁿS/dzⁿ for n = `order`. The compiler folds the coefficients. */
  @inline private static series(inverse: v128, order: i32): v128 {
    const t = square(inverse);
    let sum = Stirling.coefficient(-691.0 / 360360, 11, order);
    sum = mulAdd(sum, t, Stirling.coefficient(1.0 / 1188, 9, order));
    sum = mulAdd(sum, t, Stirling.coefficient(-1.0 / 1680, 7, order));
    sum = mulAdd(sum, t, Stirling.coefficient(1.0 / 1260, 5, order));
    sum = mulAdd(sum, t, Stirling.coefficient(-1.0 / 360, 3, order));
    sum = mulAdd(sum, t, Stirling.coefficient(1.0 / 12, 1, order));
    return mul(sum, inverse);
  }

  /** What the term c/zᵏ contributes to zⁿ dⁿS/dzⁿ, as a multiple of 1/zᵏ. */
  @inline private static coefficient(c: f64, k: f64, order: i32): v128 {
    const once = order > 0 ? -k : 1;
    const twice = order > 1 ? -k - 1 : 1;
    const thrice = order > 2 ? -k - 2 : 1;
    return both(c * once * twice * thrice);
  }
}

/** Up to this many factors, their product is quicker, and from this x on it cannot underflow. */
const MOST_FACTORS: f64 = 24;
const SMALLEST_BASE: f64 = 1e-10;

/**
 * R(x, y) = log Γ(x + y) - log Γ(x) - y log x, and its first three derivatives in
 * log x. It compares the rising factorial with xʸ, so it tends to 0 as x grows.
 */
@final
export class RisingFactorial {
  value: v128 = both(0);
  first: v128 = both(0);
  second: v128 = both(0);
  third: v128 = both(0);
  private readonly low: Stirling = new Stirling();
  private readonly high: Stirling = new Stirling();

  at(x: v128, y: v128): void {
    const few = v128.and(
      f64x2.le(y, both(MOST_FACTORS)),
      f64x2.eq(y, f64x2.floor(y)),
    );
    if (i64x2.all_true(v128.and(few, f64x2.gt(x, both(SMALLEST_BASE))))) {
      this.byProduct(x, y);
    } else if (v128.any_true(y)) this.byStirling(x, y);
    else this.value = this.first = this.second = this.third = both(0);
  }

  /** For a whole number y, R = -Σ log pⱼ over 0 < j < y, with pⱼ = x/(x + j). */
  private byProduct(x: v128, y: v128): void {
    let product = both(1);
    let first = both(0);
    let second = both(0);
    let third = both(0);
    for (let j = both(1); v128.any_true(f64x2.lt(j, y)); j = onePlus(j)) {
      // A lane that has had all its factors takes j = 0, which adds nothing.
      const step = v128.and(j, f64x2.lt(j, y));
      const inverse = reciprocal(add(x, step));
      const p = mul(x, inverse);
      const q = mul(step, inverse);
      const pq = mul(p, q);
      product = mul(product, p);
      first = sub(first, q);
      second = add(second, pq);
      third = mulAdd(pq, sub(q, p), third);
    }
    this.value = neg(Lanes.log(product));
    this.first = first;
    this.second = second;
    this.third = third;
  }

  private byStirling(x: v128, y: v128): void {
    const low = this.low;
    const high = this.high;
    const sum = add(x, y);
    low.at(x);
    high.at(sum);

    // R = (x + y - ½) g - y + S(x + y) - S(x), with g = log(1 + y/x). The
    // derivative of log(x + y) in log x is p, and that of g is -q.
    const half = both(0.5);
    const growth = Lanes.log1p(div(y, x));
    const p = div(x, sum);
    const q = div(y, sum);
    const pq = mul(p, q);
    const skew = sub(q, p);
    const common = mul(x, growth);
    const slope = sub(high.first, half);
    this.value = add(
      sub(mul(sub(sum, half), growth), y),
      sub(high.value, low.value),
    );
    this.first = add(
      sub(common, y),
      sub(mulAdd(p, high.first, mul(half, q)), low.first),
    );
    this.second = add(
      mulAdd(neg(y), p, common),
      sub(mulAdd(square(p), high.second, mul(pq, slope)), low.second),
    );
    const inner = mulAdd(mul(both(3), p), high.second, mul(skew, slope));
    this.third = add(
      mulAdd(neg(y), mul(p, onePlus(q)), common),
      sub(mulAdd(mul(square(p), p), high.third, mul(pq, inner)), low.third),
    );
  }
}
