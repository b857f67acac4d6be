import { polynomial } from "./special.js";

/** A ratio of polynomials, each listed from its highest power. */
interface Rational {
  numerator: readonly number[];
  denominator: readonly number[];
}

function evaluate({ numerator, denominator }: Rational, x: number): number {
  return polynomial(numerator, x) / polynomial(denominator, x);
}

// Cody's (1969, 1993) approximations of the distribution function.
const CDF_CENTRE: Rational = {
  numerator: [
    0.06568233791820745, 2.2352520354606837, 161.02823106855587,
    1067.6894854603709, 18154.98125334356,
  ],
  denominator: [
    1, 47.202581904688245, 976.0985517377767, 10260.932208618979,
    45507.78933502673,
  ],
};
const CDF_INTERMEDIATE: Rational = {
  numerator: [
    1.0765576773720192e-8, 0.39894151208813466, 8.883149794388377,
    93.50665613217785, 597.2702763948002, 2494.5375852903726, 6848.190450536283,
    11602.65143764735, 9842.714838383978,
  ],
  denominator: [
    1, 22.266688044328117, 235.387901782625, 1519.3775994075547,
    6485.558298266761, 18615.571640885097, 34900.95272114598, 38912.00328609327,
    19685.429676859992,
  ],
};
const CDF_TAIL: Rational = {
  numerator: [
    0.023073441764940174, 0.215898534057957, 0.12740116116024736,
    0.022235277870649807, 0.0014216191932278934, 2.9112874951168793e-5,
  ],
  denominator: [
    1, 1.284260096144911, 0.4682382124808651, 0.06598813786892856,
    0.0037823963320275824, 7.297515550839662e-5,
  ],
};

// Wichura's (1988) approximations of the quantile function, AS 241. The sampler in
// assembly/simulation has them too; this copy lets a report do without the Wasm.
const QUANTILE_CENTRE: Rational = {
  numerator: [
    2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987,
    13731.69376550946, 1971.5909503065513, 133.14166789178438,
    3.3871328727963665,
  ],
  denominator: [
    5226.495278852546, 28729.085735721943, 39307.89580009271,
    21213.794301586597, 5394.196021424751, 687.1870074920579, 42.31333070160091,
    1,
  ],
};
const QUANTILE_INTERMEDIATE: Rational = {
  numerator: [
    7.745450142783414e-4, 0.022723844989269184, 0.2417807251774506,
    1.2704582524523684, 3.6478483247632045, 5.769497221460691,
    4.630337846156546, 1.4234371107496835,
  ],
  denominator: [
    1.0507500716444169e-9, 5.475938084995345e-4, 0.015198666563616457,
    0.14810397642748008, 0.6897673349851, 1.6763848301838038, 2.053191626637759,
    1,
  ],
};
const QUANTILE_TAIL: Rational = {
  numerator: [
    2.0103343992922881e-7, 2.7115555687434876e-5, 0.0012426609473880784,
    0.026532189526576124, 0.29656057182850487, 1.7848265399172913,
    5.463784911164114, 6.657904643501103,
  ],
  denominator: [
    2.0442631033899397e-15, 1.421511758316446e-7, 1.8463183175100548e-5,
    7.868691311456133e-4, 0.014875361290850615, 0.1369298809227358,
    0.599832206555888, 1,
  ],
};

const DENSITY_AT_ZERO = 0.3989422804014327;

export function normalDensity(z: number): number {
  return Math.exp(-(z * z) / 2) / Math.sqrt(2 * Math.PI);
}

/** P(Z > z) exp(z² / 2), beyond the upper quartile. */
function scaledTail(z: number): number {
  const square = z * z;
  if (square <= 32) return evaluate(CDF_INTERMEDIATE, z);
  return (DENSITY_AT_ZERO - evaluate(CDF_TAIL, 1 / square) / square) / z;
}

/**
 * Φ(z), with a relative error of a few units in the last place until it
 * underflows.
 */
export function normalCdf(z: number): number {
  const size = Math.abs(z);
  if (size <= 0.67448975) return 0.5 + z * evaluate(CDF_CENTRE, z * z);
  if (size > 40) return z < 0 ? 0 : 1;
  // exp would magnify the rounding of z², so split off an exact square.
  const head = Math.fround(size);
  const tail =
    scaledTail(size) *
    Math.exp(-0.5 * (size - head) * (size + head)) *
    Math.exp(-0.5 * head * head);
  return z < 0 ? tail : 1 - tail;
}

/** Φ⁻¹(p), with a relative error of a few units in the last place. */
export function normalQuantile(p: number): number {
  const offset = p - 0.5;
  if (Math.abs(offset) <= 0.425) {
    return offset * evaluate(QUANTILE_CENTRE, 0.180625 - offset * offset);
  }
  if (p === 0 || p === 1) return offset * Infinity;
  const depth = Math.sqrt(-Math.log(Math.min(p, 1 - p)));
  const size =
    depth <= 5
      ? evaluate(QUANTILE_INTERMEDIATE, depth - 1.6)
      : evaluate(QUANTILE_TAIL, depth - 5);
  return offset < 0 ? -size : size;
}
