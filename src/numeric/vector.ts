type Numbers = ArrayLike<number>;

export function sum(values: Numbers): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: Numbers): number {
  return sum(values) / values.length;
}

export function dot(a: Numbers, b: Numbers): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function rootMeanSquare(values: Numbers): number {
  return Math.sqrt(dot(values, values) / values.length);
}

export function standardDeviation(values: Numbers): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return Math.sqrt(squares / values.length);
}

/** a + factor × b */
export function plus(a: readonly number[], b: Numbers, factor = 1): number[] {
  return a.map((value, i) => value + factor * b[i]);
}

/** target += factor × source */
export function addScaled(
  target: Float64Array | number[],
  factor: number,
  source: Numbers,
): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** base + Σ coefficient × column, as a new array. */
export function combine(
  base: Float64Array,
  columns: readonly Float64Array[],
  coefficients: Numbers,
): Float64Array {
  const result = base.slice();
  columns.forEach((column, i) => {
    if (coefficients[i] !== 0) addScaled(result, coefficients[i], column);
  });
  return result;
}

export function zeros(length: number): number[] {
  return new Array<number>(length).fill(0);
}

/** 0, 1, ..., length - 1 */
export function range(length: number): number[] {
  const indices: number[] = [];
  for (let i = 0; i < length; i++) indices.push(i);
  return indices;
}

export function pick(values: Float64Array, indices: Int32Array): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = values[indices[i]];
  return picked;
}
