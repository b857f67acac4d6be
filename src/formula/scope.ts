import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import { type Call, deparse, type Expression, namesIn } from "./syntax.js";

/**
 * What a formula took from the first table that it was evaluated on: means,
 * knots, breaks and levels. New data are then coded as the original data were.
 */
export class Constants {
  /** The choices made on the first table that the user should know about. */
  readonly notes: Note[] = [];
  /** The levels of each expression that is used as a factor. */
  readonly levels = new Map<Expression, readonly string[]>();
  private readonly values = new Map<Expression, unknown>();

  note(code: string, message: string): void {
    if (this.notes.some((note) => note.message === message)) return;
    this.notes.push({ code, message });
  }

  /** Computes a value the first time that it is asked for, and then keeps it. */
  keep<Value>(node: Expression, compute: () => Value): Value {
    if (!this.values.has(node)) this.values.set(node, compute());
    return this.values.get(node) as Value;
  }
}

/** A table, and the means to evaluate a function's arguments on it. */
export interface Scope {
  readonly table: Table;
  readonly constants: Constants;
  /** The value in each row, which may be infinite or NaN. */
  numbers(node: Expression): Float64Array;
  /** The value in each row. One that is not finite is an error. */
  finite(node: Expression): Float64Array;
}

export function repeat(value: number, { table }: Scope): Float64Array {
  return new Float64Array(table.rowCount).fill(value);
}

/** Applies a function to two expressions' values in each row. */
export function combineRows(
  left: Expression,
  right: Expression,
  apply: (a: number, b: number) => number,
  scope: Scope,
): Float64Array {
  const [a, b] = [scope.numbers(left), scope.numbers(right)];
  return a.map((x, i) => apply(x, b[i]));
}

/** The constants of a call of poly(), bs() or ns(), if they came with its column. */
export function givenBasis(call: Call, table: Table): number[] | undefined {
  const name = namesIn(call).find((each) => table.has(each));
  const given = name && table.column(name).bases?.[deparse(call)];
  return given ? [...given] : undefined;
}

export function missingValue(
  name: string,
  table: Table,
  row: number,
): InputError {
  const where = table.describeRow(row);
  return new InputError(`Column "${name}" has no value in ${where}.`);
}
