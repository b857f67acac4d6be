import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import { resemblesNumber } from "./cells.js";

/** A row of a file or sheet that is not wholly empty. */
export interface Line {
  readonly cells: readonly (string | number)[];
  /** The line's number in the file, counted from 1. */
  readonly number: number;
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

function isNumeric(cell: string | number): boolean {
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
  const written = header.cells.map((cell) => textOf(cell).replace(/\s/g, " "));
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
