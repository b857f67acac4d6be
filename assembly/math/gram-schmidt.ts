import { add, both, mulAdd, total } from "./lanes";
import { Vector } from "./vector";

/**
 * If less than this fraction of a column remains, cancellation has cost accuracy,
 * and the projection is repeated.
 */
const CANCELLED: f64 = 1e-3;

/** x'y for long columns. Four sums are kept, so that no addition waits for the last. */
export function columnDot(x: Vector, y: Vector, count: i32): f64 {
  let a = both(0);
  let b = both(0);
  let c = both(0);
  let d = both(0);
  for (; count >= 8; count -= 8, x = x.from(8), y = y.from(8)) {
    a = mulAdd(x.pair(0), y.pair(0), a);
    b = mulAdd(x.pair(2), y.pair(2), b);
    c = mulAdd(x.pair(4), y.pair(4), c);
    d = mulAdd(x.pair(6), y.pair(6), d);
  }
  return total(add(add(a, b), add(c, d))) + x.dot(y, count);
}

/** Subtracts from x its projection on q, given q'q, and returns the coefficient. */
export function projectOut(
  q: Vector,
  squares: f64,
  x: Vector,
  count: i32,
): f64 {
  const coefficient = columnDot(x, q, count) / squares;
  const whole = count & ~3;
  x.addRow(-coefficient, q, whole);
  x.from(whole).addScaled(-coefficient, q.from(whole), count - whole);
  return coefficient;
}

/**
 * Makes `count` columns orthogonal, in place, and scales each to the root mean
 * square `unit`. It sets `sizes` to their root mean squares before that scaling,
 * and row j of `combinations` to the weights of the original columns in column j.
 * That row is 0 if no more than the fraction `aliased` of the column remains.
 */
export function orthogonalise(
  columns: Vector,
  rows: i32,
  count: i32,
  unit: f64,
  aliased: f64,
  sizes: Vector,
  combinations: Vector,
): void {
  for (let j = 0; j < count; j++) {
    const column = columns.from(j * rows);
    const combination = combinations.from(j * count);
    const before = rootMeanSquare(column, rows);
    let size = before;
    combination[j] = 1;
    for (let pass = 0; j > 0 && pass < 2; pass++) {
      for (let k = 0; k < j; k++) {
        const earlier = combinations.from(k * count);
        if (earlier[k] === 0) continue;
        const q = columns.from(k * rows);
        const coefficient = projectOut(q, rows * unit * unit, column, rows);
        combination.addScaled(-coefficient, earlier, k + 1);
      }
      size = rootMeanSquare(column, rows);
      if (size >= CANCELLED * before) break;
    }
    sizes[j] = size;
    const factor = size > aliased * before ? unit / size : 0;
    column.setScaled(factor, column, rows);
    combination.setScaled(factor, combination, j + 1);
  }
}

function rootMeanSquare(x: Vector, count: i32): f64 {
  return Math.sqrt(columnDot(x, x, count) / count);
}
