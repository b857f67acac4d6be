import { InputError } from "../errors.js";
import { withCommas } from "../wording.js";

const MAX_ROWS = 10_000_000;
const MAX_COLUMNS = 10_000;
const MAX_CELLS = 100_000_000;
/** V8 cannot hold a string much longer than this. */
export const MAX_MEGABYTES = 500;
const MAX_LINE_MEGABYTES = 10;

/** Refuses a count past its limit: "`subject` has more than 10 `things`". */
export function checkLimit(
  subject: string,
  count: number,
  limit: number,
  things: string,
): void {
  if (count <= limit) return;
  throw new InputError(
    `${subject} has more than ${withCommas(limit)} ${things}, which is the limit.`,
  );
}

/** Refuses a table or a design matrix that is too large to hold. */
export function checkSize(
  subject: string,
  rows: number,
  columns: number,
): void {
  checkLimit(subject, rows, MAX_ROWS, "rows");
  checkLimit(subject, columns, MAX_COLUMNS, "columns");
  checkLimit(subject, rows * columns, MAX_CELLS, "cells (rows × columns)");
}

export function checkFileSize(bytes: number): void {
  checkLimit("The file", bytes / 1e6, MAX_MEGABYTES, "MB");
}

/** Refuses text of too many lines, or too long a line, before it is decoded. Returns the number of line ends. */
export function checkLines(bytes: Uint8Array): number {
  const [lineFeed, carriageReturn] = [10, 13];
  const mark =
    bytes.subarray(0, 1 << 20).includes(lineFeed) ||
    !bytes.includes(carriageReturn)
      ? lineFeed
      : carriageReturn;
  for (let start = 0, count = 0; ; count++) {
    const end = bytes.indexOf(mark, start);
    const length = (end < 0 ? bytes.length : end) - start;
    checkLimit("A line of the file", length / 1e6, MAX_LINE_MEGABYTES, "MB");
    checkLimit("The file", count - 1, MAX_ROWS, "rows");
    if (end < 0) return count;
    start = end + 1;
  }
}
