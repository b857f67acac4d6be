// Changes to a model's formulas. They go through the parser and the deparser, so
// that backticks and other odd names survive.
import { groupingsOf } from "../../formula/groups.js";
import {
  parseExpression,
  parseFormula,
  parseTerms,
} from "../../formula/parse.js";
import {
  type Binary,
  deparse,
  type Expression,
  isCall,
  spell,
  titleOf,
} from "../../formula/syntax.js";
import { expandTerms, isBar } from "../../formula/terms.js";
import type { Model } from "../../model/model.js";
import { parameterFormulas } from "../../model/nonlinear/parameters.js";
import type { Change } from "./fault.js";

/** `parameter` is the one of a nonlinear model whose formula gains the term. */
export function withFixedTerm(
  model: Model,
  term: string,
  parameter?: string,
): Change {
  return editRightSide(model, parameter, (right) => {
    const [first] = expandTerms(right).bars;
    if (!first) return `${deparse(right)} + ${term}`;
    return replaceBar(right, first, `${term} + (${deparse(first)})`);
  });
}

/** Puts `form` for a variable or its basis, wherever that is a fixed term or a part of one. */
export function withVariableAs(
  model: Model,
  variable: string,
  form: string,
  parameter?: string,
): Change {
  return editRightSide(model, parameter, (right) =>
    replace(right, (node) => {
      const inner = isCall(node, "poly", "bs", "ns") ? node.args[0] : node;
      return deparse(inner) === variable ? form : undefined;
    }),
  );
}

/** Adds a random effect of `term`, which is "1" for an intercept, over `group`. */
export function withRandomEffect(
  model: Model,
  term: string,
  group: string,
  parameter?: string,
): Change {
  const variables = variablesOf(model, group);
  const key = keyOf(variables);
  const isGroup = ({ parts }: { parts: readonly Expression[] }): boolean =>
    keyOf(parts.map(deparse)) === key;
  const independent =
    model.nonlinear && model.predictors.some((each) => each.independent);
  return editRightSide(model, parameter, (right) => {
    const bar = expandTerms(right).bars.find((each) =>
      groupingsOf(each.right).some(isGroup),
    );
    if (!bar) {
      const effects = term === "1" ? term : `1 + ${term}`;
      return `${deparse(right)} + (${effects} ${independent ? "||" : "|"} ${variables.join(":")})`;
    }
    // A nested term such as (1 | a/b) is written out, so that only one factor changes.
    const terms = groupingsOf(bar.right).map((grouping) => {
      const effects =
        deparse(bar.left) + (isGroup(grouping) ? ` + ${term}` : "");
      return `(${effects} ${bar.operator} ${grouping.parts.map(deparse).join(":")})`;
    });
    return replaceBar(right, bar, terms.join(" + "));
  });
}

/**
 * The variables whose combinations are a grouping factor, as a formula spells
 * them. The factor's name has no backticks, so they are found among the model's.
 */
export function variablesOf(model: Model, group: string): string[] {
  const known = [
    ...rightSidesOf(model)
      .flatMap((right) => expandTerms(right).bars)
      .flatMap((bar) => groupingsOf(bar.right))
      .flatMap(({ parts }) => parts),
    ...model.predictors
      .flatMap(({ design }) => design.variables)
      .map(({ expression }) => expression),
  ].sort((a, b) => titleOf(b).length - titleOf(a).length);
  const variables: string[] = [];
  for (let at = 0; at < group.length;) {
    const part = known.find((each) => group.startsWith(titleOf(each), at));
    if (part) variables.push(deparse(part));
    at += (part ? titleOf(part).length : 0) + 1;
  }
  return variables;
}

const keyOf = (variables: string[]): string => variables.toSorted().join(":");

export function withLogResponse({ specification }: Model): Change {
  const { left, right } = parseFormula(specification.formula);
  return { formula: `log(${left ? deparse(left) : ""}) ~ ${deparse(right)}` };
}

/** Adds a term to an option that is a one-sided formula, or starts one. */
export function withTermIn(
  { specification }: Model,
  option: "dispersion" | "randomVariance" | "zeroInflation" | "hurdle",
  term: string,
): Change {
  const text = specification[option];
  const present = text === undefined ? "1" : deparse(parseTerms(option, text));
  return { [option]: present === "1" ? `~ ${term}` : `~ ${present} + ${term}` };
}

/** The right side of the formula, or of each nonlinear parameter's. */
function rightSidesOf(model: Model): Expression[] {
  const { specification, predictors, nonlinear } = model;
  if (!nonlinear) return [parseFormula(specification.formula).right];
  const names = predictors.map(({ name = "" }) => name);
  return parameterFormulas(names, specification.param).map(
    ({ right }) => right,
  );
}

/** Edits the right side of the formula, or of a nonlinear parameter's. */
function editRightSide(
  model: Model,
  parameter: string | undefined,
  edit: (right: Expression) => string,
): Change {
  if (parameter === undefined) {
    const { left, right } = parseFormula(model.specification.formula);
    return { formula: `${left ? deparse(left) : ""} ~ ${edit(right)}` };
  }
  const param = rightSidesOf(model).flatMap((right, i) => {
    const { name = "" } = model.predictors[i];
    const terms = name === parameter ? edit(right) : deparse(right);
    return terms === "1" ? [] : `${spell(name)} ~ ${terms}`;
  });
  return { param };
}

function replaceBar(right: Expression, bar: Binary, text: string): string {
  return replace(right, (node) =>
    node.kind === "group" && node.inner === bar ? text : undefined,
  );
}

/**
 * Deparses a right side, with the text that `replacement` gives for some of its
 * terms. It does not look inside calls or random terms.
 */
function replace(
  right: Expression,
  replacement: (node: Expression) => string | undefined,
): string {
  const rewrite = (node: Expression): Expression => {
    const text = replacement(node);
    if (text !== undefined) return parseExpression(text);
    if (node.kind === "group") return { ...node, inner: rewrite(node.inner) };
    if (node.kind !== "binary" || isBar(node)) return node;
    return { ...node, left: rewrite(node.left), right: rewrite(node.right) };
  };
  return deparse(rewrite(right));
}
