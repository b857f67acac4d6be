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

/** The Hessian of a function, by central differences of its values. */
export function secondDifferences(
  f: (x: number[]) => number,
  x: readonly number[],
  step: number,
): Matrix {
  const centre = f([...x]);
  // The second derivative along eᵢ + eⱼ, or along eᵢ alone.
  const along = (i: number, j = -1): number => {
    const moved = (by: number): number[] =>
      x.map((value, k) => (k === i || k === j ? value + by : value));
    return (f(moved(step)) - 2 * centre + f(moved(-step))) / step ** 2;
  };
  const diagonal = x.map((_, i) => along(i));
  const lower = diagonal.map((own, i) =>
    diagonal.slice(0, i).map((other, j) => (along(i, j) - own - other) / 2),
  );
  return diagonal.map((own, i) =>
    x.map((_, j) => lower[i][j] ?? lower[j][i] ?? own),
  );
}
