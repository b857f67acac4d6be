// log Φ and its derivative, which the probit link needs at every row and node.
// Both are read from tables of Taylor polynomials, so neither takes a division,
// an exponential or a logarithm.
import { Lanes, ROUNDER } from "./elementary";
import {
  add,
  both,
  choose,
  div,
  isPositive,
  mul,
  mulAdd,
  neg,
  oneMinus,
  reciprocal,
  square,
  sub,
} from "./lanes";
import { logNormalDensity, millsRatio, normalDensity } from "./normal";
import { Vector } from "./vector";

// The polynomials are centred on the multiples of 1/16 from -24 to 24. With
// eight terms, their truncation errs by about 1e-16.
const TERMS: i32 = 8;
const PER_UNIT: i32 = 16;
const RANGE: i32 = 24;
const MIDDLE: i32 = RANGE * PER_UNIT;
const TABLE_BYTES: i32 = (2 * MIDDLE + 1) * TERMS * 8;
const logs = changetype<Vector>(memory.data(TABLE_BYTES, 64));
const hazards = changetype<Vector>(memory.data(TABLE_BYTES, 64));

/** log Φ(x) from Mills' ratio, for any x. */
function directLog(x: v128): v128 {
  const mills = millsRatio(x);
  const upper = Lanes.log1p(neg(mul(mills, normalDensity(x))));
  const lower = add(Lanes.log(mills), logNormalDensity(x));
  return choose(isPositive(x), upper, lower);
}

/** φ(x)/Φ(x) in the same way. */
function directHazard(x: v128): v128 {
  const mills = millsRatio(x);
  const density = normalDensity(x);
  const upper = div(density, oneMinus(mul(mills, density)));
  return choose(isPositive(x), upper, reciprocal(mills));
}

/**
 * M = φ/Φ solves M' = -M (x + M), which gives each of its Taylor coefficients
 * from those before. The variable is t = (x - centre)/step.
 */
function tabulate(): void {
  const step = 1 / (PER_UNIT as f64);
  for (let place = 0; place <= 2 * MIDDLE; place++) {
    const centre = step * (place - MIDDLE);
    const log = logs.from(place * TERMS);
    const hazard = hazards.from(place * TERMS);
    log[0] = f64x2.extract_lane(directLog(both(centre)), 0);
    hazard[0] = f64x2.extract_lane(directHazard(both(centre)), 0);
    for (let k = 0; k + 1 < TERMS; k++) {
      let product = centre * hazard[k] + (k > 0 ? step * hazard[k - 1] : 0);
      for (let j = 0; j <= k; j++) product += hazard[j] * hazard[k - j];
      hazard[k + 1] = (-step * product) / (k + 1);
      log[k + 1] = (step * hazard[k]) / (k + 1);
    }
  }
}

tabulate();

/** These are methods because only methods can be marked for inlining. */
export class LogNormalCdf {
  /** log Φ(x) */
  @inline static value(x: v128): v128 {
    return LogNormalCdf.covers(x) ? LogNormalCdf.read(logs, x) : directLog(x);
  }

  /** φ(x)/Φ(x), the reversed hazard. */
  @inline static slope(x: v128): v128 {
    return LogNormalCdf.covers(x)
      ? LogNormalCdf.read(hazards, x)
      : directHazard(x);
  }

  @inline private static covers(x: v128): bool {
    return i64x2.all_true(f64x2.le(f64x2.abs(x), both(RANGE)));
  }

  @inline private static read(table: Vector, x: v128): v128 {
    const scaled = mul(x, both(PER_UNIT));
    const rounded = add(scaled, both(ROUNDER + MIDDLE));
    const t = sub(scaled, sub(rounded, both(ROUNDER + MIDDLE)));
    const t2 = square(t);
    const first = LogNormalCdf.halves(
      table.from(i32x4.extract_lane(rounded, 0) * TERMS),
      f64x2.shuffle(t2, t2, 0, 0),
    );
    const second = LogNormalCdf.halves(
      table.from(i32x4.extract_lane(rounded, 2) * TERMS),
      f64x2.shuffle(t2, t2, 1, 1),
    );
    const even = f64x2.shuffle(first, second, 0, 2);
    return mulAdd(f64x2.shuffle(first, second, 1, 3), t, even);
  }

  /** One polynomial's even terms, and its odd terms over t, as the two lanes. */
  @inline private static halves(terms: Vector, t2: v128): v128 {
    const high = mulAdd(terms.pair(6), t2, terms.pair(4));
    return mulAdd(mulAdd(high, t2, terms.pair(2)), t2, terms.pair(0));
  }
}
