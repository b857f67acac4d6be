import { InputError } from "../errors.js";
import { memoise } from "../memoise.js";
import type { Note } from "../note.js";
import { pickIntegers } from "../numeric/vector.js";
import { didYouMean, quotedList } from "../wording.js";
import {
  marksMissing,
  missingFlag,
  resemblesNumber,
  resemblesRange,
  resemblesZero,
} from "./cells.js";
import {
  type Column,
  extentOf,
  type Kind,
  numberColumn,
  selectCells,
} from "./column.js";
import { columnAsFactor, type Factor } from "./factor.js";
import {
  columnSource,
  rowSource,
  type Source,
  storedSource,
} from "./source.js";

type Cell = number | string | boolean | bigint | null | undefined;

/** An interface has no index signature, so its columns are checked only when they are used. */
type TypedByInterface = object & { readonly then?: never };

/** An array of row objects, an object of columns, or a table that was read. */
export type Data =
  | readonly object[]
  | Readonly<Record<string, ArrayLike<Cell>>>
  | TypedByInterface
  | Table;

/** Where a table's rows were in what the user gave. */
export interface Origin {
  /** Each row's index in the original data; absent until rows are selected. */
  readonly rows?: Int32Array;
  /** Each row's line in its file, counted from 1. */
  readonly lines?: Int32Array;
  readonly lineName?: "line" | "sheet row" | "wide row";
}

/** A table as plain data, which can be posted to a worker. */
export interface PackedTable {
  readonly rowCount: number;
  readonly columns: ReadonlyMap<string, Column>;
  readonly origin: Origin;
  readonly notes: readonly Note[];
}

/**
 * Named columns of equal length, converted on first use. The arrays it returns
 * are shared between callers and must not be written to.
 */
export class Table {
  /** The number of rows, not counting the header. */
  readonly rowCount: number;
  private readonly columns = new Map<string, Column>();
  private readonly factors = new Map<string, Factor>();

  private constructor(
    private readonly source: Source,
    private readonly origin: Origin = {},
    /** Notes on what was assumed or left out when the file was read. */
    readonly notes: readonly Note[] = [],
    /** @internal The table that these rows were selected from. */
    readonly parent?: Table,
  ) {
    this.rowCount = source.rowCount;
  }

  /** @internal */
  static from(source: Source): Table {
    return new Table(source);
  }

  /** @internal */
  static unpack({ rowCount, columns, origin, notes }: PackedTable): Table {
    return new Table(storedSource(rowCount, columns), origin, notes);
  }

  /** The names of the columns, in order. */
  get names(): readonly string[] {
    return this.source.names();
  }

  /** @internal */
  has(name: string): boolean {
    return this.keyOf(name) !== undefined;
  }

  /** @internal A number column with a few stray words is still a number column. */
  kind(name: string): Kind {
    return this.column(name).kind;
  }

  /**
   * A column as numbers. Missing values, and words such as `N/A`, are NaN.
   * Logical values are 0 and 1, and values with labels are their codes.
   *
   * @throws InputError if the column contains any other word.
   * @example
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/toenail.csv"));
   * console.log(data.numbers("time"));
   */
  numbers(name: string): Float64Array {
    const { kind, numbersAre, values, labels, tags } = this.column(name);
    const isWord = (tag: number, i: number): boolean =>
      tag > 0 && isNaN(values[i]) && !marksMissing(labels[tag - 1]);
    const row = tags?.findIndex(isWord) ?? -1;
    if (tags === undefined || row < 0) return values;
    const word = labels[tags[row] - 1];
    const rows = tags.filter(isWord).length;
    const rare = rows <= Math.max(1, RARE_SHARE * tags.length);
    throw new InputError(
      `Column "${name}" has "${word}" in ${this.describeRow(row)}, where a number is needed.` +
        (kind === "number" || numbersAre
          ? adviceOnWord(name, word, rare && kind === "number")
          : ""),
    );
  }

  /**
   * A column as a factor, with only the levels that occur.
   *
   * @example
   * import { readTable } from "mixcheck/files";
   * import { readFile } from "node:fs/promises";
   *
   * const data = await readTable(await readFile("examples/data/toenail.csv"));
   * console.log(data.factor("treatment").levels);
   */
  factor(name: string): Factor {
    const factor = this.factors.get(name) ?? columnAsFactor(this.column(name));
    this.factors.set(name, factor);
    return factor;
  }

  /** @internal Whether any cell is kept as it was spelt: a word, or an id like `007`. */
  hasLabels(name: string): boolean {
    return this.column(name).tags !== undefined;
  }

  /** @internal Where numbers are wanted, words such as `N/A` are missing too. */
  missingRows(name: string, asNumbers = false): number[] {
    const column = this.column(name);
    const { kind, values, labels, tags } = column;
    const isMissing = (tag = 0): boolean =>
      tag === 0 ||
      (asNumbers && kind === "number" && marksMissing(labels[tag - 1]));
    const rows: number[] = [];
    const complete =
      kind === "text" && tags
        ? isAllLabelled(column)
        : extentOf(column).complete;
    if (complete) return rows;
    for (let i = 0, n = values.length; i < n; i++) {
      if (Number.isNaN(values[i]) && isMissing(tags?.[i])) rows.push(i);
    }
    return rows;
  }

  /** @internal A row's index in the original data, counted from 0. */
  sourceRow(index: number): number {
    return this.origin.rows?.[index] ?? index;
  }

  /** @internal "row 12", or "row 12 (line 13)", as the user's own data count them. */
  describeRow(index: number): string {
    const { lines, lineName } = this.origin;
    const row = `row ${this.sourceRow(index) + 1}`;
    return lines ? `${row} (${lineName} ${lines[index]})` : row;
  }

  /** @internal "row 1 to row 12" */
  describeSpan(): string {
    return `${this.describeRow(0)} to ${this.describeRow(this.rowCount - 1)}`;
  }

  /** @internal */
  select(selection: Int32Array): Table {
    const rows = selection.slice();

    const source: Source = {
      ...this.source,
      rowCount: rows.length,
      column: (name) => selectCells(this.column(name), rows),
    };
    const origin: Origin = {
      ...this.origin,
      rows: this.origin.rows ? pickIntegers(this.origin.rows, rows) : rows,
      lines: this.origin.lines && pickIntegers(this.origin.lines, rows),
    };
    return new Table(source, origin, this.notes, this);
  }

  /** @internal A table with one column added or replaced. */
  with(added: string, values: Float64Array): Table {
    if (values.length !== this.rowCount) {
      throw new RangeError(`Column "${added}" needs ${this.rowCount} values.`);
    }
    const source: Source = {
      rowCount: this.rowCount,
      names: () => [...new Set([...this.names, added])],
      has: (name) => name === added || this.has(name),
      column: (name) =>
        name === added ? numberColumn(values) : this.column(name),
    };
    return new Table(source, this.origin, this.notes);
  }

  /** @internal */
  pack(names: readonly string[] = this.names): PackedTable {
    const { rowCount, origin, notes } = this;
    const columns = new Map(names.map((name) => [name, this.column(name)]));
    return { rowCount, columns, origin, notes };
  }

  /** @internal Says that there is no such column, and what there is instead. */
  describeUnknown(name: string): string {
    const { names } = this;

    return (
      `The data have no column "${name}".` +
      (didYouMean(name, names) || ` The columns are ${quotedList(names, 12)}.`)
    );
  }

  /** @internal */
  column(name: string): Column {
    let column = this.columns.get(name);
    if (column === undefined) {
      const key = this.keyOf(name);
      if (key === undefined) throw new InputError(this.describeUnknown(name));
      this.columns.set(name, (column = this.source.column(key)));
    }
    return column;
  }

  /** Unicode has two ways to write "é"; either finds the column. */
  private keyOf(name: string): string | undefined {
    if (this.source.has(name)) return name;
    if (!/[^ -~]/.test(name)) return undefined;
    return this.names.find((key) => key.normalize() === name.normalize());
  }
}

const isAllLabelled = memoise(
  ({ tags }: Column) => tags?.includes(0) === false,
);

/** Words in a larger share of the rows are no typing errors. */
const RARE_SHARE = 0.01;

/** `--missing` drops rows, so it is not advised for a word that may be a real value. */
function adviceOnWord(name: string, word: string, rare: boolean): string {
  let remedy = "Replace it by the number that it stands for";
  if (resemblesNumber(word)) {
    remedy = /^[^%$€£]*\d[.,'’\s]\d[^%€]*$/.test(word)
      ? `Correct it, or give the file's decimal mark with --decimal "." or --decimal ","`
      : "Write it as a plain number, without a unit";
  } else if (
    rare &&
    !/\d/.test(word) &&
    !resemblesRange(word) &&
    !resemblesZero(word)
  ) {
    remedy = `Correct it, or declare it a missing value with ${missingFlag(name, word)}`;
  }
  return ` ${remedy}. If the column holds categories, put it in factor().`;
}

export function toTable(data: Data): Table {
  if (data instanceof Table) return data;
  if (typeof data !== "object" || data === null) {
    throw new InputError(
      "The data must be an array of row objects or an object of columns.",
    );
  }
  if (data instanceof Promise) {
    throw new InputError("The data are a promise. Put await before it.");
  }
  const source = Array.isArray(data)
    ? rowSource(data)
    : columnSource(data as Record<string, unknown>);
  if (source.rowCount === 0) throw new InputError("The data have no rows.");
  return Table.from(source);
}
