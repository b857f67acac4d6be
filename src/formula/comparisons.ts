// Comparisons with ==, != and %in%, which may be of labels as well as of numbers.
import { type Factor, numbersAsFactor } from "../data/factor.js";
import type { Table } from "../data/table.js";
import { itemsOf } from "./arguments.js";
import { evaluateFactor, isFactorCall } from "./factors.js";
import { isTextColumn } from "./kinds.js";
import { findLevels } from "./levels.js";
import { missingValue, type Scope } from "./scope.js";
import {
  type Binary,
  errorAt,
  type Expression,
  isCall,
  withoutParentheses,
} from "./syntax.js";

/** Evaluates `x %in% c(a, b)`. */
export function membership(node: Binary, scope: Scope): Float64Array {
  const { table } = scope;
  return itemsOf(node.right).reduce((found, item) => {
    if (item.kind === "name" && table.has(item.name)) {
      throw errorAt(item, '"%in%" takes a list of values, such as c(1, 2).');
    }
    const equal = scope.numbers({ ...node, operator: "==", right: item });
    return found.map((x, i) => Math.max(x, equal[i]));
  }, new Float64Array(table.rowCount));
}

/** A column with value labels is compared by its codes, unless the other side is text. */
export function comparesLabels(
  { operator, left, right }: Binary,
  table: Table,
): boolean {
  const isText = (side: Expression): boolean =>
    side.kind === "text" || isTextColumn(side, table) || isFactorCall(side);
  const isCode = (side: Expression, other: Expression): boolean => {
    const node = withoutParentheses(side);
    return (
      node.kind === "name" &&
      isTextColumn(node, table) &&
      table.column(node.name).numbersAre === "labelled" &&
      !isText(other)
    );
  };
  return (
    /^[=!]=$/.test(operator) &&
    [left, right].some(isText) &&
    !isCode(left, right) &&
    !isCode(right, left) &&
    ![left, right].some((side) => isCall(side, "as.Date"))
  );
}

/** The number 1 equals a label that is spelt 1.0, as it does in a list of levels. */
export function compareLabels(
  { operator, left, right }: Binary,
  scope: Scope,
): Float64Array {
  const [fewer, more] = [left, right]
    .map((side) => labelsOf(side, scope))
    .sort((a, b) => a.levels.length - b.levels.length);
  const places = findLevels(fewer.levels, more.levels);
  const wanted = operator === "==";
  return Float64Array.from(more.codes, (code, row) =>
    Number((places[fewer.codes[row]] === code) === wanted),
  );
}

function labelsOf(side: Expression, scope: Scope): Factor {
  const { table } = scope;
  const node = withoutParentheses(side);
  if (node.kind === "text") {
    return { levels: [node.value], codes: new Int32Array(table.rowCount) };
  }
  if (isFactorCall(node)) return evaluateFactor(node, scope, "values");
  if (node.kind !== "name") return numbersAsFactor(scope.finite(node));
  const factor = table.factor(node.name);
  const missing = factor.codes.indexOf(-1);
  if (missing >= 0) throw missingValue(node.name, table, missing);
  return factor;
}
