import { InputError } from "../../errors.js";
import { parseFormula } from "../../formula/parse.js";
import { errorAt, type Expression, namesIn } from "../../formula/syntax.js";
import { didYouMean } from "../../wording.js";

export interface ParameterFormula {
  readonly right: Expression;
  readonly independent: boolean;
}

function hasDoubleBar(node: Expression): boolean {
  if (node.kind === "group") return hasDoubleBar(node.inner);
  if (node.kind !== "binary") return false;
  return (
    node.operator === "||" ||
    hasDoubleBar(node.left) ||
    hasDoubleBar(node.right)
  );
}

/** Each parameter's formula: its own in `formulas`, a shared `a + b ~`, or `~ 1`. */
export function parameterFormulas(
  parameters: readonly string[],
  formulas: readonly string[],
): ParameterFormula[] {
  const given = new Map<string, Expression>();
  for (const text of formulas) {
    const { left, right } = parseFormula(text);
    if (!left) {
      throw errorAt(
        right,
        '--param names its parameter first, as in "a ~ 1 + (1 | group)".',
      );
    }
    for (const name of namesIn(left)) {
      if (!parameters.includes(name)) {
        throw errorAt(
          left,
          `"${name}" is not a parameter of the formula.` +
            (didYouMean(name, parameters) ||
              ` Its parameters are ${parameters.join(", ")}.`),
        );
      }
      if (given.has(name)) {
        throw new InputError(`--param gives two formulas for "${name}".`);
      }
      given.set(name, right);
    }
  }
  return parameters.map((name) => {
    const right = given.get(name) ?? parseFormula("~ 1").right;
    return { right, independent: hasDoubleBar(right) };
  });
}
