import { add, both, mul, mulAdd, total } from "./lanes";
import { allocateZeros } from "./memory";

/**
 * The address of an array of doubles, with no header, length or bounds check.
 * Matrices are stored as vectors too, and each field documents its layout.
 */
@final
@unmanaged
export class Vector {
  /**
   * Allocates zeros, with spare room so that a SIMD loop over an odd count can
   * read a whole last pair.
   */
  static zeros(length: i32): Vector {
    return changetype<Vector>(allocateZeros(((length as u32 as u64) + 2) << 3));
  }

  /** False for the null address, which marks an optional array as absent. */
  @inline get given(): bool {
    return changetype<usize>(this) !== 0;
  }

  @inline @operator("[]") get(index: i32): f64 {
    return load<f64>(changetype<usize>(this.from(index)));
  }

  @inline @operator("[]=") set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this.from(index)), value);
  }

  /** A view of the elements from `index` on. */
  @inline from(index: i32): Vector {
    return changetype<Vector>(
      changetype<usize>(this) + ((index as usize) << 3),
    );
  }

  /** Two consecutive elements, as a SIMD vector. */
  @inline pair(index: i32): v128 {
    return v128.load(changetype<usize>(this.from(index)));
  }

  @inline setPair(index: i32, value: v128): void {
    v128.store(changetype<usize>(this.from(index)), value);
  }

  @inline addPair(index: i32, value: v128): void {
    this.setPair(index, add(this.pair(index), value));
  }

  @inline fill(value: f64, count: i32): void {
    let k = 0;
    for (; k + 1 < count; k += 2) this.setPair(k, both(value));
    if (k < count) this[k] = value;
  }

  @inline copy(x: Vector, count: i32): void {
    let k = 0;
    for (; k + 1 < count; k += 2) this.setPair(k, x.pair(k));
    if (k < count) this[k] = x[k];
  }

  /** this = a x */
  @inline setScaled(a: f64, x: Vector, count: i32): void {
    const factor = both(a);
    let k = 0;
    for (; k + 1 < count; k += 2) this.setPair(k, mul(factor, x.pair(k)));
    if (k < count) this[k] = a * x[k];
  }

  /** this = x + a y */
  @inline setSum(x: Vector, a: f64, y: Vector, count: i32): void {
    const factor = both(a);
    let k = 0;
    for (; k + 1 < count; k += 2) {
      this.setPair(k, mulAdd(factor, y.pair(k), x.pair(k)));
    }
    if (k < count) this[k] = x[k] + a * y[k];
  }

  /** this += a x */
  @inline addScaled(a: f64, x: Vector, count: i32): void {
    const factor = both(a);
    let k = 0;
    for (; k + 1 < count; k += 2) this.addPair(k, mul(factor, x.pair(k)));
    if (k < count) this[k] += a * x[k];
  }

  /** The same for a `count` that is a multiple of 4. */
  @inline addRow(a: f64, x: Vector, count: i32): void {
    const factor = both(a);
    for (let k = 0; k < count; k += 4) {
      this.from(k).addFour(factor, x.pair(k), x.pair(k + 2));
    }
  }

  /** Adds a multiple of two pairs to the first four elements. */
  @inline addFour(factor: v128, low: v128, high: v128): void {
    this.addPair(0, mul(factor, low));
    this.addPair(2, mul(factor, high));
  }

  /** this = x y, element by element */
  @inline setProduct(x: Vector, y: Vector, count: i32): void {
    let k = 0;
    for (; k + 1 < count; k += 2) this.setPair(k, mul(x.pair(k), y.pair(k)));
    if (k < count) this[k] = x[k] * y[k];
  }

  /** this += x y, element by element */
  @inline addProduct(x: Vector, y: Vector, count: i32): void {
    let k = 0;
    for (; k + 1 < count; k += 2) this.addPair(k, mul(x.pair(k), y.pair(k)));
    if (k < count) this[k] += x[k] * y[k];
  }

  @inline sum(count: i32): f64 {
    let sums = both(0);
    let k = 0;
    for (; k + 1 < count; k += 2) sums = add(sums, this.pair(k));
    return k < count ? total(sums) + this[k] : total(sums);
  }

  @inline dot(x: Vector, count: i32): f64 {
    let sums = both(0);
    let k = 0;
    for (; k + 1 < count; k += 2) sums = mulAdd(this.pair(k), x.pair(k), sums);
    return k < count ? total(sums) + this[k] * x[k] : total(sums);
  }

  /** The same for a `count` that is a multiple of 4. */
  @inline dotRow(x: Vector, count: i32): f64 {
    let low = both(0);
    let high = both(0);
    for (let k = 0; k < count; k += 4) {
      low = mulAdd(this.pair(k), x.pair(k), low);
      high = mulAdd(this.pair(k + 2), x.pair(k + 2), high);
    }
    return total(add(low, high));
  }

  @inline weightedDot(x: Vector, weights: Vector, count: i32): f64 {
    let sums = both(0);
    let k = 0;
    for (; k + 1 < count; k += 2) {
      sums = mulAdd(mul(this.pair(k), x.pair(k)), weights.pair(k), sums);
    }
    return k < count ? total(sums) + this[k] * x[k] * weights[k] : total(sums);
  }
}

/** The address of an array of 32-bit integers. */
@final
@unmanaged
export class Indices {
  static zeros(length: i32): Indices {
    return changetype<Indices>(allocateZeros((length as u32 as u64) << 2));
  }

  @inline @operator("[]") get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((index as usize) << 2));
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((index as usize) << 2), value);
  }
}

export const ABSENT = changetype<Vector>(0);
