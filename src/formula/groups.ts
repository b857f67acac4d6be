import type { Factor } from "../data/factor.js";
import { occurringFactor } from "./factors.js";
import { crossFactors } from "./levels.js";
import type { Scope } from "./scope.js";
import {
  errorAt,
  type Expression,
  titleOf,
  withoutParentheses,
} from "./syntax.js";

/** A grouping factor: the combinations of one or more variables. */
export interface Grouping {
  readonly name: string;
  readonly parts: readonly Expression[];
}

/** The groupings after a bar. As in lme4, `a/b` is `b:a` and then `a`. */
export function groupingsOf(expression: Expression): Grouping[] {
  const node = withoutParentheses(expression);
  if (node.kind !== "binary" || node.operator !== "/") {
    const parts = crossedParts(node);
    return [{ name: parts.map(titleOf).join(":"), parts }];
  }
  const outer = groupingsOf(node.left);
  const [{ name, parts }] = outer;
  const within = parts.length > 1 ? `(${name})` : name;
  const inner = groupingsOf(node.right).map((grouping) => ({
    name: `${grouping.name}:${within}`,
    parts: [...grouping.parts, ...parts],
  }));
  return [...inner, ...outer];
}

function crossedParts(expression: Expression): Expression[] {
  const node = withoutParentheses(expression);
  if (node.kind === "name" || node.kind === "call") return [node];
  if (node.kind === "binary" && node.operator === ":") {
    return [...crossedParts(node.left), ...crossedParts(node.right)];
  }
  throw errorAt(
    node,
    "A group is a column, a:b or a/b. For crossed groups, write (1 | a) + (1 | b).",
  );
}

/** The combinations of some variables that occur, with labels such as "a:b". */
export function groupFactor(
  parts: readonly Expression[],
  scope: Scope,
): Factor {
  const factors = parts.map((part) => occurringFactor(part, scope, "ids"));
  if (factors.length === 1) return factors[0];
  return factors
    .map(quoteColons)
    .reduce((a, b) => crossFactors(a, b, (left, right) => `${left}:${right}`));
}

/** Keeps the pair "a:b", "c" apart from "a", "b:c" once they are joined. */
function quoteColons({ levels, codes }: Factor): Factor {
  const quote = (level: string): string =>
    /[:"]/.test(level) ? JSON.stringify(level) : level;
  return { levels: levels.map(quote), codes };
}
