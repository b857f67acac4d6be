// The instructions of a program. Each computes its value, and any derivative
// that is not simply a constant, an operand or the value itself.
import { Lanes } from "../math/elementary";
import {
  both,
  choose,
  div,
  isPositive,
  mul,
  neg,
  oneMinus,
  onePlus,
  reciprocal,
  square,
} from "../math/lanes";
import { millsRatio, normalDensity } from "../math/normal";
import { Vector } from "../math/vector";

/** The order must match OPERATIONS in bindings/codes.ts. */
export enum Operation {
  Add,
  Subtract,
  Multiply,
  Divide,
  Power,
  Negate,
  Exp,
  Expm1,
  Log,
  Log1p,
  Sqrt,
  Abs,
  Logistic,
  NormalCdf,
  Sin,
  Cos,
  Atan,
}

export function isCostly(operation: i32): bool {
  return operation !== Operation.Negate && operation !== Operation.Abs;
}

export function binary(
  operation: i32,
  left: Vector,
  right: Vector,
  out: Vector,
  byLeft: Vector,
  byRight: Vector,
  count: i32,
): void {
  switch (operation) {
    case Operation.Add:
      return out.setSum(left, 1, right, count);
    case Operation.Subtract:
      return out.setSum(left, -1, right, count);
    case Operation.Multiply:
      return out.setProduct(left, right, count);
    case Operation.Divide:
      return divide(left, right, out, byLeft, byRight, count);
    default:
      return raise(left, right, out, byLeft, byRight, count);
  }
}

function divide(
  left: Vector,
  right: Vector,
  out: Vector,
  byLeft: Vector,
  byRight: Vector,
  count: i32,
): void {
  for (let k = 0; k < count; k += 2) {
    const inverse = reciprocal(right.pair(k));
    const value = mul(left.pair(k), inverse);
    out.setPair(k, value);
    byLeft.setPair(k, inverse);
    byRight.setPair(k, neg(mul(value, inverse)));
  }
}

/**
 * Computes aᵇ. For a = 0 and b > 0, the value and both derivatives are taken as
 * 0.
 */
function raise(
  left: Vector,
  right: Vector,
  out: Vector,
  byLeft: Vector,
  byRight: Vector,
  count: i32,
): void {
  for (let k = 0; k < count; k += 2) {
    const a = left.pair(k);
    const b = right.pair(k);
    const log = Lanes.log(a);
    const zero = f64x2.eq(a, both(0));
    const value = Lanes.exp(mul(b, log));
    out.setPair(k, value);
    byLeft.setPair(k, v128.andnot(div(mul(b, value), a), zero));
    byRight.setPair(k, v128.andnot(mul(value, log), zero));
  }
}

export function unary(
  operation: i32,
  input: Vector,
  out: Vector,
  slopes: Vector,
  count: i32,
): void {
  if (operation === Operation.Negate) out.setScaled(-1, input, count);
  else if (operation === Operation.Exp) {
    for (let k = 0; k < count; k += 2) out.setPair(k, Lanes.exp(input.pair(k)));
  } else if (operation < Operation.Sin) {
    elementary(operation, input, out, slopes, count);
  } else trigonometric(operation, input, out, slopes, count);
}

function elementary(
  operation: i32,
  input: Vector,
  out: Vector,
  slopes: Vector,
  count: i32,
): void {
  for (let k = 0; k < count; k += 2) {
    const x = input.pair(k);
    let value: v128;
    let slope: v128;
    switch (operation) {
      case Operation.Expm1:
        value = Lanes.expm1(x);
        slope = onePlus(value);
        break;
      case Operation.Log:
        value = Lanes.log(x);
        slope = reciprocal(x);
        break;
      case Operation.Log1p:
        value = choose(isPositive(onePlus(x)), Lanes.log1p(x), both(NaN));
        slope = reciprocal(onePlus(x));
        break;
      case Operation.Sqrt:
        value = f64x2.sqrt(x);
        slope = v128.and(div(both(0.5), value), isPositive(x));
        break;
      case Operation.Abs:
        value = f64x2.abs(x);
        slope = choose(isPositive(x), both(1), both(-1));
        break;
      case Operation.Logistic: {
        const odds = Lanes.exp(neg(x));
        value = reciprocal(onePlus(odds));
        slope = mul(odds, square(value));
        break;
      }
      default:
        slope = normalDensity(x);
        value = mul(slope, millsRatio(x));
        value = choose(isPositive(x), oneMinus(value), value);
    }
    out.setPair(k, value);
    slopes.setPair(k, slope);
  }
}

/** These are rare in a mean function, so they are not vectorised. */
function trigonometric(
  operation: i32,
  input: Vector,
  out: Vector,
  slopes: Vector,
  count: i32,
): void {
  for (let k = 0; k < count; k++) {
    const x = input[k];
    if (operation === Operation.Sin) {
      out[k] = Math.sin(x);
      slopes[k] = Math.cos(x);
    } else if (operation === Operation.Cos) {
      out[k] = Math.cos(x);
      slopes[k] = -Math.sin(x);
    } else {
      out[k] = Math.atan(x);
      slopes[k] = 1 / (1 + x * x);
    }
  }
}
