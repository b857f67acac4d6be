/** Shortens a number that is stored, but keeps more digits than a plot can show. Adding 0 turns -0 into 0. */
export function rounded(value: number, digits = 5): number {
  return Number(value.toPrecision(digits)) + 0;
}
