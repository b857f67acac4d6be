import { shellWord } from "../wording.js";

/** How a source writes numbers and missing values. */
export interface CellFormat {
  readonly decimal: "." | ",";
  /** Whether the other mark is known to separate thousands. */
  readonly thousands: boolean;
  readonly missing: ReadonlySet<string>;
  /** Codes such as -99, which are missing however they are written. */
  readonly missingNumbers: readonly number[];
}

export const PLAIN_FORMAT: CellFormat = {
  decimal: ".",
  thousands: false,
  missing: new Set(["", "NA", ".", "NaN", "nan", "#N/A"]),
  missingNumbers: [],
};

/** Whether --missing names a value label. The usual marks do not, as "NA" may be a region. */
export function isGivenMissing(label: string, format: CellFormat): boolean {
  return format.missing.has(label) && !PLAIN_FORMAT.missing.has(label);
}

const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const INFINITY = /^([-+]?)inf(?:inity)?$/i;
const THOUSANDS = {
  ".": /^[-+]?[1-9]\d{0,2}(?:[,'’\s]\d{3})+(?:\.\d*)?$/,
  ",": /^[-+]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d*)?$/,
};

/** The number in a trimmed cell as JavaScript writes it, if there is one. */
export function numeral(cell: string, format: CellFormat): string | undefined {
  if (format.decimal === "." && NUMBER.test(cell)) return cell;
  let text = cell.replace("−", "-");
  if (format.thousands && THOUSANDS[format.decimal].test(text)) {
    text = text.replace(format.decimal === "." ? /[,'’\s]/g : /[.'’\s]/g, "");
  }
  if (format.decimal === ",") {
    if (text.includes(".")) return undefined;
    text = text.replace(",", ".");
  }
  if (NUMBER.test(text)) return text;
  const infinity = INFINITY.exec(text);
  return infinity ? `${infinity[1]}Infinity` : undefined;
}

/**
 * Whether a numeral may be an id that its value alone would merge with
 * another: `007`, `12E3`, `3.10`, or more digits than a double holds.
 */
export function spellingMatters(text: string): boolean {
  return /^(?:0\d+|-?\d{16,}|\d+[eE]\d+|\d+\.\d{0,3}0)$/.test(text);
}

/**
 * Whether a word is a number with a unit or another decimal mark: `12%`, `$3`,
 * `1,5`.
 */
export function resemblesNumber(word: string): boolean {
  return /^[-+−]?[$€£]? ?-?\d[\d.,'’\s]*[%€]?$/.test(word);
}

/** `N/A`, `NULL`, `?`, a dash, a spreadsheet's `#DIV/0!`, Stata's `.a` and the like. */
const MISSING_MARK =
  /^(?:n[./]?a\.?|<na>|na[nt]|null|missing|\\n|[-–—?.]+|\.[a-z]|#[a-z/0]+[!?])$/i;

/** Whether a word among numbers can only mean that the number is missing. */
export function marksMissing(word: string): boolean {
  return MISSING_MARK.test(word) || /^(?:unknown|\*+)$/i.test(word);
}

/**
 * Whether a label probably marks a missing value. "Unknown" is often a category,
 * "Na" is sodium, and "-" beside "+" is a result.
 */
export function marksMissingLevel(
  label: string,
  labels: readonly string[],
): boolean {
  if (!MISSING_MARK.test(label) || /^N(?:a|at|an)$/.test(label)) return false;
  return !/^[-–—]/.test(label) || !labels.includes("+");
}

/** The flag names the column, since the same mark may be a real value in another. */
export function missingFlag(name: string, mark: string | number): string {
  return `--missing ${shellWord(`${name}=${mark}`)}`;
}

/** Whether a word stands for a range of numbers: `3+`, `>10`, `<LOD`. */
export function resemblesRange(word: string): boolean {
  return /^[<>≤≥]|\d\s*\+$/.test(word);
}

/** Whether a word stands for zero, or for too little to be detected. */
export function resemblesZero(word: string): boolean {
  return /^(?:n[./]?d\.?|b[dq]l|blq|lo[dq]|none|nil|never|trace)$/i.test(word);
}

const ZERO = "0".charCodeAt(0);
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, k) => Number(`1e${k}`));

/**
 * A fast path for most cells of a large file: up to 15 digits whose spelling
 * cannot matter. Anything else gives NaN. The digits and the power of ten are
 * both exact, so their quotient is rounded as Number() would round it.
 */
export function quickNumber(cell: string, format: CellFormat): number {
  if (cell.length > 15) return NaN;
  const start = cell[0] === "-" ? 1 : 0;
  let digits = 0;
  let mark = -1;
  for (let i = start; i < cell.length; i++) {
    const digit = cell.charCodeAt(i) - ZERO;
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
    else if (mark < 0 && i > start && cell[i] === format.decimal) mark = i;
    else return NaN;
  }
  const padded =
    mark < 0 ? cell[0] === "0" && cell.length > 1 : cell.endsWith("0");
  if (padded || cell.length === start) return NaN;
  const value = digits / POWERS_OF_TEN[mark < 0 ? 0 : cell.length - 1 - mark];
  return start === 0 ? value : -value;
}
