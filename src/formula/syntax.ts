import { InputError } from "../errors.js";

/** A position in the text that an expression was parsed from. */
export interface Place {
  readonly source: string;
  readonly position: number;
}

/**
 * A named argument, `degree = 2`, is a binary node with the operator `=`. The
 * prefix of a call is its package as written, such as `splines::`.
 */
export type Expression = (
  | { kind: "number"; value: number }
  | { kind: "name"; name: string }
  | { kind: "text"; value: string }
  | { kind: "call"; name: string; args: Expression[]; prefix?: string }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "binary"; operator: string; left: Expression; right: Expression }
  | { kind: "group"; inner: Expression }
) &
  Place;

export type Call = Extract<Expression, { kind: "call" }>;
export type Binary = Extract<Expression, { kind: "binary" }>;

/** How many characters an error shows on each side of its place. */
const CONTEXT = 70;

/** A mistake at a known place, which an editor can point to. */
export class FormulaError extends InputError {
  readonly place: Place;

  constructor(message: string, { source, position }: Place) {
    super(message);
    this.place = { source, position };
  }
}

/** An error that shows the text with a caret under the place. */
export function errorAt(place: Place, message: string): InputError {
  const { source, position } = place;
  const start = Math.max(0, position - CONTEXT);
  const end = position + CONTEXT;
  const before = (start > 0 ? "..." : "") + source.slice(start, position);
  const after =
    source.slice(position, end) + (end < source.length ? "..." : "");
  const line = (before + after).replace(/\s/g, " ");
  const indent = " ".repeat([...before.replace(/\p{M}/gu, "")].length);
  return new FormulaError(`${message}\n  ${line}\n  ${indent}^`, place);
}

/** The pattern of a name that needs no backticks. */
export const NAME = String.raw`(?:[\p{L}_]|\.(?!\d))[\p{L}\p{M}\p{N}._]*`;
const PLAIN_NAME = new RegExp(`^${NAME}$`, "u");
const UNSPACED = new Set(["/", "^", ":", "%%", "%/%"]);

/** A column's name as a formula spells it: in backticks if it needs them. */
export function spell(name: string): string {
  return PLAIN_NAME.test(name) ? name : `\`${name.replace(/[`\\]/g, "\\$&")}\``;
}

/** An expression as R prints it, which is how terms are named. */
export function deparse(expression: Expression): string {
  switch (expression.kind) {
    case "number":
      return deparseNumber(expression.value);
    case "name":
      return spell(expression.name);
    case "text":
      return `"${expression.value.replace(/["\\]/g, "\\$&")}"`;
    case "call":
      return `${expression.prefix ?? ""}${expression.name}(${expression.args.map(deparse).join(", ")})`;
    case "unary":
      return expression.operator + deparse(expression.operand);
    case "binary": {
      const { operator, left, right } = expression;
      const between = UNSPACED.has(operator) ? operator : ` ${operator} `;
      return deparse(left) + between + deparse(right);
    }
    case "group":
      return `(${deparse(expression.inner)})`;
  }
}

/** R keeps 15 digits, and uses an exponent wherever that is shorter. */
function deparseNumber(value: number): string {
  const rounded = Number(value.toPrecision(15));
  const scientific = rounded.toExponential().replace(/(?<=e[-+])\d$/, "0$&");
  const plain = String(rounded);
  const shorter = scientific.length < plain.length || plain.includes("e");
  return shorter ? scientific : plain;
}

/** An expression as a message names it. A lone column name has no backticks. */
export function titleOf(expression: Expression): string {
  return expression.kind === "name" ? expression.name : deparse(expression);
}

/** Whether a node is a call of one of these functions. */
export function isCall<Name extends string>(
  node: Expression,
  ...names: Name[]
): node is Call & { name: Name } {
  return node.kind === "call" && names.includes(node.name as Name);
}

export function isNamedArgument(
  node: Expression,
): node is Binary & { operator: "=" } {
  return node.kind === "binary" && node.operator === "=";
}

export function operandsOf(node: Expression): readonly Expression[] {
  if (node.kind === "binary") return [node.left, node.right];
  if (node.kind === "unary") return [node.operand];
  if (node.kind === "group") return [node.inner];
  return node.kind === "call" ? node.args : [];
}

export function withoutParentheses(expression: Expression): Expression {
  return expression.kind === "group"
    ? withoutParentheses(expression.inner)
    : expression;
}

/** The value of `TRUE`, `FALSE`, `T` or `F`; undefined for anything else. */
export function truthOf(expression: Expression): boolean | undefined {
  if (expression.kind !== "name") return undefined;
  const { name } = expression;
  return /^(?:T|TRUE|F|FALSE)$/.test(name) ? name[0] === "T" : undefined;
}

/** Each variable of an expression, with the place where it first appears. */
export function placesOfNames(
  expression: Expression,
  found = new Map<string, Place>(),
): Map<string, Place> {
  switch (expression.kind) {
    case "name": {
      const { name } = expression;
      if (name === "TRUE" || name === "FALSE" || found.has(name)) return found;
      return found.set(name, expression);
    }
    case "call":
      for (const argument of expression.args) placesOfNames(argument, found);
      return found;
    case "unary":
      return placesOfNames(expression.operand, found);
    case "binary":
      if (expression.operator !== "=") placesOfNames(expression.left, found);
      else if (truthOf(expression.right) !== undefined) return found;
      // The value of ave()'s FUN names a function, not a variable.
      else if (deparse(expression.left) === "FUN") return found;
      return placesOfNames(expression.right, found);
    case "group":
      return placesOfNames(expression.inner, found);
    default:
      return found;
  }
}

/** The distinct variable names, in order, with `pi`, which may be a column. */
export function namesIn(expression: Expression): string[] {
  return [...placesOfNames(expression).keys()];
}
