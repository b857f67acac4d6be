// A table's column as finite numbers.
import { extentOf } from "../data/column.js";
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { dateColumn, isDateColumn } from "./dates.js";
import { missingValue } from "./scope.js";

/** A date is a number of days, and a label with a code is that code. */
export function columnNumbers(name: string, table: Table): Float64Array {
  if (isDateColumn(name, table)) return dateColumn(name, table);
  const values = table.numbers(name);
  const { low, high, complete } = extentOf(table.column(name));
  if (complete && low > -Infinity && high < Infinity) return values;
  const row = firstNotFinite(values);
  if (isNaN(values[row])) throw missingValue(name, table, row);
  const where = table.describeRow(row);
  throw new InputError(`Column "${name}" is infinite in ${where}.`);
}

export function firstNotFinite(values: Float64Array): number {
  for (let i = 0, n = values.length; i < n; i++) {
    if (!Number.isFinite(values[i])) return i;
  }
  return -1;
}
