// Rewrites a model's formulas to give it one more random effect.
import { parseExpression, parseFormula } from "../../../formula/parse.js";
import { deparse, type Expression, spell } from "../../../formula/syntax.js";
import { expandTerms } from "../../../formula/terms.js";
import type { Model } from "../../../model/model.js";
import { parameterFormulas } from "../../../model/nonlinear/parameters.js";
import type { Remedy } from "../../result.js";

/** `parameter` is the one of a nonlinear model that the effect acts on. */
export function withRandomEffect(
  { specification, predictors }: Model,
  term: string,
  parameter: string | undefined,
): Remedy["change"] {
  if (parameter === undefined) {
    const { left, right } = parseFormula(specification.formula);
    const response = left ? deparse(left) : "";
    return { formula: `${response} ~ ${deparse(extendBar(right, term))}` };
  }
  const names = predictors.map(({ name = "" }) => name);
  const rights = parameterFormulas(names, specification.param).map(
    ({ right }) => right,
  );
  const [{ operator, right: group }] = rights.flatMap(
    (right) => expandTerms(right).bars,
  );
  const effects = term === "1" ? term : `1 + ${term}`;
  const extend = (right: Expression): string =>
    expandTerms(right).bars.length > 0
      ? deparse(extendBar(right, term))
      : `${deparse(right)} + (${effects} ${operator} ${deparse(group)})`;
  const param = rights.map((right, i) => {
    const left = spell(names[i]);
    return `${left} ~ ${names[i] === parameter ? extend(right) : deparse(right)}`;
  });
  return { param: param.filter((formula) => !formula.endsWith("~ 1")) };
}

/** Adds a term to the first random term. */
function extendBar(right: Expression, term: string): Expression {
  const [bar] = expandTerms(right).bars;
  const left = parseExpression(`${deparse(bar.left)} + ${term}`);
  const rewrite = (node: Expression): Expression => {
    if (node.kind === "group") return { ...node, inner: rewrite(node.inner) };
    if (node.kind !== "binary") return node;
    if (node === bar) return { ...node, left };
    return { ...node, left: rewrite(node.left), right: rewrite(node.right) };
  };
  return rewrite(right);
}
