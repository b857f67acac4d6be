import { type CellFormat, isGivenMissing, PLAIN_FORMAT } from "./cells.js";
import {
  asQuoted,
  type Column,
  ColumnBuilder,
  labelledColumn,
} from "./column.js";
import { FactorBuilder } from "./factor-builder.js";

/**
 * One column with the first row of each of several columns, then their second
 * rows, and so on. An absent column gives missing values. The cells are read
 * again by `format`, and the column's kind is found again.
 */
export function interleave(
  columns: readonly (Column | undefined)[],
  format: CellFormat = PLAIN_FORMAT,
): Column {
  const present = columns.filter((column) => column !== undefined);
  const rows = present[0].values.length;
  if (present.every(({ numbersAre }) => numbersAre === "codes")) {
    return interleaveFactors(columns, rows, format);
  }
  const builder = new ColumnBuilder(rows * columns.length, format);
  const labelOf = new Map<number, string>();
  for (let row = 0; row < rows; row++) {
    for (const column of columns) {
      const value = column?.values[row] ?? NaN;
      const tag = column?.tags?.[row];
      const label = tag ? column.labels[tag - 1] : undefined;
      if (label === undefined) {
        const isTruth = column?.kind === "logical" && !Number.isNaN(value);
        if (isTruth) builder.addText(value ? "TRUE" : "FALSE");
        else builder.addNumber(value);
      } else if (column?.numbersAre === "labelled") {
        labelOf.set(value, label);
        builder.addNumber(isGivenMissing(label, format) ? NaN : value);
      } else builder.addText(label);
    }
  }
  let stacked = builder.finish();
  if (labelOf.size > 0 && !stacked.tags) {
    stacked = labelledColumn(stacked.values, labelOf);
  } else if (present.every(({ numbersAre }) => numbersAre === "quoted")) {
    stacked = asQuoted(stacked);
  }
  return { ...stacked, notes: present.flatMap(({ notes }) => notes ?? []) };
}

/** The levels keep their order: the first column's, and then any that the others add. */
function interleaveFactors(
  columns: readonly (Column | undefined)[],
  rows: number,
  format: CellFormat,
): Column {
  const builder = new FactorBuilder(rows * columns.length, format);
  for (const column of columns) {
    column?.labels.forEach((label) => builder.addLevel(label));
  }
  for (let row = 0; row < rows; row++) {
    for (const column of columns) {
      const tag = column?.tags?.[row];
      builder.add(tag && column.labels[tag - 1]);
    }
  }
  return builder.finish();
}
