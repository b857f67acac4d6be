import { mapCodes, numbersAsFactor } from "../data/factor.js";
import type { Factor, Table } from "../data/table.js";
import type { Note } from "../note.js";
import { didYouMean } from "../suggest.js";
import { itemsOf, labelOf, matchArguments } from "./arguments.js";
import { type Constants, evaluateNumbers, isLogical } from "./evaluate.js";
import {
  type Call,
  errorAt,
  type Expression,
  withoutParentheses,
} from "./syntax.js";

export function isFactorCall(node: Expression): boolean {
  return (
    node.kind === "call" && /^(?:factor|as\.factor|relevel)$/.test(node.name)
  );
}

/** The arguments of factor(x, levels) or relevel(x, ref). */
function partsOf(call: Call): [Expression, ...(Expression | undefined)[]] {
  const order = call.name === "relevel" ? "ref" : "levels";
  return matchArguments(call, ["x", order], order === "ref" ? 2 : 1);
}

/** What is left of an expression without its factor() and relevel() calls. */
function subjectOf(expression: Expression): Expression {
  const node = withoutParentheses(expression);
  const wrapped = node.kind === "call" && isFactorCall(node);
  return wrapped ? subjectOf(partsOf(node)[0]) : node;
}

/** Any expression as labels, in sorted order. */
export function labelsOf(
  expression: Expression,
  table: Table,
  constants: Constants,
): Factor {
  const node = subjectOf(expression);
  if (isLogical(node, table)) {
    const codes = new Int32Array(evaluateNumbers(node, table, constants));
    return { levels: ["FALSE", "TRUE"], codes };
  }
  if (node.kind === "name") return table.factor(node.name);
  return numbersAsFactor(evaluateNumbers(node, table, constants));
}

/** The levels in the order that `levels =` and `ref =` ask for. */
export function orderLevels(
  expression: Expression,
  sorted: readonly string[],
): readonly string[] {
  const node = withoutParentheses(expression);
  if (node.kind !== "call" || !isFactorCall(node)) return sorted;
  const [inner, order] = partsOf(node);
  const levels = orderLevels(inner, sorted);
  if (order === undefined) return levels;
  const wanted = itemsOf(order).map(labelOf);
  const places = findLevels(wanted, levels);
  const first = new Set(places.filter((k) => k >= 0).map((k) => levels[k]));
  const others = levels.filter((level) => !first.has(level));
  if (node.name === "relevel" && places.includes(-1)) {
    const label = wanted[places.indexOf(-1)];
    const message = `No row has the level "${label}".`;
    throw errorAt(order, message + didYouMean(label, levels));
  }
  if (node.name !== "relevel" && others.length > 0) {
    throw errorAt(order, `The level "${others[0]}" is not in this list.`);
  }
  return [...first, ...others];
}

/**
 * Each label's place among `levels`, or -1. A number also finds the level that
 * pads it with zeros, as 0.5 does "0.50", if there is just one.
 */
function findLevels(
  labels: readonly string[],
  levels: readonly string[],
): number[] {
  const exact = new Map(levels.map((level, place) => [level, place]));
  const padded = new Map<string, number>();
  levels.forEach((level, place) => {
    const key = withoutPadding(level);
    padded.set(key, padded.has(key) ? -1 : place);
  });
  return labels.map((label) => exact.get(label) ?? padded.get(label) ?? -1);
}

/** A factor coded against other levels; a label not among them gets -1. */
export function recode(factor: Factor, levels: readonly string[]): Factor {
  if (factor.levels === levels) return factor;
  const places = findLevels(factor.levels, levels);
  return { levels, codes: mapCodes(factor.codes, places) };
}

function withoutPadding(level: string): string {
  const padded = level.length < 16 && /^\d+(?:\.\d+)?$/.test(level);
  return padded ? String(Number(level)) : level;
}

/** Levels as they go into column names: R reads "0.50" as 0.5. */
export function levelNames(levels: readonly string[]): readonly string[] {
  const names = levels.map((level) =>
    level.includes(".") ? withoutPadding(level) : level,
  );
  return new Set(names).size === names.length ? names : levels;
}

/** Names the levels that occur only in rows that were dropped. */
export function emptyLevelNotes(expression: Expression, table: Table): Note[] {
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
export function similarLevelNotes(
  expression: Expression,
  table: Table,
): Note[] {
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
