import Papa from "papaparse";
import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import type { CellFormat } from "./cells.js";
import { isNumeric } from "./header.js";

/**
 * A tie goes to the earlier delimiter, because commas may be decimal marks and
 * tabs never are.
 */
const DELIMITERS = ["\t", ";", "|", ","];
const SAMPLE_CHARACTERS = 1 << 20;
const SAMPLE_ROWS = 50;

/** The delimiter that cuts most of the first lines into equally many cells. */
export function detectDelimiter(text: string): string {
  const sample = sampleOf(text);
  const shares = DELIMITERS.map((delimiter) => agreement(sample, delimiter));
  const best = Math.max(...shares);
  if (best <= 0.5 && agreement(sample, " ") > 0.5) return " ";
  return best === 0 ? "," : DELIMITERS[shares.indexOf(best)];
}

function sampleOf(text: string): string {
  const start = text.slice(0, SAMPLE_CHARACTERS).replace(/^\s*\n/, "");
  return start.split("\n", SAMPLE_ROWS).join("\n");
}

function rowsOf(sample: string, delimiter: string): string[][] {
  return Papa.parse<string[]>(unpad(sample, delimiter), {
    delimiter,
    newline: "\n",
    skipEmptyLines: "greedy",
  }).data;
}

/** The median number of cells in the first lines. */
export function usualWidth(text: string, delimiter: string): number {
  const widths = rowsOf(sampleOf(text), delimiter).map(({ length }) => length);
  return widths.sort((a, b) => a - b)[widths.length >> 1] ?? 0;
}

/** The share of rows that have the commonest number of cells, above one. */
function agreement(sample: string, delimiter: string): number {
  const rows = rowsOf(sample, delimiter);
  const counts = new Map<number, number>();
  for (const { length } of rows) {
    if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
  }
  return Math.max(0, ...counts.values()) / Math.max(1, rows.length);
}

/**
 * The number of lines of comments, marked by "#", at the start. The last such line
 * is the header instead if it is as wide as the next, and that holds data.
 */
export function countComments(text: string): number {
  if (!text.startsWith("#")) return 0;
  const lines = text.slice(0, SAMPLE_CHARACTERS).split("\n");
  const count = lines.findIndex((line) => /^(?!#).*\S/.test(line));
  if (count < 0) return 0;
  const last = lines.findLastIndex((line, i) => i < count && line[0] === "#");
  const delimiter = detectDelimiter(lines.slice(count).join("\n"));
  const [comment, first, second] = [last, count, count + 1].map(
    (i) => rowsOf(lines[i] ?? "", delimiter)[0] ?? [],
  );
  const holdsData = first.some(isNumeric) || !second.some(isNumeric);
  return comment.length === first.length && holdsData ? last : count;
}

/** Which cells of a line are in quotes. */
export function quotedCells(line: string, delimiter: string): boolean[] {
  const edge = escaped(delimiter);
  const cell = new RegExp(`(?:^|${edge})((?:"[^"]*")+)?[^${edge}]*`, "g");
  // An empty first cell would match without taking the delimiter after it.
  const padded = line.startsWith(delimiter) ? `_${line}` : line;
  return Array.from(
    padded.matchAll(cell),
    ([, quoted]) => quoted !== undefined,
  );
}

/** A character as it is written in a regular expression. */
function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/**
 * Removes the padding that would mislead the parser: spaces before an opening
 * quote and, where spaces are the delimiter, all but one between cells.
 */
export function unpad(text: string, delimiter: string): string {
  if (delimiter === " ") {
    if (!/ {2}|\t|^ | $/m.test(text)) return text;
    return text
      .replace(/("[^"]*")|[ \t]+/g, (_, quoted?: string) => quoted ?? " ")
      .replace(/^ | $/gm, "");
  }
  const start = `(^|${escaped(delimiter)})`;
  if (!new RegExp(`${start} +"`, "m").test(text)) return text;
  const quotedCell = new RegExp(`${start} *("[^"]*(?:""[^"]*)*")`, "gm");
  return text.replace(quotedCell, "$1$2");
}

/**
 * The evidence in a file's numbers that a given character is the decimal mark.
 */
interface Evidence {
  /** There is a number like 1,234.5, with both marks. */
  grouped: boolean;
  /** There is a number like 0.5, in which the mark can be nothing else. */
  certain: boolean;
  /** A number like 1.234, in which it may separate thousands. */
  doubtful(): string | undefined;
}

function evidence(
  text: string,
  delimiter: string,
  mark: string,
  other: string,
): Evidence {
  const edge = escaped(delimiter);
  const find = (number: string, marks = mark): string | undefined => {
    // A number that holds the delimiter is one cell only within quotes.
    const quote = marks.includes(delimiter) ? '"' : '"?';
    const pad = delimiter === " " ? "" : " *";
    const cell = `(?:^|${edge})${pad}${quote}([-+−]?${number})${quote}${pad}(?=${edge}|$)`;
    return new RegExp(cell, "m").exec(text)?.[1];
  };
  const either = String.raw`[1-9]\d{0,2}[${mark}]\d{3}(?![\deE])`;
  const others = `${other}'’ \u00A0\u202F`;
  const thousand = String.raw`[${others}]\d{3}`;
  const grouped = find(
    String.raw`\d{1,3}(?:${thousand})+[${mark}]\d+`,
    mark + others,
  );
  const decimal = String.raw`(?!${either})\d*[${mark}]\d+(?:[eE][-+]?\d+)?`;
  return {
    grouped: grouped !== undefined,
    certain: (grouped ?? find(decimal)) !== undefined,
    doubtful: () => find(either),
  };
}

/**
 * Finds the decimal mark. Numbers written the other way stay words, which are
 * an error where they are used, so a wrong guess cannot change a value.
 */
export function detectDecimal(
  text: string,
  delimiter: string,
  notes: Note[],
): Pick<CellFormat, "decimal" | "thousands"> {
  const point = evidence(text, delimiter, ".", ",");
  const comma = evidence(text, delimiter, ",", ".");
  if (comma.certain && (!point.certain || delimiter === ";")) {
    // In a comma-delimited file, unquoted numbers with points outweigh a quoted
    // list such as "1,2".
    if (delimiter !== "," || comma.grouped || !point.doubtful()) {
      return { decimal: ",", thousands: comma.grouped && !point.certain };
    }
  }
  if (point.certain || delimiter !== ";") {
    return { decimal: ".", thousands: point.grouped && !comma.certain };
  }
  const withPoint = point.doubtful();
  if (withPoint !== undefined) {
    throw new InputError(
      `In a file with semicolons, the point in ${withPoint} may mark decimals or thousands. Give --decimal "." or --decimal ",".`,
    );
  }
  const withComma = comma.doubtful();
  if (withComma !== undefined) {
    const message = `The comma in ${withComma} was read as a decimal mark. If it marks thousands, give --decimal ".".`;
    notes.push({ code: "decimal", message });
  }
  return { decimal: ",", thousands: false };
}
