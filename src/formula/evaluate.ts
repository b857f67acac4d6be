import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { didYouMean } from "../wording.js";
import { itemsOf, matchArguments } from "./arguments.js";
import {
  UNARY_FUNCTIONS,
  BINARY_FUNCTIONS,
  OPERATORS,
  refinedMean,
  deviationAbout,
  SUMMARIES,
} from "./functions.js";
import { isTextColumn } from "./kinds.js";
import {
  type Binary,
  type Call,
  deparse,
  errorAt,
  type Expression,
  truthOf,
  withoutParentheses,
} from "./syntax.js";

/**
 * What calls such as mean() and scale() took from the first table they saw,
 * so that new data are coded as the original data were.
 */
export type Constants = Map<Expression, readonly number[]>;

const NAMED_NUMBERS = new Map([
  ["pi", Math.PI],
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
  constants: Constants = new Map(),
): Float64Array {
  const values = new Evaluator(table, constants).numbers(expression);
  const row = expression.kind === "name" ? -1 : firstNotFinite(values);
  if (row < 0) return values;
  const result = isNaN(values[row]) ? "not a number" : "infinite";
  const where = table.describeRow(row);
  throw errorAt(expression, `${deparse(expression)} is ${result} in ${where}.`);
}

export function missingValue(
  name: string,
  table: Table,
  row: number,
): InputError {
  const where = table.describeRow(row);
  return new InputError(`Column "${name}" has no value in ${where}.`);
}

function firstNotFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) return i;
  }
  return -1;
}

class Evaluator {
  constructor(
    private readonly table: Table,
    private readonly constants: Constants,
  ) {}

  numbers(node: Expression): Float64Array {
    switch (node.kind) {
      case "number":
        return this.repeat(node.value);
      case "name":
        return this.column(node, node.name);
      case "text":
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
    const values = table.numbers(name);
    const row = firstNotFinite(values);
    if (row < 0) return values;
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
      side.kind === "text" || isTextColumn(side, this.table);
    if (/^[=!]=$/.test(operator) && (isText(left) || isText(right))) {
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
      const kept = this.constants.get(call) ?? [summary(this.finite(x))];
      this.constants.set(call, kept);
      return this.repeat(kept[0]);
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

  private finite(node: Expression): Float64Array {
    return evaluateNumbers(node, this.table, this.constants);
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
    let kept = this.constants.get(call);
    if (kept === undefined) {
      const centre = option(center, refinedMean(values), 0);
      kept = [centre, option(scale, deviationAbout(values, centre), 1)];
      this.constants.set(call, kept);
    }
    const [centre, unit] = kept;
    if (unit !== 0) return values.map((value) => (value - centre) / unit);
    throw errorAt(call, `${deparse(x)} is constant, so it cannot be scaled.`);
  }
}

const WHOLE_TERMS = ["factor", "as.factor", "relevel", "poly", "offset"];

function unknownFunction(call: Call): InputError {
  const { name } = call;
  if (WHOLE_TERMS.includes(name) || name === "cbind") {
    return errorAt(call, `${name}() cannot be used here.`);
  }
  const known = [UNARY_FUNCTIONS, BINARY_FUNCTIONS, SUMMARIES].flatMap(
    (set) => [...set.keys()],
  );
  known.unshift("log", "scale", "ifelse", "cbind", ...WHOLE_TERMS);
  const suggestion = didYouMean(name, known);
  return errorAt(call, `There is no function ${name}().${suggestion}`);
}
