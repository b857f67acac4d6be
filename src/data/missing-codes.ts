// Finds numbers such as -99 that probably stand for a missing value.
import { type Column, extentOf } from "./column.js";
import { rank } from "./factor.js";

/** -1, 9, -99, 888, 997, 999.9, -999.25 and the like. */
const CODE = /^(?:-1|-?(?:9*[789]|7+|8+|9+\.9+)|-999\.25)$/;
/** Surveys have up to this many codes: refused, not known, not asked. */
const MAX_CODES = 4;

/** The customary codes for a missing value that lie far from a column's other values. */
export function missingCodes(column: Column): number[] {
  const { low, high } = extentOf(column);
  if (!isCode(low) && !isCode(high)) return [];
  const { distinct, codes } = rank(column.values);
  const counts = distinct.map(() => 0);
  for (const code of codes) if (code >= 0) counts[code]++;
  const present = distinct.map((value, k) => ({ value, rows: counts[k] }));

  // Codes at one end would hide those at the other, so the low end is tried twice.
  const found: Tally[] = [];
  for (const end of ["low", "high", "low"]) {
    const rest = present.filter((each) => !found.includes(each));
    found.push(...leadingCodes(end === "low" ? rest : rest.reverse()));
  }
  return found.map(({ value }) => value).sort((a, b) => a - b);
}

interface Tally {
  readonly value: number;
  readonly rows: number;
}

const isCode = (value: number): boolean => CODE.test(String(value));

/** The longest run of codes at the start of sorted values that stands apart from the rest. */
function leadingCodes(sorted: readonly Tally[]): readonly Tally[] {
  let run = sorted.findIndex(
    ({ value }, k) => k === MAX_CODES || !isCode(value),
  );
  while (run > 0 && !standsApart(sorted.slice(0, run), sorted.slice(run))) {
    run--;
  }
  return sorted.slice(0, Math.max(run, 0));
}

function standsApart(codes: readonly Tally[], rest: readonly Tally[]): boolean {
  if (rest.length < 2) return false;
  const code = codes[codes.length - 1].value;
  const next = rest[0].value;
  const gap = Math.abs(next - code);
  const range = Math.abs(rest[rest.length - 1].value - next);
  let widestGap = 0;
  for (let k = 1; k < rest.length; k++) {
    widestGap = Math.max(
      widestGap,
      Math.abs(rest[k].value - rest[k - 1].value),
    );
  }
  const rowsIn = (tallies: readonly Tally[]): number =>
    tallies.reduce((total, { rows }) => total + rows, 0);
  const rows = rowsIn(codes);
  const isOnlyNegative = code < 0 && next >= 0;
  if (isOnlyNegative && code <= -9 && rest.length >= 10) return true;
  if (gap <= 3 * widestGap && gap <= range) return false;
  if (Math.abs(code) >= 10) return gap > range || rows > 1;
  // One digit is often a real value: a high count, or the last time of a design.
  return isOnlyNegative || (rows >= 3 && rows < 0.15 * rowsIn(rest));
}
