import { InputError } from "../errors.js";
import { PLAIN_FORMAT } from "./cells.js";
import { type Column, ColumnBuilder, numberColumn } from "./column.js";
import { checkSize } from "./limits.js";

/** Where a table's columns come from. Nothing is converted until asked for. */
export interface Source {
  readonly rowCount: number;
  names(): readonly string[];
  has(name: string): boolean;
  column(name: string): Column;
}

export function storedSource(
  rowCount: number,
  columns: ReadonlyMap<string, Column>,
): Source {
  return {
    rowCount,
    names: () => [...columns.keys()],
    has: (name) => columns.has(name),
    column: (name) => columns.get(name) as Column,
  };
}

type Row = Readonly<Record<string, unknown>>;

export function rowSource(rows: readonly Row[]): Source {
  checkSize("The data", rows.length, 1);
  for (let i = 0; i < rows.length; i++) {
    if (typeof rows[i] !== "object" || rows[i] === null) {
      throw new InputError(`Row ${i + 1} of the data is not an object.`);
    }
  }
  return {
    rowCount: rows.length,
    names() {
      const names = new Set<string>();
      for (const row of rows) for (const key in row) names.add(key);
      return [...names];
    },
    has: (name) => rows.some((row) => Object.hasOwn(row, name)),
    column(name) {
      const values = new Float64Array(rows.length);
      for (let i = 0; i < rows.length; i++) {
        const cell = rows[i][name];
        if (typeof cell !== "number") {
          // Inherited properties are ignored, so that a column named
          // `constructor` is not read from Object.
          const own = (row: Row): unknown =>
            Object.hasOwn(row, name) ? row[name] : undefined;
          return mixedColumn(name, rows.map(own));
        }
        values[i] = cell;
      }
      return numberColumn(values);
    },
  };
}

export function columnSource(columns: Row): Source {
  const names = Object.keys(columns);
  const cellsOf = (name: string): ArrayLike<unknown> => {
    const cells = columns[name];
    if (Array.isArray(cells) || isTypedArray(cells)) return cells;
    throw new InputError(`Column "${name}" is not an array.`);
  };
  const rowCount = names.length === 0 ? 0 : cellsOf(names[0]).length;
  checkSize("The data", rowCount, 1);
  for (const name of names) {
    const { length } = cellsOf(name);
    if (length === rowCount) continue;
    throw new InputError(
      `Column "${name}" has ${length} values, but "${names[0]}" has ${rowCount}.`,
    );
  }
  return {
    rowCount,
    names: () => names,
    has: (name) => Object.hasOwn(columns, name),
    column(name) {
      const cells = cellsOf(name);
      const values = numbersIn(cells);
      return values ? numberColumn(values) : mixedColumn(name, cells);
    },
  };
}

function isTypedArray(cells: unknown): cells is ArrayLike<unknown> {
  return ArrayBuffer.isView(cells) && "length" in cells;
}

/** A copy of the cells, if they are all numbers. */
function numbersIn(cells: ArrayLike<unknown>): Float64Array | undefined {
  if (typeof cells[0] !== "number") return undefined;
  if (!Array.isArray(cells)) {
    return new Float64Array(cells as ArrayLike<number>);
  }
  const values = new Float64Array(cells.length);
  for (let i = 0, n = values.length; i < n; i++) {
    const cell: unknown = cells[i];
    if (typeof cell !== "number") return undefined;
    values[i] = cell;
  }
  return values;
}

function mixedColumn(name: string, cells: ArrayLike<unknown>): Column {
  const builder = new ColumnBuilder(cells.length, PLAIN_FORMAT);
  for (let i = 0, n = cells.length; i < n; i++) {
    const cell = cells[i] ?? NaN;
    if (typeof cell === "number") builder.addNumber(cell);
    else if (typeof cell === "string") builder.addText(cell);
    else if (typeof cell === "boolean" || typeof cell === "bigint") {
      builder.addText(String(cell));
    } else {
      throw new InputError(
        `Column "${name}" holds something in row ${i + 1} that is not a number, text or a boolean.`,
      );
    }
  }
  return builder.finish();
}
