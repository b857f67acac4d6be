// Columns as CSV that is safe to open in a spreadsheet.
import type { RowColumn } from "../fit/inference/rows.js";

/** A spreadsheet would take such text for a formula, even in quotes. */
const FORMULA = /^(?:\s*[=+\-@]|[\t\r])/;

export function csvHeader(columns: readonly RowColumn[]): string {
  return `${columns.map(({ name }) => csvCell(name)).join(",")}\n`;
}

export function csvLines(columns: readonly RowColumn[]): string {
  return columns[0].values
    .map((_, row) => columns.map(({ values }) => csvCell(values[row])))
    .map((cells) => `${cells.join(",")}\n`)
    .join("");
}

function csvCell(value: RowColumn["values"][number]): string {
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (typeof value !== "string") return String(value ?? "");
  const isFormula = FORMULA.test(value) && Number.isNaN(Number(value));
  return `"${isFormula ? "'" : ""}${value.replaceAll('"', '""')}"`;
}
