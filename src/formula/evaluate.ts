import { extentOf } from "../data/column.js";
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { didYouMean, quotedList } from "../wording.js";
import { itemsOf, matchArguments } from "./arguments.js";
import { groupSummaries } from "./ave.js";
import { cutFactor } from "./cut.js";
import {
  asDate,
  dateColumn,
  isDateColumn,
  looksLikeDate,
  quotedDate,
} from "./dates.js";
import {
  evaluateFactor,
  FACTOR_FUNCTIONS,
  isAlphabetical,
  isFactorCall,
  subjectOf,
} from "./factors.js";
import {
  BINARY_FUNCTIONS,
  deviationAbout,
  OPERATORS,
  refinedMean,
  SUMMARIES,
  UNARY_FUNCTIONS,
} from "./functions.js";
import { isLabelledColumn, isTextColumn } from "./kinds.js";
import { Constants, missingValue, type Scope } from "./scope.js";
import {
  type Binary,
  type Call,
  deparse,
  errorAt,
  type Expression,
  isCall,
  truthOf,
  withoutParentheses,
} from "./syntax.js";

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

function firstNotFinite(values: Float64Array): number {
  for (let i = 0, n = values.length; i < n; i++) {
    if (!Number.isFinite(values[i])) return i;
  }
  return -1;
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
        return this.repeat(node.value);
      case "name":
        return this.column(node, node.name);
      case "text":
        if (looksLikeDate(node.value)) return this.repeat(quotedDate(node));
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
        return this.call(node);
    }
  }

  private repeat(value: number): Float64Array {
    return new Float64Array(this.table.rowCount).fill(value);
  }

  private column(node: Expression, name: string): Float64Array {
    const { table } = this;
    if (!table.has(name)) {
      const value = NAMED_NUMBERS.get(name);
      if (value === undefined) throw errorAt(node, table.describeUnknown(name));
      return this.repeat(value);
    }
    if (isDateColumn(name, table)) return dateColumn(name, table);
    const values = table.numbers(name);
    const { low, high, complete } = extentOf(table.column(name));
    if (complete && low > -Infinity && high < Infinity) return values;
    const row = firstNotFinite(values);
    if (isNaN(values[row])) throw missingValue(name, table, row);
    const where = table.describeRow(row);
    throw new InputError(`Column "${name}" is infinite in ${where}.`);
  }

  private binary(node: Binary): Float64Array {
    const { operator, left, right } = node;
    if (operator === "%in%") {
      return itemsOf(right).reduce((found, item) => {
        const equal = this.binary({ ...node, operator: "==", right: item });
        return found.map((x, i) => Math.max(x, equal[i]));
      }, this.repeat(0));
    }
    const isText = (side: Expression): boolean =>
      side.kind === "text" ||
      isTextColumn(side, this.table) ||
      isFactorCall(side);
    const isCode = (side: Expression, other: Expression): boolean =>
      isLabelledColumn(side, this.table) && !isText(other);
    const comparesText =
      /^[=!]=$/.test(operator) &&
      [left, right].some(isText) &&
      !isCode(left, right) &&
      !isCode(right, left) &&
      ![left, right].some((side) => isCall(side, "as.Date"));
    if (comparesText) {
      const [a, b] = [this.labels(left), this.labels(right)];
      const wanted = operator === "==";
      return this.repeat(0).map((_, i) => Number((a(i) === b(i)) === wanted));
    }
    const apply = OPERATORS.get(operator);
    if (apply) return this.combine(left, right, apply);
    throw errorAt(node, `"${operator}" has no meaning in arithmetic.`);
  }

  private combine(
    left: Expression,
    right: Expression,
    apply: (a: number, b: number) => number,
  ): Float64Array {
    const [a, b] = [this.numbers(left), this.numbers(right)];
    return a.map((x, i) => apply(x, b[i]));
  }

  /** One side of a comparison of text. */
  private labels(side: Expression): (row: number) => string {
    const node = withoutParentheses(side);
    if (node.kind === "text") return () => node.value;
    if (isFactorCall(node)) {
      const { levels, codes } = evaluateFactor(node, this, "values");
      return (row) => levels[codes[row]];
    }
    if (node.kind !== "name") {
      const values = this.numbers(node);
      return (row) => String(values[row]);
    }
    const { levels, codes } = this.table.factor(node.name);
    const missing = codes.indexOf(-1);
    if (missing >= 0) throw missingValue(node.name, this.table, missing);
    return (row) => levels[codes[row]];
  }

  private call(call: Call): Float64Array {
    const { name } = call;
    const only = (): Float64Array =>
      this.numbers(matchArguments(call, ["x"])[0]);
    const unary = UNARY_FUNCTIONS.get(name);
    if (unary) return only().map((x) => unary(x));
    const binary = BINARY_FUNCTIONS.get(name);
    if (binary) {
      const [x, y] = matchArguments(call, ["x", "y"], 2) as Expression[];
      return this.combine(x, y, binary);
    }
    const summary = SUMMARIES.get(name);
    if (summary) {
      const [x] = matchArguments(call, ["x", "na.rm"]);
      return this.repeat(
        this.constants.keep(call, () => summary(this.finite(x))),
      );
    }
    if (name === "as.numeric" || name === "as.double") {
      return this.asNumeric(call);
    }
    if (name === "as.integer") return this.asNumeric(call).map(Math.trunc);
    if (name === "as.Date") return asDate(call, this);
    if (name === "ave") return groupSummaries(call, this);
    if (name === "cut" && !isFactorCall(call)) {
      return Float64Array.from(cutFactor(call, this).codes, (code) => code + 1);
    }
    if (name === "log") return this.log(call);
    if (name === "scale") return this.scale(call);
    if (name === "ifelse") {
      const args = matchArguments(call, ["test", "yes", "no"], 3);
      const [test, yes, no] = (args as Expression[]).map(this.numbers, this);
      return test.map((x, i) => (isNaN(x) ? NaN : x ? yes[i] : no[i]));
    }
    throw unknownFunction(call);
  }

  /** As in R, a date is a number of days, a value label is its code, and a level is its position from 1. */
  private asNumeric(call: Call): Float64Array {
    const { table, constants } = this;
    const x = withoutParentheses(matchArguments(call, ["x"])[0]);
    const hasLevels = constants.keep(call, () => {
      if (x.kind !== "name") {
        return isFactorCall(x) && !isCall(x, "interaction");
      }
      return (
        isTextColumn(x, table) &&
        !isLabelledColumn(x, table) &&
        !isDateColumn(x.name, table)
      );
    });
    if (!hasLevels) return this.numbers(x);
    const { levels, codes } = evaluateFactor(x, this, "values");
    if (isAlphabetical(x, this)) {
      const message = `${deparse(call)} numbers the levels from 1 in alphabetical order: ${quotedList(levels, 6)}. For another order, use factor(${deparse(subjectOf(x))}, levels = c(...)).`;
      constants.note("level-order", message);
    }
    return Float64Array.from(codes, (code) => code + 1);
  }

  private log(call: Call): Float64Array {
    const [x, base] = matchArguments(call, ["x", "base"]);
    if (base === undefined) return this.numbers(x).map(Math.log);
    return this.combine(x, base, (a, b) => Math.log(a) / Math.log(b));
  }

  private scale(call: Call): Float64Array {
    const [x, center, scale] = matchArguments(call, ["x", "center", "scale"]);
    const values = this.finite(x);
    const option = (
      given: Expression | undefined,
      on: number,
      off: number,
    ): number => {
      if (given === undefined) return on;
      const truth = truthOf(given);
      return truth === undefined ? this.finite(given)[0] : truth ? on : off;
    };
    const [centre, unit] = this.constants.keep(call, () => {
      const middle = option(center, refinedMean(values), 0);
      return [middle, option(scale, deviationAbout(values, middle), 1)];
    });
    if (unit !== 0) return values.map((value) => (value - centre) / unit);
    throw errorAt(call, `${deparse(x)} is constant, so it cannot be scaled.`);
  }
}

/** The functions that give no single number for each row. */
const NOT_NUMERIC = [
  ...FACTOR_FUNCTIONS,
  "poly",
  "ns",
  "bs",
  "offset",
  "cbind",
  "c",
  "seq",
  "quantile",
  "range",
];
const OTHER_FUNCTIONS = [
  "log",
  "scale",
  "ifelse",
  "ave",
  "as.numeric",
  "as.integer",
  "as.Date",
];

function unknownFunction(call: Call): InputError {
  const { name } = call;
  if (NOT_NUMERIC.includes(name)) {
    return errorAt(
      call,
      `${name}() cannot be used here, where a number is needed.`,
    );
  }
  const tables = [UNARY_FUNCTIONS, BINARY_FUNCTIONS, SUMMARIES];
  const known = tables.flatMap((functions) => [...functions.keys()]);
  // Any short name is close to some function, so the first letter must match.
  const advice =
    name === "s"
      ? " For a smooth curve, write ns(x, 3)."
      : didYouMean(
          name,
          [...OTHER_FUNCTIONS, ...NOT_NUMERIC, ...known].filter(
            (other) => other[0] === name[0].toLowerCase(),
          ),
        );
  return errorAt(call, `There is no function ${name}().${advice}`);
}
