import { InputError } from "../errors.js";
import { Random } from "./random.js";

/**
 * Sobol's coordinates 2 to 21 from Joe and Kuo (2008), new-joe-kuo-6.21201:
 * a primitive polynomial's inner coefficients as bits, then the initial
 * direction numbers, as many as its degree.
 */
const JOE_KUO = [
  [0, 1],
  [1, 1, 3],
  [1, 1, 3, 1],
  [2, 1, 1, 1],
  [1, 1, 1, 3, 3],
  [4, 1, 3, 5, 13],
  [2, 1, 1, 5, 5, 17],
  [4, 1, 1, 5, 5, 5],
  [7, 1, 1, 7, 11, 19],
  [11, 1, 1, 5, 1, 1],
  [13, 1, 1, 1, 3, 11],
  [14, 1, 3, 5, 5, 31],
  [1, 1, 3, 3, 9, 7, 49],
  [13, 1, 1, 1, 15, 21, 21],
  [16, 1, 3, 1, 13, 27, 49],
  [19, 1, 1, 1, 15, 7, 5],
  [22, 1, 3, 1, 15, 13, 25],
  [25, 1, 1, 5, 5, 19, 61],
  [1, 1, 3, 7, 11, 23, 15, 103],
  [4, 1, 3, 7, 13, 13, 15, 69],
];

/**
 * The first two coordinates, the point's index and van der Corput's sequence,
 * need no entry in the table.
 */
const MAX_DIMENSION = JOE_KUO.length + 2;
const MAX_COUNT = 2 ** 24;

/**
 * Evenly spread points in the open unit cube, as one array per coordinate.
 *
 * The first coordinate of point k of K is (2k - 1) / 2K. The others take the
 * same values in the order of a digitally shifted Sobol sequence, so every
 * margin is the midpoint rule whatever K is. A power of two is best. An initial
 * subset of the points is not evenly spread.
 */
export function lowDiscrepancy(
  count: number,
  dimension: number,
): Float64Array[] {
  checkRange(count, MAX_COUNT, "points");
  checkRange(dimension, MAX_DIMENSION, "dimensions");
  const bits = 32 - Math.clz32(count - 1);
  return Array.from({ length: dimension }, (_, axis) => {
    const coordinate = new Float64Array(count);
    let rank = 0;
    for (const point of pointsInOrder(axis, bits)) {
      if (point < count) coordinate[point] = (rank++ + 0.5) / count;
    }
    return coordinate;
  });
}

function checkRange(value: number, limit: number, what: string): void {
  if (Number.isInteger(value) && value >= 1 && value <= limit) return;
  throw new InputError(
    `A quasi-Monte Carlo rule has 1 to ${limit} ${what}, not ${value}.`,
  );
}

/**
 * The first 2^bits points, sorted along an axis. Each falls in a different one
 * of 2^bits equal intervals.
 */
function pointsInOrder(axis: number, bits: number): Uint32Array {
  const order = new Uint32Array(2 ** bits);
  if (axis === 0) return order.map((_, point) => point);
  const directions = directionNumbers(axis, bits);
  // Unshifted, the first point would sit in a corner of the cube.
  const shift = Math.floor(new Random(axis).uniform() * order.length);
  for (let point = 0; point < order.length; point++) {
    let cell = shift;
    for (let bit = 0; bit < bits; bit++) {
      if ((point >> bit) & 1) cell ^= directions[bit] << (bits - 1 - bit);
    }
    order[cell] = point;
  }
  return order;
}

/** Sobol's odd integers m₁, m₂, ..., by the polynomial's recurrence. */
function directionNumbers(axis: number, bits: number): number[] {
  if (axis === 1) return new Array<number>(bits).fill(1);
  const [inner, ...numbers] = JOE_KUO[axis - 2];
  const degree = numbers.length;
  for (let k = degree; k < bits; k++) {
    let next = numbers[k - degree] ^ (numbers[k - degree] << degree);
    for (let lag = 1; lag < degree; lag++) {
      if ((inner >> (degree - 1 - lag)) & 1) next ^= numbers[k - lag] << lag;
    }
    numbers.push(next);
  }
  return numbers;
}
