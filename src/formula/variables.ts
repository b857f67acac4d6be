import type { Factor } from "../data/factor.js";
import { checkLimit } from "../data/limits.js";
import { type Contrast, givenContrasts } from "./contrasts.js";
import { isDateColumn } from "./dates.js";
import { isFactorCall, occurringFactor } from "./factors.js";
import { isLogical, isTextColumn } from "./kinds.js";
import { MAX_LEVELS } from "./levels.js";
import { parseExpression } from "./parse.js";
import { polynomialArguments, polynomialColumns } from "./polynomial.js";
import type { Scope } from "./scope.js";
import { splineArguments, splineColumns } from "./splines.js";
import {
  deparse,
  errorAt,
  type Expression,
  isCall,
  titleOf,
} from "./syntax.js";

/** A variable of a formula. Its label is a term that a formula could hold. */
export type Variable = { label: string; expression: Expression } & (
  | {
      kind: "number";
      values: Float64Array;
      /** The columns of poly(), bs() or ns(), whose argument is the variable. */
      basis?: { names: string[]; values: Float64Array[] };
    }
  | { kind: "factor"; factor: Factor; contrasts?: Contrast[] }
);

/**
 * Evaluates a variable of the formula. For new data, `original` is its value on
 * the data of the fit.
 */
export function readVariable(
  expression: Expression,
  scope: Scope,
  original?: Variable,
): Variable {
  const label = deparse(expression);
  if (original ? original.kind === "factor" : isFactor(expression, scope)) {
    const factor = occurringFactor(expression, scope, "values");
    checkLevels(expression, factor, scope);
    const contrasts =
      original?.kind === "factor"
        ? original.contrasts
        : expression.kind === "name"
          ? givenContrasts(factor.levels, scope.table.column(expression.name))
          : undefined;
    return { label, expression, kind: "factor", factor, contrasts };
  }
  if (!isCall(expression, "poly", "bs", "ns")) {
    const values = scope.finite(expression);
    return { label, expression, kind: "number", values };
  }
  const polynomial = expression.name === "poly";
  const [x] = (polynomial ? polynomialArguments : splineArguments)(expression);
  const values = (polynomial ? polynomialColumns : splineColumns)(
    expression,
    scope,
  );
  const names = values.map((_, k) => label + (values.length > 1 ? k + 1 : ""));
  const term = numericTerm(x, scope);
  return {
    label: deparse(term),
    expression: term,
    kind: "number",
    values: scope.finite(x),
    basis: { names, values },
  };
}

function isFactor(expression: Expression, { table }: Scope): boolean {
  return (
    isFactorCall(expression) ||
    isTextColumn(expression, table) ||
    isLogical(expression, table)
  );
}

/** A function's numeric argument, written so that it can be a term by itself. */
function numericTerm(x: Expression, { table }: Scope): Expression {
  if (x.kind === "call") return x;
  if (x.kind !== "name") return parseExpression(`I(${deparse(x)})`);
  if (!isDateColumn(x.name, table)) return x;
  return parseExpression(`as.numeric(${deparse(x)})`);
}

function checkLevels(
  expression: Expression,
  { levels }: Factor,
  { table }: Scope,
): void {
  const title = `"${titleOf(expression)}"`;
  if (
    levels.length > MAX_LEVELS &&
    expression.kind === "name" &&
    isDateColumn(expression.name, table)
  ) {
    const message = `${title} holds too many dates to be categories. For a trend per day, write as.numeric(${deparse(expression)}).`;
    throw errorAt(expression, message);
  }
  checkLimit(`The factor ${title}`, levels.length, MAX_LEVELS, "levels");
  if (levels.length > 1) return;
  const message = `${title} is "${levels[0]}" in every row, so it has no effect to estimate.`;
  throw errorAt(expression, message);
}
