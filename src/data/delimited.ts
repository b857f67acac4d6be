import Papa from "papaparse";
import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import { commentNote } from "./body.js";
import { decode } from "./decode.js";
import {
  countComments,
  detectDecimal,
  detectDelimiter,
  quotedCells,
  unpad,
  usualWidth,
} from "./dialect.js";
import { Grid } from "./grid.js";
import { checkLines, checkSize } from "./limits.js";
import {
  givenDelimiter,
  givenFormat,
  givenSkip,
  type ReadOptions,
} from "./options.js";
import type { Table } from "./table.js";

/** Excel's way to declare a delimiter, on a first line of its own. */
const DECLARATION = /^"?sep=([^\w"\r\n\uFEFF])"?\r?\n/i;

/**
 * Reads delimited text row by row, so that only one line's cells are in memory
 * as strings.
 */
export function readDelimited(bytes: Uint8Array, options: ReadOptions): Table {
  const notes: Note[] = [];
  const lineEnds = checkLines(bytes);
  const whole = decode(bytes, options.encoding, notes);
  const declared = DECLARATION.exec(whole)?.[1];
  const skip = givenSkip(options);
  const comments = skip === undefined ? countComments(whole) : 0;
  if (comments > 0) notes.push(commentNote(comments, "above the header"));
  const skipped = Math.max(skip ?? comments, declared ? 1 : 0);
  const rest = withoutLines(whole, skipped);
  const delimiter =
    givenDelimiter(options) ?? declared ?? detectDelimiter(rest);
  checkSize("The file", lineEnds - skipped - 1, usualWidth(rest, delimiter));
  // The parser takes spaces after a last closing quote for a broken cell.
  const padded = /\s/.test(rest.slice(-1)) && !rest.endsWith("\n");
  const text = unpad(padded ? `${rest}\n` : rest, delimiter);
  const format = {
    ...givenFormat(options),
    ...(options.decimal ? {} : detectDecimal(text, delimiter, notes)),
  };
  const grid = new Grid(
    {
      format,
      capacity: countLineEnds(text.trimEnd(), 0, text.length),
      lineName: "line",
      startsAtHeader: skip !== undefined,
      rowNames: delimiter === "\t" || delimiter === " ",
    },
    notes,
  );

  let number = skipped + 1;
  let start = 0;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: "\n",
    // Fast mode would first split the whole text into lines.
    fastMode: false,
    step({ data: cells, errors, meta }) {
      if (errors.length > 0) {
        throw new InputError(
          `A quoted cell on line ${number} is not closed properly. A quote inside a cell is written twice ("").`,
        );
      }
      const quoted = grid.isAtStart
        ? quotedCells(text.slice(start, meta.cursor), delimiter)
        : undefined;
      grid.add({ cells, number, quoted });
      number += countLineEnds(text, start, meta.cursor);
      start = meta.cursor;
    },
  });
  return grid.finish();
}

function countLineEnds(text: string, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; count++) {
    at = text.indexOf("\n", at) + 1;
    if (at === 0 || at > end) break;
  }
  return count;
}

function withoutLines(text: string, count: number): string {
  let start = 0;
  for (let k = 0; k < count; k++) {
    start = text.indexOf("\n", start) + 1;
    if (start === 0) return "";
  }
  // The parser would drop a byte-order mark here and shift its positions.
  return text.slice(start).replace(/^\uFEFF+/, "");
}
