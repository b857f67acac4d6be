// Columns of the formats that store each cell with its type.
import { InputError } from "../../errors.js";
import type { Note } from "../../note.js";
import { counted, listed, quotedList } from "../../wording.js";
import { type CellFormat, isGivenMissing } from "../cells.js";
import {
  asQuoted,
  type Column,
  ColumnBuilder,
  labelledColumn,
} from "../column.js";
import { FactorBuilder } from "../factor-builder.js";
import { distinctNames, unusedName } from "../header.js";
import { Table } from "../table.js";

export type Value = number | string;

/** What a file says about one of its columns. */
export interface Variable {
  readonly name: string;
  readonly labels?: ReadonlyMap<Value, string>;
  /** Whether the file declares a value to be missing. */
  readonly isMissing?: (value: Value) => boolean;
  /** For dates, turns a stored number into milliseconds since 1970. */
  readonly toTime?: (value: number) => number;
}

/** A date as it would be in a CSV file: `2020-03-01`, with the time unless it is midnight. */
export function dateText(date: Date): string {
  const iso: string | null = date.toJSON();
  return iso?.replace(/T00:00:00\.000Z$|\.000Z$/, "") ?? "";
}

/** A note names up to this many declared codes. */
const CODES_SHOWN = 6;

export class TypedColumn {
  /** Set once a cell is a list or a record, which a table cannot hold. */
  isNested = false;
  private readonly builder: ColumnBuilder;
  private readonly missingCodes = new Set<Value>();
  private declaredMissing = 0;
  private hasNumbers = false;

  constructor(
    readonly variable: Variable,
    rows: number,
    private readonly format: CellFormat,
  ) {
    this.builder = new ColumnBuilder(rows, format);
  }

  add(cell: unknown): void {
    const { builder } = this;
    if (cell === null || cell === undefined || Number.isNaN(cell)) {
      builder.addNumber(NaN);
    } else if (typeof cell === "number" || typeof cell === "string") {
      this.addValue(cell);
    } else if (cell instanceof Date) builder.addText(dateText(cell));
    else if (typeof cell === "object") {
      this.isNested = true;
      builder.addNumber(NaN);
    } else {
      // As text, an integer keeps the digits that a double would lose.
      this.hasNumbers = true;
      builder.addText(String(cell));
    }
  }

  private addValue(value: Value): void {
    const { builder } = this;
    const { labels, isMissing, toTime } = this.variable;
    const label = labels?.get(value);
    if (isMissing?.(value)) {
      this.declaredMissing++;
      if (this.missingCodes.size < CODES_SHOWN) this.missingCodes.add(value);
      builder.addNumber(NaN);
    } else if (label && isGivenMissing(label, this.format)) {
      builder.addNumber(NaN);
    } else if (typeof value === "string") builder.addText(label || value);
    else if (toTime) {
      builder.addText(dateText(new Date(Math.round(toTime(value)))));
    } else {
      this.hasNumbers = true;
      builder.addNumber(value);
    }
  }

  finish(): Column {
    const { name, labels } = this.variable;
    let column = this.builder.finish();
    if (!this.hasNumbers) column = asQuoted(column);
    else if (labels && !column.tags) {
      column = labelledColumn(column.values, labels);
    }
    if (this.declaredMissing === 0) return column;
    const codes = listed(
      [...this.missingCodes].map((code) => JSON.stringify(code)),
    );
    const message = `"${name}" is missing where it has ${codes}, as the file declares: ${counted(this.declaredMissing, "row")}.`;
    return { ...column, notes: [{ code: "declared-missing", message }] };
  }
}

/** A column of text that the file declares to be a factor. */
export class FactorColumn extends FactorBuilder {
  readonly isNested = false;

  constructor(
    readonly variable: Variable,
    rows: number,
    format: CellFormat,
  ) {
    super(rows, format);
  }
}

/** `nested` names further columns that were not read. */
export function tableOf(
  rowCount: number,
  all: readonly (TypedColumn | FactorColumn)[],
  notes: Note[] = [],
  nested: readonly string[] = [],
): Table {
  const flat = all.filter(({ isNested }) => !isNested);
  if (rowCount === 0 || flat.length === 0) {
    throw new InputError("The file holds no table.");
  }
  const leftOut = [
    ...nested,
    ...all
      .filter(({ isNested }) => isNested)
      .map(({ variable }) => variable.name),
  ];
  if (leftOut.length > 0) {
    const message = `Left out the columns that hold lists or records: ${quotedList(leftOut, 12)}.`;
    notes.push({ code: "nested-columns", message });
  }
  const names = distinctNames(
    flat.map(({ variable }) => variable.name),
    notes,
  );
  const taken = new Set(names);
  const columns = new Map(
    flat.map((column, k) => [
      names[k] ?? unusedName(`column${k + 1}`, taken),
      column.finish(),
    ]),
  );
  return Table.unpack({ rowCount, columns, origin: {}, notes });
}
