import { type Expression, namesIn, spell } from "../../../formula/syntax.js";
import type { Variable } from "../../../formula/variables.js";
import { memoise } from "../../../memoise.js";
import type { Model } from "../../../model/model.js";
import {
  type Covariate,
  numericCovariate,
  variableCovariate,
} from "../covariate.js";

/**
 * The variables of the fixed part, in the order of the formula. Several
 * functions of one column, as in `age + I(age^2)`, count as that column.
 */
export const covariatesOf = memoise((model: Model): Covariate[] => {
  const { table, mean, predictors } = model;
  const variables = predictors.flatMap(({ design }) => design.variables);
  const columnsIn = (expression: Expression): string[] =>
    namesIn(expression).filter((name) => table.has(name));
  const soleColumn = ({ expression }: Variable): string | undefined => {
    const [name, other] = columnsIn(expression);
    return other === undefined ? name : undefined;
  };
  const isNumeric = (name: string): boolean => table.kind(name) === "number";

  const read = (variable: Variable): Covariate => {
    const name = soleColumn(variable);
    const shared = variables.some(
      (other) => other.label !== variable.label && soleColumn(other) === name,
    );
    return name !== undefined && shared && isNumeric(name)
      ? columnCovariate(model, name)
      : variableCovariate(variable);
  };
  const found = [
    ...mean.covariates
      .flatMap(columnsIn)
      .filter(isNumeric)
      .map((name) => columnCovariate(model, name)),
    ...variables.map(read),
  ];
  return [...new Map(found.map((one) => [one.label, one])).values()].filter(
    ({ values }) => values.some((value) => value !== values[0]),
  );
});

export function columnCovariate({ table }: Model, name: string): Covariate {
  return numericCovariate(spell(name), table.numbers(name));
}

/** The values that some rows take, as `sex F` or `age 12 to 30`. */
export function describeRows(
  { label, values, levels }: Covariate,
  rows: Int32Array,
): string {
  if (levels) {
    const codes = new Set<number>();
    rows.forEach((row) => codes.add(values[row]));
    return `${label} ${levels.filter((_, code) => codes.has(code)).join("/")}`;
  }
  const ends = [Math.min, Math.max].map((extreme) => {
    const end = rows.reduce(
      (x, row) => extreme(x, values[row]),
      values[rows[0]],
    );
    return Number.isInteger(end) ? end : Number(end.toPrecision(4));
  });
  return `${label} ${[...new Set(ends)].join(" to ")}`;
}
