import type { Table } from "../data/table.js";
import type { Note } from "../note.js";
import { combine } from "../numeric/vector.js";
import type { Coding } from "./contrasts.js";
import { Evaluator } from "./evaluate.js";
import { type CodedTerm, type Columns, modelMatrix } from "./matrix.js";
import { levelNotes } from "./notes.js";
import { randomBlocks, type RandomTerm, termOf, termsOn } from "./random.js";
import type { Scope } from "./scope.js";
import type { Expression } from "./syntax.js";
import { expandTerms } from "./terms.js";
import type { Variable } from "./variables.js";

/** The design matrices and the offset of the right side of a formula. */
export interface Design {
  fixed: Columns;
  offset: Float64Array | undefined;
  /** The random terms, in the order of the formula. */
  random: RandomTerm[];
  /** The variables of the fixed part. */
  variables: Variable[];
  /** The fixed terms, apart from the intercept. */
  terms: readonly CodedTerm[];
  /** The expressions that add up to `offset`. */
  offsets: readonly Expression[];
  notes: Note[];
  /** Codes new data with the original levels and constants. */
  fixedOn(table: Table): { fixed: Columns; offset: Float64Array | undefined };
  /**
   * Codes the random terms of new data. A new group has the code -1, as has
   * every group if `withGroups` is false.
   */
  randomOn(table: Table, withGroups: boolean): RandomTerm[];
}

/** The table must have no missing value in the columns used. */
export function buildDesign(
  right: Expression,
  table: Table,
  coding: Coding,
): Design {
  const terms = expandTerms(right);
  const scope = new Evaluator(table);
  const scopeOf = (data: Table): Scope => new Evaluator(data, scope.constants);
  const matrix = modelMatrix(terms, scope, coding);
  const blocks = randomBlocks(terms.bars, scope, coding);
  const offsetOn = (data: Table): Float64Array | undefined =>
    terms.offsets.length === 0
      ? undefined
      : terms.offsets
          .map((offset) => scopeOf(data).finite(offset))
          .reduce((total, values) => combine(total, [values], [1]));
  return {
    fixed: matrix.columns,
    offset: offsetOn(table),
    random: blocks.map((block) => termOf(block)),
    variables: matrix.variables,
    terms: matrix.terms,
    offsets: terms.offsets,
    notes: levelNotes(matrix, blocks, scope, coding),
    fixedOn: (data) => ({
      fixed: matrix.on(scopeOf(data)),
      offset: offsetOn(data),
    }),
    randomOn: (data, withGroups) => termsOn(blocks, scopeOf(data), withGroups),
  };
}

/** Whether the first column belongs to no term. */
export function hasIntercept({ fixed, terms }: Design): boolean {
  return (terms.at(0)?.columns[0] ?? fixed.names.length) === 1;
}
