import { InputError } from "../errors.js";
import { withCommas } from "../wording.js";

const MAX_ROWS = 10_000_000;
const MAX_COLUMNS = 10_000;
const MAX_CELLS = 100_000_000;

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
