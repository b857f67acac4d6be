import { checkLimit, checkSize } from "../data/limits.js";
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { constantColumn, pick, range } from "../numeric/vector.js";
import { type Coding, contrastsOf } from "./contrasts.js";
import { isOrdered } from "./factors.js";
import type { Scope } from "./scope.js";
import { deparse } from "./syntax.js";
import type { Terms } from "./terms.js";
import { readVariable, type Variable } from "./variables.js";

const MAX_COLUMNS = 500;

/** Named columns. They may be shared with the table, so never write to them. */
export interface Columns {
  names: string[];
  values: Float64Array[];
}

/** A term of a formula, such as `a:b`. */
export interface CodedTerm {
  readonly label: string;
  readonly variables: readonly Variable[];
  /** The indices of its columns in the model matrix. */
  readonly columns: readonly number[];
}

/** A model matrix. `on` builds the same columns for new data. */
export interface ModelMatrix {
  readonly columns: Columns;
  readonly variables: Variable[];
  readonly terms: readonly CodedTerm[];
  /** The factors that some term codes by contrasts, and not by all their levels. */
  readonly contrasted: readonly Variable[];
  on(scope: Scope): Columns;
}

/** A variable within a term. A factor has contrasts there, or all indicators. */
interface TermVariable {
  readonly variable: number;
  contrasts: boolean;
}

/** The variables that the terms use, by their indices in `Terms.variables`. */
type Frame = readonly Variable[];

export function modelMatrix(
  terms: Terms,
  scope: Scope,
  coding: Coding,
): ModelMatrix {
  const used = [...new Set(terms.terms.flat())].sort((a, b) => a - b);
  const read = (data: Scope, original?: Frame): Frame => {
    const variables: Variable[] = [];
    for (const k of used) {
      variables[k] = readVariable(terms.variables[k], data, original?.[k]);
    }
    return variables;
  };
  const frame = read(scope);
  const layout = chooseContrasts(terms, frame);
  const build = (variables: Frame, { table }: Scope): Columns =>
    assemble(terms.intercept, layout, variables, table, coding);
  let next = Number(terms.intercept);
  return {
    columns: build(frame, scope),
    variables: used.map((k) => frame[k]),
    terms: layout.map((term) => ({
      label: term
        .map((each) => deparse(terms.variables[each.variable]))
        .join(":"),
      variables: term.map(({ variable }) => frame[variable]),
      columns: range(widthOf(term, frame)).map(() => next++),
    })),
    contrasted: layout
      .flat()
      .filter(({ contrasts }) => contrasts)
      .map(({ variable }) => frame[variable]),
    on: (data) => build(read(data, frame), data),
  };
}

/**
 * R's rule of marginality: a factor is coded by contrasts where the term
 * without it lies within an earlier term, and by all its levels otherwise.
 * Without an intercept, the first factor takes all its levels.
 */
function chooseContrasts(
  { terms, intercept }: Terms,
  frame: Frame,
): TermVariable[][] {
  const isFactor = (k: number): boolean => frame[k].kind === "factor";
  const layout = terms.map((term, index) =>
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
    const first = layout.flat().find(({ variable }) => isFactor(variable));
    if (first) first.contrasts = false;
  }
  return layout;
}

/** The number of a term's columns. */
function widthOf(term: readonly TermVariable[], frame: Frame): number {
  return term.reduce((width, { variable, contrasts }) => {
    const read = frame[variable];
    if (read.kind === "number") return width * (read.basis?.values.length ?? 1);
    if (contrasts && read.contrasts) return width * read.contrasts.length;
    return width * (read.factor.levels.length - Number(contrasts));
  }, 1);
}

function assemble(
  intercept: boolean,
  layout: TermVariable[][],
  frame: Frame,
  table: Table,
  coding: Coding,
): Columns {
  const width = layout.reduce(
    (sum, term) => sum + widthOf(term, frame),
    Number(intercept),
  );
  checkLimit("The model matrix", width, MAX_COLUMNS, "columns");
  checkSize("The model matrix", table.rowCount, width);

  const columns: Columns = { names: [], values: [] };
  if (intercept) {
    columns.names.push("(Intercept)");
    columns.values.push(constantColumn(1, table.rowCount));
  }
  for (const term of layout) {
    const { names, values } = term
      .map((part) =>
        variableColumns(frame[part.variable], part.contrasts, coding),
      )
      .reduce((left, right) => cross(left, right, table));
    columns.names.push(...names);
    columns.values.push(...values);
  }
  return columns;
}

function variableColumns(
  variable: Variable,
  contrasts: boolean,
  coding: Coding,
): Columns {
  const { label, expression } = variable;
  if (variable.kind === "number") {
    return variable.basis ?? { names: [label], values: [variable.values] };
  }
  const { levels, codes } = variable.factor;
  const kind = isOrdered(expression) ? "polynomial" : coding;
  const columns = contrasts
    ? (variable.contrasts ?? contrastsOf(levels, kind))
    : contrastsOf(levels, "indicators");
  return {
    names: columns.map(({ suffix }) => label + suffix),
    values: columns.map(({ values }) => pick(Float64Array.from(values), codes)),
  };
}

/** Every product of a left and a right column; the left varies fastest. */
function cross(left: Columns, right: Columns, table: Table): Columns {
  const columns: Columns = { names: [], values: [] };
  right.values.forEach((b, j) => {
    left.values.forEach((a, k) => {
      const name = `${left.names[k]}:${right.names[j]}`;
      const product = new Float64Array(a.length);
      for (let i = 0, n = a.length; i < n; i++) {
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
