import { didYouMean } from "../wording.js";
import { type Call, errorAt, type Expression } from "./syntax.js";

/**
 * Matches a call's arguments to its parameters, by name and then by position.
 * The first `required` must be given.
 */
export function matchArguments(
  call: Call,
  parameters: readonly string[],
  required = 1,
): [Expression, ...(Expression | undefined)[]] {
  const matched = parameters.map((): Expression | undefined => undefined);
  const unnamed: Expression[] = [];
  for (const argument of call.args) {
    if (argument.kind !== "binary" || argument.operator !== "=") {
      unnamed.push(argument);
      continue;
    }
    const name = argument.left.kind === "name" ? argument.left.name : "";
    const index = parameters.indexOf(name);
    if (index < 0) {
      const message = `${call.name}() has no argument "${name}".`;
      throw errorAt(argument.left, message + didYouMean(name, parameters));
    }
    if (matched[index]) throw errorAt(argument, `"${name}" is given twice.`);
    matched[index] = argument.right;
  }
  const [first, ...others] = matched.map((given) => given ?? unnamed.shift());
  const absent = others.slice(0, required - 1).includes(undefined);
  if (first === undefined || absent || unnamed.length > 0) {
    throw errorAt(
      call,
      `Write this as ${call.name}(${parameters.join(", ")}).`,
    );
  }
  return [first, ...others];
}

/** The items of `c(a, b)`; anything else is a single item. */
export function itemsOf(expression: Expression): Expression[] {
  const isList = expression.kind === "call" && expression.name === "c";
  return isList ? expression.args : [expression];
}

/** The level that a quoted text or a number stands for. */
export function labelOf(expression: Expression): string {
  if (expression.kind === "text") return expression.value;
  if (expression.kind === "number") return String(expression.value);
  if (expression.kind === "unary" && expression.operator === "-") {
    return `-${labelOf(expression.operand)}`;
  }
  throw errorAt(expression, "A level must be quoted text or a number.");
}
