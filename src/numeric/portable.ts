/**
 * Math.log and Math.exp differ in the last bit between Node and Chromium.
 * These use only + - × ÷, which IEEE 754 fixes, so that a seed gives the same
 * draws everywhere. The relative error of each is below 5e-16.
 */
import { polynomial } from "./special.js";

/** log 2 in two parts; the first times any exponent is exact. */
const LN2_HEAD = 0.6931471803691238;
const LN2_TAIL = 1.9082149292705877e-10;

const BIAS = 1023;
const SMALLEST_NORMAL = 2.2250738585072014e-308;

/** (2 artanh(s) - 2s) / s³, in powers of s². */
const ARTANH_SERIES = [21, 19, 17, 15, 13, 11, 9, 7, 5, 3].map((n) => 2 / n);

const bits = new DataView(new ArrayBuffer(8));

function powerOfTwo(exponent: number): number {
  bits.setUint32(0, (exponent + BIAS) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** log x for 0 < x ≤ 1; NaN for x ≤ 0. */
export function portableLog(x: number): number {
  if (!(x > 0)) return NaN;
  if (x < SMALLEST_NORMAL) {
    return portableLog(x * powerOfTwo(64)) - 64 * Math.LN2;
  }
  // x = 2^exponent (1 + excess), with 1 + excess between √½ and √2.
  bits.setFloat64(0, x * Math.SQRT2);
  const exponent = (bits.getUint32(0) >>> 20) - BIAS;
  const excess = x * powerOfTwo(-exponent) - 1;
  // log(1 + excess) = 2 artanh(s), and 2s = excess - s × excess.
  const s = excess / (2 + excess);
  const rest = s * (excess - s * s * polynomial(ARTANH_SERIES, s * s));
  return exponent * LN2_HEAD + (excess - (rest - exponent * LN2_TAIL));
}

export function portableExp(x: number): number {
  if (x < -746) return 0;
  if (x > 710) return Infinity;
  const exponent = Math.round(x / Math.LN2);
  const rest = x - exponent * LN2_HEAD - exponent * LN2_TAIL;
  let series = 1;
  for (let n = 14; n > 0; n--) series = 1 + (rest / n) * series;
  // Two factors, because 2^exponent itself may be subnormal.
  const half = exponent >> 1;
  return series * powerOfTwo(half) * powerOfTwo(exponent - half);
}
