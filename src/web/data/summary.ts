import type { Kind } from "../../data/column.js";
import type { Table } from "../../data/table.js";
import { InputError } from "../../errors.js";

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
  readonly firstLevels: readonly string[];
  /** Of a number column, the least and the greatest. */
  readonly range: readonly number[] | undefined;
  /** Null is missing. */
  readonly firstRows: readonly (string | null)[];
  /** The error that using a number column with a stray word would give. */
  readonly stray: string | undefined;
}

export function summariseColumn(table: Table, name: string): ColumnSummary {
  const kind = table.kind(name);
  const { levels, codes } = table.factor(name);
  const numbers = kind === "number" ? levels.map(Number) : [];
  const ascending = numbers.filter((value) => !Number.isNaN(value));
  return {
    name,
    kind,
    missing: table.missingRows(name).length,
    distinct: levels.length,
    binary: new Set(levels.map((level) => level.toLowerCase())).size === 2,
    firstLevels: levels.slice(0, LEVELS_SHOWN),
    range:
      ascending.length > 0 ? [ascending[0], ...ascending.slice(-1)] : undefined,
    firstRows: Array.from(
      codes.subarray(0, ROWS_SHOWN),
      (code) => levels[code] ?? null,
    ),
    stray: kind === "number" ? strayWord(table, name) : undefined,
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
