// The reference grid of marginal means (Searle, Speed and Milliken, 1980): every
// combination of the factors' levels, with the covariates at their means.
import {
  type Column,
  numberColumn,
  selectCells,
} from "../../../data/column.js";
import type { Factor } from "../../../data/factor.js";
import { Table } from "../../../data/table.js";
import { InputError } from "../../../errors.js";
import { isDateColumn } from "../../../formula/dates.js";
import type { Design } from "../../../formula/design.js";
import { subjectOf } from "../../../formula/factors.js";
import { levelNames } from "../../../formula/levels.js";
import type { CodedTerm } from "../../../formula/matrix.js";
import { type Expression, isCall, namesIn } from "../../../formula/syntax.js";
import { significant } from "../../../format.js";
import { mean, range } from "../../../numeric/vector.js";

/** The values that one column of the data takes in the grid. */
export interface Axis {
  readonly name: string;
  readonly labels: readonly string[];
  readonly cells: Column;
}

/** The columns of the data that some expressions read. */
function columnsIn(expressions: readonly Expression[], table: Table): string[] {
  return [...new Set(expressions.flatMap(namesIn))].filter((name) =>
    table.has(name),
  );
}

const expressionsOf = ({
  variables,
}: Pick<CodedTerm, "variables">): Expression[] =>
  variables.map(({ expression }) => expression);

/** One axis for each column of the fixed part. */
export function axesOf(design: Design, table: Table): Axis[] {
  const names = columnsIn([...expressionsOf(design), ...design.offsets], table);
  return names.map((name) => {
    const factor = factorOf(name, design, table);
    if (!factor) return numberAxis(name, [mean(table.numbers(name))]);
    const rows = Int32Array.from(factor.levels, (_, level) =>
      factor.codes.indexOf(level),
    );
    const [cells] = table.select(rows).pack([name]).columns.values();
    return { name, labels: levelNames(factor.levels), cells };
  });
}

export function numberAxis(name: string, values: readonly number[]): Axis {
  return {
    name,
    labels: values.map((value) => String(Number(significant(value, 6)))),
    cells: numberColumn(Float64Array.from(values)),
  };
}

/** The levels that a column is averaged over. A covariate has none, unless it has just two values. */
function factorOf(
  name: string,
  { variables, offsets }: Design,
  table: Table,
): Factor | undefined {
  const reads = (expression: Expression): boolean =>
    namesIn(expression).includes(name);
  const users = variables.filter(({ expression }) => reads(expression));
  const [first] = users;
  const alone = users.length === 1 && !offsets.some(reads);
  if (alone && first.kind === "factor" && !combinesColumns(first, table)) {
    return first.factor;
  }
  const isCategorical = users.some(({ kind, expression }) => {
    const subject = subjectOf(expression);
    const plain = subject.kind === "name" || isCall(subject, "interaction");
    return kind === "factor" && plain;
  });
  const isCovariate =
    !isCategorical &&
    table.kind(name) === "number" &&
    !isDateColumn(name, table) &&
    hasThreeValues(table.numbers(name));
  return isCovariate ? undefined : table.factor(name);
}

function combinesColumns(
  { expression }: { expression: Expression },
  table: Table,
): boolean {
  return columnsIn([expression], table).length > 1;
}

function hasThreeValues(values: Float64Array): boolean {
  const second = values.find((value) => value !== values[0]);
  return values.some((value) => value !== values[0] && value !== second);
}

/** A place on each of some axes. */
export type Cell = ReadonlyMap<Axis, number>;

/** Every combination of places. The first axis varies fastest. */
export function cellsOf(axes: readonly Axis[]): Cell[] {
  return axes.reduce<Cell[]>(
    (cells, axis) =>
      range(axis.labels.length).flatMap((place) =>
        cells.map((cell) => new Map([...cell, [axis, place]])),
      ),
    [new Map()],
  );
}

/** A row of the model matrix, aliased columns included, and its offset. */
export interface AverageRow {
  readonly values: number[];
  readonly offset: number;
}

/**
 * The mean of the model matrix over the part of the grid that lies in `cell`. Each
 * term is averaged over its own axes only, so the whole grid is never formed. It
 * is undefined if the grid has a level of `interaction()` that the data lack.
 */
export function averageRow(
  design: Design,
  table: Table,
  axes: readonly Axis[],
  cell: Cell,
): AverageRow | undefined {
  const over = (
    expressions: readonly Expression[],
  ): ReturnType<Design["fixedOn"]> => {
    const names = columnsIn(expressions, table);
    const free = axes.filter(
      (axis) => names.includes(axis.name) && !cell.has(axis),
    );
    return design.fixedOn(gridTable(axes, cell, cellsOf(free)));
  };
  try {
    const { fixed, offset } = over(design.offsets);
    const values = fixed.values.map(mean);
    for (const term of design.terms) {
      const columns = over(expressionsOf(term)).fixed.values;
      for (const j of term.columns) values[j] = mean(columns[j]);
    }
    return { values, offset: offset ? mean(offset) : 0 };
  } catch (error) {
    const canLackLevels = design.variables.some(
      (each) => each.kind === "factor" && combinesColumns(each, table),
    );
    if (error instanceof InputError && canLackLevels) return undefined;
    throw error;
  }
}

/** A row for each of `cells`. Other axes are as in `shared`, or else at their first place. */
function gridTable(
  axes: readonly Axis[],
  shared: Cell,
  cells: readonly Cell[],
): Table {
  const columns = axes.map((axis): [string, Column] => {
    const other = shared.get(axis) ?? 0;
    const places = Int32Array.from(cells, (cell) => cell.get(axis) ?? other);
    return [axis.name, selectCells(axis.cells, places)];
  });
  return Table.unpack({
    rowCount: cells.length,
    columns: new Map(columns),
    origin: {},
    notes: [],
  });
}
