/** How a source writes numbers and missing values. */
export interface CellFormat {
  readonly decimal: "." | ",";
  /** Whether the other mark is known to separate thousands. */
  readonly thousands: boolean;
  readonly missing: ReadonlySet<string>;
}

export const PLAIN_FORMAT: CellFormat = {
  decimal: ".",
  thousands: false,
  missing: new Set(["", "NA", ".", "NaN", "nan", "#N/A"]),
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

/** Whether a word is a number in some other dress: `12%`, `$3`, `1,5`. */
export function resemblesNumber(word: string): boolean {
  return /^[-+−]?[$€£]? ?-?\d[\d.,'’\s]*[%€]?$/.test(word);
}
