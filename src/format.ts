// Numbers, spelt the same way in every message, report and locale.

/** The text shown for a value that the data do not determine. */
export const MISSING = "NA";

const MAX_DECIMALS = 7;
const LARGEST_PLAIN = 1e9;
const SMALLEST_P = 1e-16;

type Value = number | null | undefined;

export function decimals(value: Value, places: number): string {
  if (typeof value !== "number") return MISSING;
  return value.toFixed(places).replace(/^-(?=[0.]*$)/, "");
}

/** Keeps every digit before the point, and uses an exponent at the extremes. */
export function significant(value: Value, digits = 4): string {
  if (typeof value !== "number") return MISSING;
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-4 || size >= LARGEST_PLAIN) return scientific(value, digits);
  return decimals(value, placesFor(size, digits));
}

/**
 * Scientific notation with at least two digits of exponent, as R and C print
 * it.
 */
export function scientific(value: number, digits: number): string {
  return value.toExponential(digits - 1).replace(/(?<=e[-+])\d$/, "0$&");
}

/**
 * Returns a formatter for a column. It uses enough decimals to show `digits`
 * significant digits of the smallest of `sizes`, such as standard errors, so
 * that the decimal points line up.
 */
export function commonFormat(
  sizes: readonly Value[],
  digits = 4,
): (value: Value) => string {
  const known = sizes.flatMap((size) => (size ? Math.abs(size) : []));
  if (known.length === 0) return (value) => significant(value, digits);
  const places = placesFor(Math.min(...known), digits);
  if (places > MAX_DECIMALS || Math.max(...known) >= LARGEST_PLAIN) {
    return (value) => significant(value, digits + 1);
  }
  return (value) => decimals(value, places);
}

function placesFor(size: number, digits: number): number {
  const rounded = Number(size.toPrecision(digits));
  return Math.max(0, digits - 1 - Math.floor(Math.log10(rounded)));
}

export function pValue(p: Value): string {
  if (typeof p !== "number") return MISSING;
  if (p < SMALLEST_P) return `<${SMALLEST_P}`;
  if (p < 1e-4) return scientific(p, 2);
  return decimals(p, p < 0.1 ? 4 : 3);
}

/** "p = 0.0020" or "p < 1e-16". */
export function pEquals(p: number): string {
  return `p = ${pValue(p)}`.replace("= <", "< ");
}

export function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  if (milliseconds < 1000) return `${significant(milliseconds, 2)} ms`;
  if (seconds < 100) return `${significant(milliseconds / 1000, 2)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 100) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
