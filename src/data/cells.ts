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

/** Whether a word is a common way to write that a value is missing. */
export function resemblesMissing(word: string): boolean {
  return /^(?:n[./]?[ad]\.?|nan|null|missing|unknown|[-–—?*.]+|#.*)$/i.test(
    word,
  );
}

/** Whether a word stands for a range of numbers: `3+`, `>10`, `<LOD`. */
export function resemblesRange(word: string): boolean {
  return /^[<>≤≥]|\d\s*\+$/.test(word);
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
