import { type Factor, mapCodes, numbersAsFactor } from "../data/factor.js";
import type { Table } from "../data/table.js";
import { didYouMean } from "../wording.js";
import { itemsOf, labelOf, matchArguments } from "./arguments.js";
import { type Constants, evaluateNumbers } from "./evaluate.js";
import { isLogical } from "./kinds.js";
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
export function subjectOf(expression: Expression): Expression {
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
 * Each label's place among `levels`, or -1. Failing an exact match, a label
 * finds the level with the same `key`, if there is just one.
 */
function findLevels(
  labels: readonly string[],
  levels: readonly string[],
  key = withoutPadding,
): number[] {
  const exact = new Map(levels.map((level, place) => [level, place]));
  const near = new Map<string, number>();
  levels.forEach((level, place) => {
    near.set(key(level), near.has(key(level)) ? -1 : place);
  });
  return labels.map((label) => exact.get(label) ?? near.get(key(label)) ?? -1);
}

/**
 * A factor coded against other levels; a label not among them gets -1. The
 * dose 0.5 is the dose "0.50", but the id 7 is not the id "007".
 */
export function recode(
  factor: Factor,
  levels: readonly string[],
  meaning: "values" | "ids",
): Factor {
  if (factor.levels === levels) return factor;
  const key = meaning === "values" ? withoutPadding : String;
  const places = findLevels(factor.levels, levels, key);
  return { levels, codes: mapCodes(factor.codes, places) };
}

export function withoutPadding(level: string): string {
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
