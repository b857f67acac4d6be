import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import {
  marksMissing,
  PLAIN_FORMAT,
  resemblesNumber,
  resemblesRange,
  resemblesZero,
} from "./cells.js";

/** A row of a file or sheet that is not wholly empty. */
export interface Line {
  readonly cells: readonly (string | number)[];
  /** The line's number in the file, counted from 1. */
  readonly number: number;
  /** Which cells are in quotes. Only the first lines of a text file have it. */
  readonly quoted?: readonly boolean[];
}

export function textOf(cell: string | number | undefined): string {
  return String(cell ?? "").trim();
}

export function isFilled(cell: string | number): boolean {
  return typeof cell === "number" || cell.trim() !== "";
}

/** The number of cells up to the last that is filled. */
export function widthOf({ cells }: Line): number {
  return cells.findLastIndex(isFilled) + 1;
}

export function isNumeric(cell: string | number): boolean {
  return typeof cell === "number" || resemblesNumber(cell.trim());
}

/** The header's index among the first lines; titles above it are narrower. */
export function findHeader(lines: readonly Line[]): number {
  const widths = lines.map(widthOf);
  const body = widths.slice(widths.length >> 1).sort((a, b) => a - b);
  const usual = body[(body.length - 1) >> 1];
  const first = widths.findIndex((width) => width >= usual);
  if (first === 0) return 0;
  // A header that lacks its last names is narrower too, but data follow it.
  const above = lines[first - 1].cells;
  const isShortHeader =
    above.filter(isFilled).length > 1 &&
    !above.some(isNumeric) &&
    lines[first].cells.some(isNumeric);
  return isShortHeader ? first - 1 : first;
}

/** Survey tools write up to this many rows of questions and ids below the names. */
const MAX_DESCRIPTION_ROWS = 3;

/**
 * The number of rows below the header that describe the columns. Such a row has
 * words above several columns of numbers, no number, and no cell that recurs.
 */
export function countDescriptions(rows: readonly Line[]): number {
  const count = rows.findIndex(({ cells }) => cells.some(isNumeric));
  if (count < 1 || count > MAX_DESCRIPTION_ROWS) return 0;
  const data = rows.slice(count);
  const isWord = (cell: string | number | undefined): boolean => {
    const text = textOf(cell);
    const standsForNumber = [
      isNumeric,
      marksMissing,
      resemblesRange,
      resemblesZero,
    ];
    return (
      !PLAIN_FORMAT.missing.has(text) &&
      !standsForNumber.some((test) => test(text))
    );
  };
  const describes = ({ cells }: Line): boolean => {
    const words = [...cells.keys()].filter((k) => isWord(cells[k]));
    const below = words.map((k) => data.map((row) => textOf(row.cells[k])));
    const numeric = below.filter(
      (column) => column.some(isNumeric) && !column.some(isWord),
    );
    const recurs = words.some((k, i) => below[i].includes(textOf(cells[k])));
    return numeric.length >= 2 && !recurs;
  };
  return rows.slice(0, count).findLastIndex(describes) + 1;
}

/** The columns whose numbers are quoted, in a file that does not quote every number. */
export function quotedColumns(rows: readonly Line[]): Set<number> {
  const [quoted, bare] = [new Set<number>(), new Set<number>()];
  for (const row of rows) {
    row.quoted?.forEach((isQuoted, k) => {
      // A number with a comma is quoted because of it.
      const cell = textOf(row.cells[k]);
      if (isNumeric(cell) && !cell.includes(",")) {
        (isQuoted ? quoted : bare).add(k);
      }
    });
  }
  return new Set([...quoted].filter((k) => bare.size > 0 && !bare.has(k)));
}

/** Each column's name; undefined where the header gives none. */
export function columnNames(
  header: Line,
  where: string,
  notes: Note[],
): (string | undefined)[] {
  if (header.cells.filter(isFilled).every(isNumeric)) {
    throw new InputError(
      `The table must start with its column names, but ${where} holds only numbers. Add a header, or point to it with --skip.`,
    );
  }
  return distinctNames(header.cells, notes);
}

/** Repeated names get their positions. An empty name becomes undefined. */
export function distinctNames(
  cells: Line["cells"],
  notes: Note[],
): (string | undefined)[] {
  const written = cells.map((cell) => textOf(cell).replace(/\s/g, " "));
  const seen = new Set<string>();
  const repeated = new Set<string>();
  for (const name of written) (seen.has(name) ? repeated : seen).add(name);
  repeated.delete("");
  for (const name of repeated) {
    const message = `Several columns are called "${name}"; each has its position added, as in "${name}.${written.indexOf(name) + 1}".`;
    notes.push({ code: "repeated-name", message });
  }
  return written.map((name, k) => {
    if (repeated.has(name)) return unusedName(`${name}.${k + 1}`, seen);
    return name === "" ? undefined : name;
  });
}

export function unusedName(
  name: string,
  taken: ReadonlySet<string | undefined>,
): string {
  return taken.has(name) ? unusedName(`${name}_`, taken) : name;
}
