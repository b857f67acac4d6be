// Reads the arguments of the functions that a formula can call.
import { checkLimit } from "../data/limits.js";
import { range } from "../numeric/vector.js";
import { didYouMean } from "../wording.js";
import { quantiles } from "./functions.js";
import type { Scope } from "./scope.js";
import {
  type Call,
  deparse,
  errorAt,
  type Expression,
  isCall,
  isNamedArgument,
  truthOf,
  withoutParentheses,
} from "./syntax.js";

const MAX_SEQUENCE = 10_000;

/**
 * Matches a call's arguments to its parameters, by name and then by position.
 * The first `required` must be given. As in R, a name may be abbreviated.
 */
export function matchArguments(
  call: Call,
  parameters: readonly string[],
  required = 1,
): [Expression, ...(Expression | undefined)[]] {
  const { named, unnamed } = splitArguments(call, parameters);
  const [first, ...others] = named.map((given) => given ?? unnamed.shift());
  const absent = others.slice(0, required - 1).includes(undefined);
  if (first === undefined || absent || unnamed.length > 0) {
    throw errorAt(
      call,
      `Write this as ${call.name}(${parameters.join(", ")}).`,
    );
  }
  return [first, ...others];
}

/** The arguments given by name, in the order of `parameters`, and the rest. */
export function splitArguments(
  call: Call,
  parameters: readonly string[],
): { named: (Expression | undefined)[]; unnamed: Expression[] } {
  const named = parameters.map((): Expression | undefined => undefined);
  for (const { left, right } of call.args.filter(isNamedArgument)) {
    const name = deparse(left);
    const matches = parameters.filter((full) => full.startsWith(name));
    const index = parameters.indexOf(matches.length === 1 ? matches[0] : name);
    if (index < 0) {
      const message = `${call.name}() has no argument "${name}".`;
      throw errorAt(left, message + didYouMean(name, parameters));
    }
    if (named[index]) throw errorAt(left, `"${name}" is given twice.`);
    named[index] = right;
  }
  return { named, unnamed: call.args.filter((x) => !isNamedArgument(x)) };
}

/** The items of `c(a, b)`. Anything else is a single item. */
export function itemsOf(expression: Expression): Expression[] {
  if (!isCall(expression, "c")) return [expression];
  if (expression.args.length > 0) return expression.args;
  throw errorAt(expression, "This list is empty.");
}

export function readTruth(
  given: Expression | undefined,
  byDefault = false,
): boolean {
  if (given === undefined) return byDefault;
  const truth = truthOf(given);
  if (truth === undefined) throw errorAt(given, "This must be TRUE or FALSE.");
  return truth;
}

export function readText(given: Expression): string {
  if (given.kind === "text") return given.value;
  throw errorAt(given, "This must be quoted text.");
}

export function readWholeNumber(
  given: Expression,
  subject: string,
  least: number,
  most: number,
): number {
  const value = given.kind === "number" ? given.value : NaN;
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const message = `${subject} must be a whole number from ${least} to ${most}.`;
  throw errorAt(given, message);
}

/** A list of levels or labels, each of which is quoted text or a number. */
export function readLabels(given: Expression, scope: Scope): string[] {
  return itemsOf(given).flatMap((item) => {
    if (item.kind === "text") return item.value;
    if (truthOf(item) !== undefined) return truthOf(item) ? "TRUE" : "FALSE";
    return readNumbers(item, scope).map((x) => `${Number(x.toPrecision(15))}`);
  });
}

/** A list of numbers: one number, `a:b`, c(), seq(), range() or quantile(). */
export function readNumbers(given: Expression, scope: Scope): number[] {
  const node = withoutParentheses(given);
  if (isCall(node, "c")) {
    return itemsOf(node).flatMap((x) => readNumbers(x, scope));
  }
  if (isCall(node, "range")) {
    return quantiles(scope.finite(matchArguments(node, ["x"])[0]), [0, 1]);
  }
  if (isCall(node, "quantile")) {
    const [x, probs] = matchArguments(node, ["x", "probs", "na.rm"]);
    const shares = probs ? readNumbers(probs, scope) : [0, 0.25, 0.5, 0.75, 1];
    if (shares.every((p) => p >= 0 && p <= 1)) {
      return quantiles(scope.finite(x), shares);
    }
    throw errorAt(node, "The probabilities must be from 0 to 1.");
  }
  if (isCall(node, "seq")) {
    const args = matchArguments(node, ["from", "to", "by", "length.out"], 2);
    return sequence(node, args, scope);
  }
  if (node.kind !== "binary") return [readNumber(node, scope)];
  if (node.operator === ":") {
    return sequence(node, [node.left, node.right], scope);
  }
  if (node.operator !== "/") return [readNumber(node, scope)];
  // Probabilities are often written as 0:4 / 4.
  const divisor = readNumber(node.right, scope);
  return readNumbers(node.left, scope).map((x) => x / divisor);
}

export function readNumber(node: Expression, scope: Scope): number {
  const values = scope.numbers(node);
  if (values.every((x) => x === values[0])) return values[0];
  throw errorAt(node, "This must be one number, the same in every row.");
}

/** R's seq(), from its arguments `from`, `to`, `by` and `length.out`. */
function sequence(
  node: Expression,
  args: readonly (Expression | undefined)[],
  scope: Scope,
): number[] {
  const [from = NaN, to = NaN, by, length] = args.map(
    (given) => given && readNumber(given, scope),
  );
  const step = by ?? (length ? (to - from) / (length - 1) : to < from ? -1 : 1);
  const count = Math.floor((to - from) / step + 1e-10) + 1;
  if (!(count > 0)) throw errorAt(node, "This sequence never reaches its end.");
  checkLimit(deparse(node), count, MAX_SEQUENCE, "values");
  const values = range(count).map((k) => from + k * step);
  // Rounding must not leave the largest value just outside the last break.
  const reachesEnd = Math.abs((values[count - 1] - to) / step) < 1e-10;
  return reachesEnd ? values.with(-1, to) : values;
}
