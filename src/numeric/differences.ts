import type { Matrix } from "./matrix.js";
import { zeros } from "./vector.js";

/** Central differences: row j holds the derivatives of `f` in `at[j]`. */
export function differentiate(
  f: (x: number[]) => ArrayLike<number>,
  at: readonly number[],
  step: number,
): Matrix {
  return at.map((value, j) => {
    const above = f(at.with(j, value + step));
    const below = f(at.with(j, value - step));
    const width = value + step - (value - step);
    return zeros(above.length).map((_, i) => (above[i] - below[i]) / width);
  });
}
