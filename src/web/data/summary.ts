import { marksMissing } from "../../data/cells.js";
import { columnNotes } from "../../data/column-notes.js";
import type { Kind } from "../../data/column.js";
import type { Factor } from "../../data/factor.js";
import type { Table } from "../../data/table.js";
import { InputError } from "../../errors.js";
import type { Note } from "../../note.js";

const LEVELS_SHOWN = 4;
const ROWS_SHOWN = 5;

/** A column as it was read. */
export interface ColumnSummary {
  readonly name: string;
  readonly kind: Kind;
  readonly missing: number;
  readonly distinct: number;
  /** Whether it has two values, in whatever case they are written. */
  readonly binary: boolean;
  /** Whether it holds only whole numbers. */
  readonly whole: boolean;
  readonly firstLevels: readonly string[];
  /** The minimum and maximum of a numeric column. */
  readonly range: readonly number[] | undefined;
  /** The first few cells, with null for a missing value. */
  readonly firstRows: readonly (string | null)[];
  /** The error that using a number column with a stray word would give. */
  readonly stray: string | undefined;
  /** What a fit that uses the column would note about it. */
  readonly notes: readonly Note[];
}

type Values = Omit<
  ColumnSummary,
  "name" | "kind" | "missing" | "stray" | "notes"
>;

export function summariseColumn(table: Table, name: string): ColumnSummary {
  const kind = table.kind(name);
  const stray = kind === "number" ? strayWord(table, name) : undefined;
  const values =
    kind === "number" && !stray && !holdsIds(table, name)
      ? ofNumbers(table, name)
      : ofLabels(table.factor(name));
  const missing = table.missingRows(name, true).length;
  const notes = columnNotes(table, name, true);
  return { name, kind, missing, stray, notes, ...values };
}

/**
 * Whether a numeric column holds ids such as 007 and 7, which differ only in
 * spelling.
 */
function holdsIds(table: Table, name: string): boolean {
  const { labels, values } = table.column(name);
  return !labels.every(marksMissing) && !values.some((x) => x % 1);
}

/** Converts only the displayed values to text, since there may be millions. */
function ofNumbers(table: Table, name: string): Values {
  const sorted = table.numbers(name).toSorted();
  const distinct = sorted.filter(
    (value, i) => !Number.isNaN(value) && value !== sorted[i - 1],
  );
  const head = Int32Array.from(sorted.subarray(0, ROWS_SHOWN).keys());
  return {
    distinct: distinct.length,
    binary: distinct.length === 2,
    whole: distinct.every(Number.isInteger),
    firstLevels: Array.from(distinct.subarray(0, LEVELS_SHOWN), String),
    range: [distinct[0], distinct[distinct.length - 1]],
    firstRows: ofLabels(table.select(head).factor(name)).firstRows,
  };
}

function ofLabels({ levels, codes }: Factor): Values {
  return {
    distinct: levels.length,
    binary: new Set(levels.map((level) => level.toLowerCase())).size === 2,
    whole: false,
    firstLevels: levels.slice(0, LEVELS_SHOWN),
    range: undefined,
    firstRows: Array.from(
      codes.subarray(0, ROWS_SHOWN),
      (code) => levels[code] ?? null,
    ),
  };
}

function strayWord(table: Table, name: string): string | undefined {
  try {
    table.numbers(name);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
