// Reads --param: the formulas of a nonlinear model's parameters, in lme4's
// notation or in nlme's.
import { InputError } from "../../errors.js";
import { parseExpression, parseList } from "../../formula/parse.js";
import {
  deparse,
  errorAt,
  type Expression,
  isCall,
  isNamedArgument,
  titleOf,
} from "../../formula/syntax.js";
import { expandTerms, isBar } from "../../formula/terms.js";
import { didYouMean } from "../../wording.js";

export interface ParameterFormula {
  readonly right: Expression;
  /** Whether its random effects are independent of other parameters'. */
  readonly independent: boolean;
}

/** One formula, as the names on its left and its right side in lme4's notation. */
interface Statement {
  readonly left: Expression;
  readonly right: Expression;
}

/** What the lists and the pd functions around a formula say of it. */
interface Context {
  /** The group that names the formula in a list, as in `list(Plot = a ~ 1)`. */
  readonly group?: Expression;
  /** The bar that a pd function stands for. */
  readonly bar?: string;
}

const BARS = new Map([
  ["pdDiag", "||"],
  ["pdSymm", "|"],
  ["pdLogChol", "|"],
  ["pdNatural", "|"],
]);

/**
 * Each parameter's formula. It is the sum of all those that name the parameter
 * on their left, or `~ 1` if there are none.
 */
export function parameterFormulas(
  parameters: readonly string[],
  formulas: readonly string[],
): ParameterFormula[] {
  const statements = formulas
    .flatMap(parseList)
    .flatMap((item) => statementsOf(item, {}));
  const given = new Map<string, Expression>();
  for (const { left, right } of statements) {
    for (const name of namesOnLeft(left, parameters)) {
      const earlier = given.get(name);
      given.set(name, earlier ? addFormulas(name, earlier, right) : right);
    }
  }
  return parameters.map((name) => {
    const right = given.get(name) ?? parseExpression("1");
    const { bars } = expandTerms(right);
    return { right, independent: bars.some((bar) => bar.operator === "||") };
  });
}

function statementsOf(node: Expression, context: Context): Statement[] {
  if (isNamedArgument(node)) {
    const isGroup = !["fixed", "random", "form"].includes(deparse(node.left));
    return statementsOf(
      node.right,
      isGroup ? { ...context, group: node.left } : context,
    );
  }
  if (node.kind === "call" && (node.name === "list" || BARS.has(node.name))) {
    const inner = { ...context, bar: BARS.get(node.name) ?? context.bar };
    return node.args.flatMap((item) => statementsOf(item, inner));
  }
  if (node.kind === "binary" && node.operator === "~") {
    return [{ left: node.left, right: inLme4Notation(node.right, context) }];
  }
  throw errorAt(
    node,
    node.kind === "call" && node.name.startsWith("pd")
      ? `${node.name}() is not available. Write (1 | group) for correlated effects, and (1 || group) for independent ones.`
      : '--param names its parameter first, as in "a ~ 1 + (1 | group)".',
  );
}

/** nlme's random formula `~ x | g` is lme4's `~ (x | g)`. */
function inLme4Notation(
  right: Expression,
  { group, bar }: Context,
): Expression {
  const { source, position } = right;
  let inner: Expression;
  if (isBar(right)) inner = { ...right, operator: bar ?? right.operator };
  else if (group) {
    inner = {
      kind: "binary",
      operator: bar ?? "|",
      left: right,
      right: group,
      source,
      position,
    };
  } else if (bar) {
    throw errorAt(right, 'Name the group, as in "pdDiag(a + b ~ 1 | group)".');
  } else return right;
  return { kind: "group", inner, source, position };
}

function namesOnLeft(
  node: Expression,
  parameters: readonly string[],
): string[] {
  if (node.kind === "binary" && node.operator === "+") {
    return [node.left, node.right].flatMap((x) => namesOnLeft(x, parameters));
  }
  if (node.kind === "group") return namesOnLeft(node.inner, parameters);
  if (isCall(node, "c", "cbind")) {
    return node.args.flatMap((x) => namesOnLeft(x, parameters));
  }
  const name = titleOf(node);
  if (parameters.includes(name)) return [name];
  throw errorAt(
    node,
    `"${name}" is not a parameter of the formula.` +
      (didYouMean(name, parameters) ||
        ` Its parameters are ${parameters.join(", ")}; join several with "+".`),
  );
}

/** A parameter may have its fixed terms in one formula, and random terms in others. */
function addFormulas(
  name: string,
  left: Expression,
  right: Expression,
): Expression {
  const [a, b] = [left, right].map(expandTerms);
  if (a.terms.length > 0 && b.terms.length > 0) {
    throw new InputError(
      `--param gives two formulas for "${name}" with fixed terms. Put them in one.`,
    );
  }
  // The formula without an intercept comes last, so that a "1" cannot undo it.
  const [first, second] = a.intercept ? [left, right] : [right, left];
  const { source, position } = second;
  return {
    kind: "binary",
    operator: "+",
    left: first,
    right: second,
    source,
    position,
  };
}
