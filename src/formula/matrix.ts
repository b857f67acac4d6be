import { checkLimit, checkSize } from "../data/limits.js";
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { constantColumn } from "../numeric/vector.js";
import type { Constants } from "./evaluate.js";
import { levelNames } from "./levels.js";
import type { Terms } from "./terms.js";
import { readVariable, type Variable } from "./variables.js";

const MAX_COLUMNS = 500;

/** Named columns. They may be shared with the table, so never write to them. */
export interface Columns {
  names: string[];
  values: Float64Array[];
}

/** A model matrix. `on` builds the same columns for new data. */
export interface ModelMatrix {
  readonly columns: Columns;
  readonly variables: Variable[];
  on(table: Table): Columns;
}

/** A variable within a term. A factor has contrasts there, or all indicators. */
interface TermVariable {
  readonly variable: number;
  contrasts: boolean;
}

export function modelMatrix(
  terms: Terms,
  table: Table,
  constants: Constants,
): ModelMatrix {
  const used = new Set(terms.terms.flat());
  const read = (data: Table, original?: Variable[][]): Variable[][] =>
    terms.variables.map((expression, k) =>
      used.has(k)
        ? readVariable(expression, data, constants, original?.[k][0])
        : [],
    );
  const frame = read(table);
  const coding = chooseCoding(terms, frame);
  const build = (data: Table, variables: Variable[][]): Columns =>
    assemble(terms.intercept, coding, variables, data);
  return {
    columns: build(table, frame),
    variables: frame.flat(),
    on: (data) => build(data, read(data, frame)),
  };
}

/**
 * R's rule of marginality: a factor is coded by contrasts where the term
 * without it lies within an earlier term, and by all its levels otherwise.
 * Without an intercept, the first factor takes all its levels.
 */
function chooseCoding(
  { terms, intercept }: Terms,
  frame: Variable[][],
): TermVariable[][] {
  const isFactor = (k: number): boolean => frame[k][0].kind === "factor";
  const coding = terms.map((term, index) =>
    term.map((variable) => {
      const containsMargin = (earlier: readonly number[]): boolean =>
        term.every((k) => k === variable || earlier.includes(k));
      const contrasts =
        isFactor(variable) &&
        (term.length === 1 || terms.slice(0, index).some(containsMargin));
      return { variable, contrasts };
    }),
  );
  if (!intercept) {
    const first = coding.flat().find(({ variable }) => isFactor(variable));
    if (first) first.contrasts = false;
  }
  return coding;
}

function assemble(
  intercept: boolean,
  coding: TermVariable[][],
  frame: Variable[][],
  table: Table,
): Columns {
  const widthOf = ({ variable, contrasts }: TermVariable): number => {
    const [first] = frame[variable];
    if (first.kind === "number") return frame[variable].length;
    return first.factor.levels.length - Number(contrasts);
  };
  const width = coding.reduce(
    (sum, term) => sum + term.reduce((n, part) => n * widthOf(part), 1),
    Number(intercept),
  );
  checkLimit("The model matrix", width, MAX_COLUMNS, "columns");
  checkSize("The model matrix", table.rowCount, width);

  const columns: Columns = { names: [], values: [] };
  if (intercept) {
    columns.names.push("(Intercept)");
    columns.values.push(constantColumn(1, table.rowCount));
  }
  for (const term of coding) {
    const { names, values } = term
      .map((part) => variableColumns(frame[part.variable], part.contrasts))
      .reduce((left, right) => cross(left, right, table));
    columns.names.push(...names);
    columns.values.push(...values);
  }
  return columns;
}

function variableColumns(variables: Variable[], contrasts: boolean): Columns {
  const columns: Columns = { names: [], values: [] };
  for (const variable of variables) {
    if (variable.kind === "number") {
      columns.names.push(variable.label);
      columns.values.push(variable.values);
      continue;
    }
    const { levels, codes } = variable.factor;
    const first = Number(contrasts);
    for (const level of levelNames(levels).slice(first)) {
      columns.names.push(variable.label + level);
      columns.values.push(new Float64Array(codes.length));
    }
    for (let i = 0; i < codes.length; i++) {
      if (codes[i] >= first) columns.values[codes[i] - first][i] = 1;
    }
  }
  return columns;
}

/** Every product of a left and a right column; the left varies fastest. */
function cross(left: Columns, right: Columns, table: Table): Columns {
  const columns: Columns = { names: [], values: [] };
  right.values.forEach((b, j) => {
    left.values.forEach((a, k) => {
      const name = `${left.names[k]}:${right.names[j]}`;
      const product = new Float64Array(a.length);
      for (let i = 0; i < a.length; i++) {
        product[i] = a[i] * b[i];
        if (Number.isFinite(product[i])) continue;
        throw new InputError(`${name} is infinite in ${table.describeRow(i)}.`);
      }
      columns.names.push(name);
      columns.values.push(product);
    });
  });
  return columns;
}
