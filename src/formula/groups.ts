import { type Factor, rank } from "../data/factor.js";
import type { Table } from "../data/table.js";
import type { Constants } from "./evaluate.js";
import { labelsOf } from "./levels.js";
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

export function groupFactor(
  { parts }: Grouping,
  table: Table,
  constants: Constants,
): Factor {
  const factors = parts.map((part) => labelsOf(part, table, constants));
  return factors.length === 1
    ? factors[0]
    : factors.map(quoteColons).reduce(combine);
}

/** Keeps the pair "a:b", "c" apart from "a", "b:c" once they are joined. */
function quoteColons({ levels, codes }: Factor): Factor {
  const quote = (level: string): string =>
    /[:"]/.test(level) ? JSON.stringify(level) : level;
  return { levels: levels.map(quote), codes };
}

/** The pairs of levels that occur. */
function combine(a: Factor, b: Factor): Factor {
  const width = b.levels.length;
  const pairs = new Float64Array(a.codes.length);
  for (let i = 0; i < pairs.length; i++) {
    const missing = a.codes[i] < 0 || b.codes[i] < 0;
    pairs[i] = missing ? NaN : a.codes[i] * width + b.codes[i];
  }
  const { distinct, codes } = rank(pairs);
  const levels = distinct.map(
    (pair) => `${a.levels[Math.floor(pair / width)]}:${b.levels[pair % width]}`,
  );
  return { levels, codes };
}
