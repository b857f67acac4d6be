import type { Table } from "../data/table.js";
import type { Note } from "../note.js";
import { subjectOf, withoutPadding } from "./levels.js";
import type { Block } from "./random.js";
import type { Expression } from "./syntax.js";
import type { Variable } from "./variables.js";

/** What the user should know about the factors and groups of a design. */
export function levelNotes(
  fixed: Variable[],
  blocks: Block[],
  table: Table,
): Note[] {
  const notes = new Map<string, Note>();
  const add = (note: Note): unknown => notes.set(note.message, note);
  const variables = fixed.concat(...blocks.map((b) => b.matrix.variables));
  for (const { kind, expression } of variables) {
    if (kind !== "factor") continue;
    quantityNotes(expression, table).forEach(add);
    emptyLevelNotes(expression, table).forEach(add);
    similarLevelNotes(expression, table).forEach(add);
  }
  for (const { group } of blocks) {
    for (const part of group.parts) similarLevelNotes(part, table).forEach(add);
  }
  return [...notes.values()];
}

/** Names the levels that occur only in rows that were dropped. */
function emptyLevelNotes(expression: Expression, table: Table): Note[] {
  const node = subjectOf(expression);
  if (node.kind !== "name" || table.parent === undefined) return [];
  const left = new Set(table.factor(node.name).levels);
  const empty = table.parent
    .factor(node.name)
    .levels.filter((level) => !left.has(level));
  if (empty.length === 0) return [];
  const listed = empty.slice(0, 10).map((level) => `"${level}"`);
  if (empty.length > 10) listed.push(`and ${empty.length - 10} more`);
  const noun = empty.length === 1 ? "level" : "levels";
  const message = `Dropped the ${noun} ${listed.join(", ")} of "${node.name}", for which no rows are left.`;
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

/** Text such as "5 mg" may be meant as categories, or as the number. */
function quantityNotes(expression: Expression, table: Table): Note[] {
  if (expression.kind !== "name") return [];
  const { name } = expression;
  const { levels } = table.factor(name);
  const isQuantity = (level: string): boolean =>
    /^-?\d[\d.,]*\s*[\p{L}°]/u.test(level);
  if (!levels.every(isQuantity)) return [];
  const message = `"${name}" holds text such as "${levels[0]}" and is taken as ${levels.length} categories. For a slope, remove the unit from its cells.`;
  return [{ code: "units", message }];
}
