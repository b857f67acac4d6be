import {
  add,
  both,
  choose,
  div,
  isPositive,
  mul,
  mulAdd,
  neg,
  onePlus,
  square,
  sub,
} from "./lanes";

// log 2 is split in two parts. The first has trailing zero bits, so its product
// with an exponent n is exact.
const LN2_HIGH: f64 = 0.69314718036912381649;
const LN2_LOW: f64 = 1.90821492927058770002e-10;
/**
 * Adding this number, 1.5 × 2⁵², rounds to an integer and leaves it in the low
 * bits of the mantissa.
 */
export const ROUNDER: f64 = 6755399441055744;
const EXPONENT_BIAS: i64 = 1023;
const LARGEST_ARGUMENT: f64 = 700;
const SMALLEST_ARGUMENT: f64 = -708;

const LARGEST_EXPONENT: f64 = 350;

/** Clamps x so that the product of two exponentials is finite and positive. */
export function bounded(x: v128): v128 {
  const below = f64x2.pmin(x, both(LARGEST_EXPONENT));
  return f64x2.pmax(below, both(-LARGEST_EXPONENT));
}

/** a + b x */
function linear(a: f64, b: f64, x: v128): v128 {
  return mulAdd(both(b), x, both(a));
}

/**
 * Exponentials and logarithms of both lanes of a SIMD vector, accurate to about
 * 2 ulp. They are methods because only methods can be marked for inlining.
 */
export class Lanes {
  /** Gives 0 below -708 and stops growing at 700, so 0 × exp(x) is never NaN. */
  @inline static exp(x: v128): v128 {
    const capped = f64x2.pmin(x, both(LARGEST_ARGUMENT));
    const rounded = linear(ROUNDER, Math.LOG2E, capped);
    const power = Lanes.powerOfTwo(rounded);
    const value = mulAdd(power, Lanes.reducedExpm1(capped, rounded), power);
    return v128.andnot(value, f64x2.lt(x, both(SMALLEST_ARGUMENT)));
  }

  @inline static expm1(x: v128): v128 {
    const capped = f64x2.pmax(f64x2.pmin(x, both(LARGEST_ARGUMENT)), both(-40));
    const rounded = linear(ROUNDER, Math.LOG2E, capped);
    const power = Lanes.powerOfTwo(rounded);
    const small = Lanes.reducedExpm1(capped, rounded);
    return mulAdd(power, small, sub(power, both(1)));
  }

  /** The logarithm, with the IEEE results at 0, infinity and below 0. */
  @inline static log(x: v128): v128 {
    const ordinary = v128.and(isPositive(x), f64x2.lt(x, both(Infinity)));
    const value = Lanes.logOfPositive(x);
    if (i64x2.all_true(ordinary)) return value;
    const edge = choose(f64x2.eq(x, both(0)), both(-Infinity), f64x2.sqrt(x));
    return choose(ordinary, value, edge);
  }

  /**
   * log(1 + x) for finite x > -1. The last term corrects for the rounding of 1
   * + x.
   */
  @inline static log1p(x: v128): v128 {
    const sum = onePlus(x);
    const lost = sub(x, sub(sum, both(1)));
    return add(Lanes.logOfPositive(sum), div(lost, sum));
  }

  /**
   * log(1 - eˣ) for x < 0. Its absolute error is small, which is enough for a
   * log density, but its relative error need not be.
   */
  @inline static logOneMinusExp(x: v128): v128 {
    return Lanes.log(neg(Lanes.expm1(x)));
  }

  /**
   * Writes x = 2ⁿ m and s = (m - 1)/(m + 1), so that |s| < 0.172 and log x = n
   * log 2 + 2 artanh s.
   */
  @inline private static logOfPositive(x: v128): v128 {
    const shift = i64x2.sub(both(1), both(Math.SQRT1_2));
    const biased = i64x2.shr_u(i64x2.add(x, shift), 52);
    const exponent = i64x2.sub(biased, i64x2.splat(EXPONENT_BIAS));
    const mantissa = i64x2.sub(x, i64x2.shl(exponent, 52));
    const n = sub(i64x2.add(exponent, both(ROUNDER)), both(ROUNDER));

    const s = div(sub(mantissa, both(1)), onePlus(mantissa));
    const t = square(s);
    const t2 = square(t);
    const t4 = square(t2);
    const low = mulAdd(
      linear(2.0 / 7, 2.0 / 9, t),
      t2,
      linear(2.0 / 3, 0.4, t),
    );
    const high = mulAdd(
      mulAdd(both(2.0 / 19), t2, linear(2.0 / 15, 2.0 / 17, t)),
      t2,
      linear(2.0 / 11, 2.0 / 13, t),
    );
    const series = mul(s, mulAdd(mulAdd(high, t4, low), t, both(2)));
    return mulAdd(n, both(Math.LN2), series);
  }

  @inline private static powerOfTwo(rounded: v128): v128 {
    return i64x2.shl(i64x2.add(rounded, i64x2.splat(EXPONENT_BIAS)), 52);
  }

  /** eʳ - 1 for r = x - n log 2, |r| < 0.347: Taylor's series to r¹². */
  @inline private static reducedExpm1(x: v128, rounded: v128): v128 {
    const n = sub(rounded, both(ROUNDER));
    const r = sub(sub(x, mul(n, both(LN2_HIGH))), mul(n, both(LN2_LOW)));
    const r2 = square(r);
    const r4 = square(r2);
    const low = mulAdd(
      linear(1.0 / 24, 1.0 / 120, r),
      r2,
      linear(0.5, 1.0 / 6, r),
    );
    const middle = mulAdd(
      linear(1.0 / 40320, 1.0 / 362880, r),
      r2,
      linear(1.0 / 720, 1.0 / 5040, r),
    );
    const high = mulAdd(
      both(1.0 / 479001600),
      r2,
      linear(1.0 / 3628800, 1.0 / 39916800, r),
    );
    return mulAdd(mulAdd(mulAdd(high, r4, middle), r4, low), r2, r);
  }
}
