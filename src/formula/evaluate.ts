import type { Table } from "../data/table.js";
import { evaluateCall } from "./calls.js";
import { columnNumbers, firstNotFinite } from "./columns.js";
import { compareLabels, comparesLabels, membership } from "./comparisons.js";
import { isDateColumn, looksLikeDate, quotedDate } from "./dates.js";
import { OPERATORS } from "./functions.js";
import { combineRows, Constants, repeat, type Scope } from "./scope.js";
import { type Binary, deparse, errorAt, type Expression } from "./syntax.js";

const NAMED_NUMBERS = new Map([
  ["pi", Math.PI],
  ["Inf", Infinity],
  ["TRUE", 1],
  ["FALSE", 0],
]);

/** Whether a name stands for a number where no column has that name. */
export function isNamedNumber(name: string): boolean {
  return NAMED_NUMBERS.has(name);
}

/** Evaluates an expression to a finite number in each row. TRUE is 1. */
export function evaluateNumbers(
  expression: Expression,
  table: Table,
  constants = new Constants(),
): Float64Array {
  return new Evaluator(table, constants).finite(expression);
}

/** Evaluates the arithmetic of a formula on one table. */
export class Evaluator implements Scope {
  constructor(
    readonly table: Table,
    readonly constants = new Constants(),
  ) {}

  finite(node: Expression): Float64Array {
    const values = this.numbers(node);
    // A column has been checked already.
    if (node.kind === "name" && this.table.has(node.name)) return values;
    const row = firstNotFinite(values);
    if (row < 0) return values;
    const result = isNaN(values[row]) ? "not a number" : "infinite";
    const where = this.table.describeRow(row);
    throw errorAt(node, `${deparse(node)} is ${result} in ${where}.`);
  }

  numbers(node: Expression): Float64Array {
    switch (node.kind) {
      case "number":
        return repeat(node.value, this);
      case "name":
        return this.column(node, node.name);
      case "text":
        if (looksLikeDate(node.value)) return repeat(quotedDate(node), this);
        throw errorAt(
          node,
          "Quoted text can only be compared with a column. Put a column's name in backticks.",
        );
      case "group":
        return this.numbers(node.inner);
      case "unary": {
        const values = this.numbers(node.operand);
        if (node.operator === "+") return values;
        if (node.operator === "-") return values.map((x) => -x);
        return values.map((x) => 1 - Math.abs(Math.sign(x)));
      }
      case "binary":
        return this.binary(node);
      case "call":
        return evaluateCall(node, this);
    }
  }

  private column(node: Expression, name: string): Float64Array {
    const { table } = this;
    if (!table.has(name)) {
      const value = NAMED_NUMBERS.get(name);
      if (value === undefined) throw errorAt(node, table.describeUnknown(name));
      return repeat(value, this);
    }
    const isFactor = table.column(name).numbersAre === "codes";
    if (!isFactor || isDateColumn(name, table)) {
      return columnNumbers(name, table);
    }
    throw errorAt(
      node,
      `Column "${name}" is a factor, where a number is needed. For the positions of its levels, write as.numeric(${deparse(node)}).`,
    );
  }

  private binary(node: Binary): Float64Array {
    const { operator, left, right } = node;
    if (operator === "%in%") return membership(node, this);
    if (comparesLabels(node, this.table)) return compareLabels(node, this);
    const apply = OPERATORS.get(operator);
    if (apply) return combineRows(left, right, apply, this);
    throw errorAt(node, `"${operator}" has no meaning in arithmetic.`);
  }
}
