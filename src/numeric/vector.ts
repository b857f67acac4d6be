import { isSharedConstant } from "../../bindings/constant-column.js";

export { constantColumn } from "../../bindings/constant-column.js";

type Numbers = ArrayLike<number>;

export function sum(values: Numbers): number {
  if (values instanceof Float64Array) return sumColumn(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: Numbers): number {
  return sum(values) / values.length;
}

/**
 * The largest value, or -∞ if there are none. Unlike Math.max(...values), it
 * accepts any number of values.
 */
export function maximum(values: Numbers): number {
  let found = -Infinity;
  for (let i = 0, n = values.length; i < n; i++) {
    found = Math.max(found, values[i]);
  }
  return found;
}

export function minimum(values: Numbers): number {
  let found = Infinity;
  for (let i = 0, n = values.length; i < n; i++) {
    found = Math.min(found, values[i]);
  }
  return found;
}

export function dot(a: Numbers, b: Numbers): number {
  if (a instanceof Float64Array && b instanceof Float64Array) {
    return dotColumns(a, b);
  }
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

// Float64Arrays have separate loops, because V8 runs a loop several times
// slower once it has seen several kinds of array.

function sumColumn(values: Float64Array): number {
  let total = 0;
  for (let i = 0, n = values.length; i < n; i++) total += values[i];
  return total;
}

function dotColumns(a: Float64Array, b: Float64Array): number {
  const { length } = a;
  let even = 0;
  let odd = length % 2 ? a[length - 1] * b[length - 1] : 0;
  for (let i = 1; i < length; i += 2) {
    even += a[i - 1] * b[i - 1];
    odd += a[i] * b[i];
  }
  return even + odd;
}

function addColumn(
  target: Float64Array,
  factor: number,
  source: Float64Array,
): void {
  for (let i = target.length - 1; i >= 0; i--) target[i] += factor * source[i];
}

export function norm(values: Numbers): number {
  return Math.sqrt(dot(values, values));
}

export function rootMeanSquare(values: Numbers): number {
  return Math.sqrt(dot(values, values) / values.length);
}

export function standardDeviation(values: Numbers): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0, n = values.length; i < n; i++) {
    squares += (values[i] - centre) ** 2;
  }
  return Math.sqrt(squares / values.length);
}

/** a + factor × b */
export function plus(a: readonly number[], b: Numbers, factor = 1): number[] {
  const total = new Array<number>(a.length);
  for (let i = 0; i < a.length; i++) total[i] = a[i] + factor * b[i];
  return total;
}

/** target += factor × source */
export function addScaled(
  target: Float64Array | number[],
  factor: number,
  source: Numbers,
): void {
  if (target instanceof Float64Array && source instanceof Float64Array) {
    return addColumn(target, factor, source);
  }
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** base + Σ coefficient × column. `into` may be `base` itself. */
export function combine(
  base: Float64Array,
  columns: readonly Float64Array[],
  coefficients: Numbers,
  into: Float64Array = new Float64Array(base.length),
): Float64Array {
  if (into !== base) into.set(base);
  const used = range(columns.length).filter((i) => coefficients[i] !== 0);
  // Columns are added in pairs, which halves the loads and stores of the total.
  for (let k = 0; k < used.length; k += 2) {
    const [x, a] = [columns[used[k]], coefficients[used[k]]];
    if (k + 1 === used.length) addColumn(into, a, x);
    else {
      addColumns(into, a, x, coefficients[used[k + 1]], columns[used[k + 1]]);
    }
  }
  return into;
}

function addColumns(
  target: Float64Array,
  a: number,
  x: Float64Array,
  b: number,
  y: Float64Array,
): void {
  for (let i = target.length - 1; i >= 0; i--) {
    target[i] = target[i] + a * x[i] + b * y[i];
  }
}

export function isAlways(values: Float64Array, constant: number): boolean {
  if (isSharedConstant(values) && values[0] === constant) return true;
  for (let i = 0, n = values.length; i < n; i++) {
    if (values[i] !== constant) return false;
  }
  return true;
}

export function zeros(length: number): number[] {
  const values = new Array<number>(length);
  for (let i = 0; i < length; i++) values[i] = 0;
  return values;
}

/** 0, 1, ..., length - 1 */
export function range(length: number): number[] {
  const indices: number[] = [];
  for (let i = 0; i < length; i++) indices.push(i);
  return indices;
}

export function pick(values: Float64Array, indices: Int32Array): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0, n = indices.length; i < n; i++) {
    picked[i] = values[indices[i]];
  }
  return picked;
}

export function pickIntegers(
  values: Int32Array,
  indices: Int32Array,
): Int32Array {
  const picked = new Int32Array(indices.length);
  for (let i = 0, n = indices.length; i < n; i++) {
    picked[i] = values[indices[i]];
  }
  return picked;
}

/** The elementwise product, for as many elements as `a` has. */
export function multiplyRows(
  a: Float64Array,
  b: Float64Array,
  into: Float64Array = new Float64Array(a.length),
): Float64Array {
  for (let i = 0, n = a.length; i < n; i++) into[i] = a[i] * b[i];
  return into;
}

/**
 * Adds each row's a × b to the total that its code names. A run of equal codes is
 * summed before it is stored, which is several times quicker on sorted data.
 */
export function addProductsByCode(
  totals: Float64Array,
  codes: Int32Array,
  a: Float64Array,
  b: Float64Array,
): Float64Array {
  for (let row = 0, n = codes.length; row < n;) {
    const code = codes[row];
    let total = 0;
    do total += a[row] * b[row];
    while (++row < n && codes[row] === code);
    totals[code] += total;
  }
  return totals;
}
