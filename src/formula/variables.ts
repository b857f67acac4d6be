import type { Factor } from "../data/factor.js";
import { checkLimit } from "../data/limits.js";
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { didYouMean } from "../wording.js";
import { type Constants, evaluateNumbers, missingValue } from "./evaluate.js";
import { isLogical, isTextColumn } from "./kinds.js";
import { isFactorCall, labelsOf, orderLevels, recode } from "./levels.js";
import { polynomialColumns } from "./polynomial.js";
import { deparse, errorAt, type Expression, titleOf } from "./syntax.js";

const MAX_LEVELS = 1_000;

/** A column of R's model frame. poly() gives one for each degree. */
export type Variable = { label: string; expression: Expression } & (
  { kind: "number"; values: Float64Array } | { kind: "factor"; factor: Factor }
);

/**
 * Evaluates a variable of the formula. With `original`, its value on the data
 * of the fit, the table is coded in the same way.
 */
export function readVariable(
  expression: Expression,
  table: Table,
  constants: Constants,
  original?: Variable,
): Variable[] {
  const label = deparse(expression);
  if (original ? original.kind === "factor" : isFactor(expression, table)) {
    const labels = labelsOf(expression, table, constants);
    const levels =
      original?.kind === "factor"
        ? original.factor.levels
        : checkedLevels(expression, labels);
    const factor = recode(labels, levels, "values");
    checkCoded(expression, table, labels, factor);
    return [{ label, expression, kind: "factor", factor }];
  }
  const columns =
    expression.kind === "call" && expression.name === "poly"
      ? polynomialColumns(expression, table, constants)
      : [evaluateNumbers(expression, table, constants)];
  return columns.map((values, k) => ({
    label: columns.length > 1 ? `${label}${k + 1}` : label,
    expression,
    kind: "number",
    values,
  }));
}

function isFactor(expression: Expression, table: Table): boolean {
  return (
    isFactorCall(expression) ||
    isTextColumn(expression, table) ||
    isLogical(expression, table)
  );
}

function checkedLevels(
  expression: Expression,
  { levels }: Factor,
): readonly string[] {
  const title = `"${titleOf(expression)}"`;
  checkLimit(`The factor ${title}`, levels.length, MAX_LEVELS, "levels");
  if (levels.length === 1) {
    const message = `${title} is "${levels[0]}" in every row, so it has no effect to estimate.`;
    throw errorAt(expression, message);
  }
  return orderLevels(expression, levels);
}

function checkCoded(
  expression: Expression,
  table: Table,
  labels: Factor,
  coded: Factor,
): void {
  const row = coded.codes.indexOf(-1);
  if (row < 0) return;
  const title = titleOf(expression);
  if (labels.codes[row] < 0) throw missingValue(title, table, row);
  const label = labels.levels[labels.codes[row]];
  throw new InputError(
    `"${title}" is "${label}" in ${table.describeRow(row)}, a level that the model was not fitted to.` +
      didYouMean(label, coded.levels),
  );
}
