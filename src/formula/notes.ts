import type { Factor } from "../data/factor.js";
import type { Table } from "../data/table.js";
import { flatMap } from "../flat-map.js";
import type { Note } from "../note.js";
import { quotedList } from "../wording.js";
import type { Coding } from "./contrasts.js";
import { isDateColumn } from "./dates.js";
import {
  evaluateFactor,
  isAlphabetical,
  isFactorCall,
  isOrdered,
  subjectOf,
} from "./factors.js";
import { isLabelledColumn } from "./kinds.js";
import type { ModelMatrix } from "./matrix.js";
import { withoutPadding } from "./levels.js";
import type { Block } from "./random.js";
import type { Scope } from "./scope.js";
import { deparse, type Expression, titleOf } from "./syntax.js";
import type { Variable } from "./variables.js";

/** What the user should know about the factors and groups of a design. */
export function levelNotes(
  fixed: ModelMatrix,
  blocks: Block[],
  scope: Scope,
  coding: Coding,
): Note[] {
  const { table } = scope;
  const notes = new Map<string, Note>();
  const add = (note: Note): unknown => notes.set(note.message, note);
  const matrices = [fixed, ...blocks.map(({ matrix }) => matrix)];
  const variables = flatMap(matrices, (matrix) => matrix.variables);
  const hasContrasts = (variable: Variable): boolean =>
    matrices.some(({ contrasted }) => contrasted.includes(variable));
  scope.constants.notes.forEach(add);
  for (const variable of variables) {
    if (variable.kind !== "factor") {
      if (!variable.basis) slopeNotes(variable.expression, table).forEach(add);
      continue;
    }
    const { expression, factor } = variable;
    if (coding === "sum" && !isOrdered(expression) && hasContrasts(variable)) {
      add(sumCodingNote(variable.label, factor));
    }
    orderNotes(expression, factor, scope).forEach(add);
    quantityNotes(expression, table).forEach(add);
    emptyLevelNotes(expression, factor, scope).forEach(add);
    similarLevelNotes(expression, table).forEach(add);
  }
  for (const { group } of blocks) {
    for (const part of group.parts) similarLevelNotes(part, table).forEach(add);
  }
  return [...notes.values()];
}

/** Names the levels that were stated, or were in dropped rows, but have no rows. */
function emptyLevelNotes(
  expression: Expression,
  { levels }: Factor,
  scope: Scope,
): Note[] {
  const { table } = scope;
  const node = subjectOf(expression);
  const without = (all: Factor, kept: readonly string[]): string[] => {
    const present = new Set(kept);
    return all.levels.filter((level) => !present.has(level));
  };
  let empty: string[] = [];
  if (node.kind === "name" && table.parent) {
    empty = without(
      table.parent.factor(node.name),
      table.factor(node.name).levels,
    );
  }
  if (empty.length === 0 && isFactorCall(expression)) {
    empty = without(evaluateFactor(expression, scope, "values"), levels);
  }
  if (empty.length === 0) return [];
  const listed = empty.slice(0, 10).map((level) => `"${level}"`);
  if (empty.length > 10) listed.push(`and ${empty.length - 10} more`);
  const noun = empty.length === 1 ? "level" : "levels";
  const message = `Dropped the ${noun} ${listed.join(", ")} of "${titleOf(node)}", for which no rows are left.`;
  return [{ code: "empty-level", message }];
}

/** Warns of levels that may be one level typed two ways. */
function similarLevelNotes(expression: Expression, table: Table): Note[] {
  const node = subjectOf(expression);
  if (node.kind !== "name" || !table.hasLabels(node.name)) return [];
  const seen = new Map<string, string>();
  for (const level of table.factor(node.name).levels) {
    const key = withoutPadding(level).toLowerCase();
    const other = seen.get(key);
    if (other !== undefined) {
      const message = `"${other}" and "${level}" in "${node.name}" are taken as different levels. If they are the same, spell them alike.`;
      return [{ code: "similar-levels", message }];
    }
    seen.set(key, level);
  }
  return [];
}

/** R's names for these contrasts have numbers in place of the levels. */
function sumCodingNote(label: string, { levels }: Factor): Note {
  const message = `The effects of ${label} sum to zero. They are numbered from 1 in the order ${quotedList(levels, 12)}, and the last is minus the sum of the others.`;
  return { code: "sum-coding", message };
}

/** Polynomial contrasts depend on the order, which the alphabet seldom gives. */
function orderNotes(
  expression: Expression,
  { levels }: Factor,
  scope: Scope,
): Note[] {
  if (!isOrdered(expression) || !isAlphabetical(expression, scope)) return [];
  const message = `The levels of ${deparse(expression)} are in alphabetical order: ${quotedList(levels, 6)}. For another order, add levels = c(...).`;
  return [{ code: "level-order", message }];
}

/** A bare column of numbers has one slope, though its file may say that they are categories. */
function slopeNotes(expression: Expression, table: Table): Note[] {
  if (expression.kind !== "name" || !table.has(expression.name)) return [];
  const { name } = expression;
  const { numbersAre, values } = table.column(name);
  const advice = `is taken as a number. For categories, write factor(${deparse(expression)}).`;
  if (numbersAre === "quoted") {
    const message = `"${name}" is stored as text, as R writes a factor, but ${advice}`;
    return [{ code: "quoted-numbers", message }];
  }
  if (numbersAre === "labelled") {
    const message = `"${name}" has labels for only some of its values, and ${advice}`;
    return [{ code: "value-labels", message }];
  }
  const isDate = (value: number): boolean =>
    /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/.test(`${value}`);
  if (!values.every(isDate)) return [];
  const message = `"${name}" seems to hold dates such as ${values[0]}, but is taken as a number. For a trend per day, write as.Date(${deparse(expression)}, format = "%Y%m%d").`;
  return [{ code: "dates", message }];
}

/** Dates, and text such as "5 mg", may be meant as categories or as numbers. */
function quantityNotes(expression: Expression, table: Table): Note[] {
  if (expression.kind !== "name") return [];
  const { name } = expression;
  if (table.column(name).numbersAre === "codes") return [];
  const { levels } = table.factor(name);
  if (isLabelledColumn(expression, table)) {
    const message = `"${name}" is taken as ${levels.length} categories, in the order ${quotedList(levels, 12)}. For a slope in their codes, write as.numeric(${deparse(expression)}).`;
    return [{ code: "value-labels", message }];
  }
  if (isDateColumn(name, table)) {
    const message = `"${name}" holds dates and is taken as ${levels.length} categories. For a trend per day, write as.numeric(${deparse(expression)}).`;
    return [{ code: "dates", message }];
  }
  const word = levels.find((level) => Number.isNaN(Number(level)));
  const hasNumber = levels.some((level) => Number.isFinite(Number(level)));
  if (word !== undefined && hasNumber) {
    const message = `"${name}" holds both numbers and text, and is taken as ${levels.length} categories: ${quotedList(levels, 12)}. For a slope, replace text such as "${word}" by numbers.`;
    return [{ code: "mixed-column", message }];
  }
  const isQuantity = (level: string): boolean =>
    /^-?\d[\d.,]*\s*[\p{L}°]/u.test(level);
  if (!levels.every(isQuantity)) return [];
  const message = `"${name}" holds text such as "${levels[0]}" and is taken as ${levels.length} categories. For a slope, remove the unit from its cells.`;
  return [{ code: "units", message }];
}
