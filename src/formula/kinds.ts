// Finds the type of an expression's values without computing them.
import type { Table } from "../data/table.js";
import { LOGICAL_OPERATORS } from "./functions.js";
import { type Expression, withoutParentheses } from "./syntax.js";

/** Whether R would give the expression the values TRUE and FALSE. */
export function isLogical(expression: Expression, table: Table): boolean {
  const node = withoutParentheses(expression);
  switch (node.kind) {
    case "name":
      return table.has(node.name) && table.kind(node.name) === "logical";
    case "call":
      return node.name === "I" && node.args.some((x) => isLogical(x, table));
    case "unary":
      return node.operator === "!";
    case "binary":
      return LOGICAL_OPERATORS.has(node.operator) || node.operator === "%in%";
    default:
      return false;
  }
}

/** Whether it is a column of codes that all have value labels, as in SPSS and Stata. */
export function isLabelledColumn(
  expression: Expression,
  table: Table,
): boolean {
  const node = withoutParentheses(expression);
  if (node.kind !== "name" || !isTextColumn(node, table)) return false;
  const { numbersAre } = table.column(node.name);
  return numbersAre === "labelled" || numbersAre === "codes";
}

export function isTextColumn(expression: Expression, table: Table): boolean {
  const node = withoutParentheses(expression);
  if (node.kind !== "name" || !table.has(node.name)) return false;
  return table.kind(node.name) === "text";
}
