// Arithmetic on the two doubles, or lanes, of a SIMD vector. The compiler
// inlines all of these functions.

/** A vector with x in both lanes. */
export function both(x: f64): v128 {
  return f64x2.splat(x);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

export function neg(x: v128): v128 {
  return f64x2.neg(x);
}

/** a b + c. It is rounded twice, because Node 20 has no fused multiply-add. */
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

export function square(x: v128): v128 {
  return f64x2.mul(x, x);
}

export function reciprocal(x: v128): v128 {
  return f64x2.div(f64x2.splat(1), x);
}

export function onePlus(x: v128): v128 {
  return f64x2.add(f64x2.splat(1), x);
}

export function oneMinus(x: v128): v128 {
  return f64x2.sub(f64x2.splat(1), x);
}

export function isPositive(x: v128): v128 {
  return f64x2.gt(x, f64x2.splat(0));
}

export function choose(mask: v128, ifSet: v128, otherwise: v128): v128 {
  return v128.bitselect(ifSet, otherwise, mask);
}

/** The sum of the two lanes. */
export function total(x: v128): f64 {
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
}
