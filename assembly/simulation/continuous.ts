// Exact samplers of continuous distributions.
import { both, mulAdd } from "../math/lanes";
import { Vector } from "../math/vector";
import { drawUniform } from "./uniform";

// Wichura's (1988) approximations of the normal quantile function, AS 241. Each
// lists pairs of a numerator's and a denominator's coefficient, from the highest
// power down.
const CENTRE = memory.data<f64>(
  [
    2509.0809287301227, 5226.495278852546, 33430.57558358813,
    28729.085735721943, 67265.7709270087, 39307.89580009271, 45921.95393154987,
    21213.794301586597, 13731.69376550946, 5394.196021424751,
    1971.5909503065513, 687.1870074920579, 133.14166789178438,
    42.31333070160091, 3.3871328727963665, 1,
  ],
  16,
);
const INTERMEDIATE = memory.data<f64>(
  [
    7.745450142783414e-4, 1.0507500716444169e-9, 0.022723844989269184,
    5.475938084995345e-4, 0.2417807251774506, 0.015198666563616457,
    1.2704582524523684, 0.14810397642748008, 3.6478483247632045,
    0.6897673349851, 5.769497221460691, 1.6763848301838038, 4.630337846156546,
    2.053191626637759, 1.4234371107496835, 1,
  ],
  16,
);
const TAIL = memory.data<f64>(
  [
    2.0103343992922881e-7, 2.0442631033899397e-15, 2.7115555687434876e-5,
    1.421511758316446e-7, 0.0012426609473880784, 1.8463183175100548e-5,
    0.026532189526576124, 7.868691311456133e-4, 0.29656057182850487,
    0.014875361290850615, 1.7848265399172913, 0.1369298809227358,
    5.463784911164114, 0.599832206555888, 6.657904643501103, 1,
  ],
  16,
);

function rational(address: usize, x: f64): f64 {
  const terms = changetype<Vector>(address);
  let sums = terms.pair(0);
  for (let k = 2; k < 16; k += 2) sums = mulAdd(sums, both(x), terms.pair(k));
  return f64x2.extract_lane(sums, 0) / f64x2.extract_lane(sums, 1);
}

/** Standard normal, by inversion. */
export function drawNormal(): f64 {
  const p = drawUniform();
  const offset = p - 0.5;
  if (abs(offset) <= 0.425) {
    return offset * rational(CENTRE, 0.180625 - offset * offset);
  }
  const depth = sqrt(-Math.log(min(p, 1 - p)));
  const size =
    depth <= 5
      ? rational(INTERMEDIATE, depth - 1.6)
      : rational(TAIL, depth - 5);
  return copysign(size, offset);
}

const normals = changetype<Vector>(memory.data(1024 * 8, 16));

/** At most 1,024 draws. They lie outside the arena, so they displace nothing. */
export function drawNormals(count: i32): Vector {
  for (let i = 0; i < count; i++) normals[i] = drawNormal();
  return normals;
}

/** Gamma with scale 1, by Marsaglia and Tsang's (2000) method. An impossible shape gives NaN. */
export function drawGamma(shape: f64): f64 {
  if (!(shape > 0 && shape < Infinity)) return NaN;
  if (shape < 1) {
    const shrinkage = Math.exp(Math.log(drawUniform()) / shape);
    return shrinkage * drawGamma(shape + 1);
  }
  const centre = shape - 1.0 / 3;
  const spread = 1 / (3 * sqrt(centre));
  while (true) {
    const z = drawNormal();
    const step = spread * z;
    if (step <= -1) continue;
    const growth = step * (3 + step * (3 + step)); // (1 + step)³ - 1
    const height = drawUniform();
    const square = z * z;
    if (
      height < 1 - 0.0331 * square * square ||
      Math.log(height) < square / 2 + centre * (3 * Math.log1p(step) - growth)
    ) {
      return centre * (1 + step) * (1 + step) * (1 + step);
    }
  }
}

/** Γ(a) is Γ(a + 1) U^(1/a), whose logarithm does not underflow at a tiny shape. */
function drawLogGamma(shape: f64): f64 {
  return Math.log(drawGamma(shape + 1)) + Math.log(drawUniform()) / shape;
}

/** The nearest to 0 and 1 that a draw may come, since neither has a density. */
export const LEAST_POSITIVE: f64 = 1e-300;
const GREATEST_PROPORTION: f64 = 1 - f64.EPSILON / 2;

/** Beta with the shapes μ φ and (1 - μ) φ, where φ is the precision. */
export function drawBeta(mu: f64, precision: f64): f64 {
  const logOdds =
    drawLogGamma(mu * precision) - drawLogGamma((1 - mu) * precision);
  const proportion = 1 / (1 + Math.exp(-logOdds));
  return min(max(proportion, LEAST_POSITIVE), GREATEST_PROPORTION);
}
