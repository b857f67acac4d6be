// Patterns in a column which suggest that it is not what it is taken for.
import type { Note } from "../note.js";
import { counted, quotedList, shellWord } from "../wording.js";
import { marksMissing, marksMissingLevel, missingFlag } from "./cells.js";
import type { Column } from "./column.js";
import { missingCodes } from "./missing-codes.js";
import type { Table } from "./table.js";

/** What the user of a column should know. It may be used as numbers or as labels. */
export function columnNotes(
  table: Table,
  name: string,
  asNumbers: boolean,
): Note[] {
  const column = table.column(name);
  return [
    ...(column.notes ?? []),
    ...(asNumbers &&
    column.kind === "number" &&
    column.numbersAre !== "labelled"
      ? missingWordNotes(name, column)
      : missingLevelNotes(table, name)),
    ...missingCodeNotes(table, name),
    ...blankIdNotes(table, name),
  ];
}

function rowsWithWords(
  { labels, tags }: Column,
  words: readonly string[],
): number[] {
  const wanted = new Set(words);
  const rows: number[] = [];
  tags?.forEach((tag, row) => wanted.has(labels[tag - 1]) && rows.push(row));
  return rows;
}

function missingWordNotes(name: string, column: Column): Note[] {
  const words = column.labels.filter(marksMissing);
  const rows = words.length > 0 ? rowsWithWords(column, words).length : 0;
  if (rows === 0) return [];
  const message = `In "${name}", ${quotedList(words, 6)} in ${counted(rows, "row")} was taken as a missing value.`;
  return [{ code: "missing-word", message }];
}

function missingLevelNotes(table: Table, name: string): Note[] {
  const column = table.column(name);
  const { labels } = column;
  return labels
    .filter((label) => marksMissingLevel(label, labels))
    .flatMap((word) => {
      const rows = rowsWithWords(column, [word]);
      if (rows.length === 0) return [];
      const message = `"${word}" is taken as a level of "${name}", ${describeRows(table, rows)}. If it marks a missing value, give ${missingFlag(name, word)}.`;
      return [{ code: "missing-level", message }];
    });
}

function describeRows(table: Table, rows: readonly number[]): string {
  const first = table.describeRow(rows[0]);
  if (rows.length === 1) return `in ${first}`;
  return `in ${counted(rows.length, "row")}, first in ${first}`;
}

function missingCodeNotes(table: Table, name: string): Note[] {
  const column = table.column(name);
  const codes = column.kind === "number" ? missingCodes(column) : [];
  if (codes.length === 0) return [];
  const rows: number[] = [];
  let [low, high] = [Infinity, -Infinity];
  column.values.forEach((value, row) => {
    if (codes.includes(value)) rows.push(row);
    else if (!isNaN(value)) {
      [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  });
  const [from, to] = [low, high].map((end) => Number(end.toPrecision(6)));
  const flags = codes.map((code) => missingFlag(name, code)).join(" ");
  const message = `"${name}" is ${codes.join(" or ")} ${describeRows(table, rows)}, and otherwise from ${from} to ${to}. This is taken as data. If it is a code for a missing value, give ${flags}.`;
  return [{ code: "missing-code", message }];
}

/** Ids are often written only in the first row of their cluster, or in merged cells. */
function blankIdNotes(table: Table, name: string): Note[] {
  const blank = table.missingRows(name);
  const filled = table.rowCount - blank.length;
  if (blank[0] === 0 || blank.length < filled || filled < 2) return [];
  // Most ids are followed by a run of blanks, and none is a fraction.
  const runs = blank.filter((row, k) => row !== blank[k - 1] + 1).length;
  if (runs < 0.75 * filled) return [];
  const { kind, values } = table.column(name);
  if (kind === "number" && values.some((value) => value % 1)) return [];
  if (table.factor(name).levels.length < filled) return [];
  const message = `"${name}" is blank ${describeRows(table, blank)}, and each of its values is written once. If a blank stands for the id above it, give --fill ${shellWord(name)}.`;
  return [{ code: "blank-ids", message }];
}
