import type { PredictorColumns } from "../../bindings/inputs.js";
import type { Table } from "../data/table.js";
import { flatMap } from "../flat-map.js";
import type { Design } from "../formula/design.js";
import type { Note } from "../note.js";
import { blockDiagonal, type Matrix } from "../numeric/matrix.js";
import { combine, constantColumn } from "../numeric/vector.js";
import { type Predictor, qualify } from "./predictor.js";
import { orthogonalise, transformColumns } from "./scaling.js";

/** The scaled columns of the free coefficients; held ones are in the offsets. */
export interface FixedColumns extends PredictorColumns {
  readonly offsets: readonly Float64Array[];
}

export interface FixedPart extends FixedColumns {
  /** The free coefficients. */
  readonly names: readonly string[];
  /** The free and the held ones, in the order of the formula. */
  readonly allNames: readonly string[];
  /** β = transform × the internal coefficients. */
  readonly transform: Matrix;
  readonly notes: readonly Note[];
}

type Held = ReadonlyMap<string, number>;

/** The fixed terms of a formula, on some rows. */
export type CodedTerms = Pick<Design, "fixed" | "offset">;

/** What the fixed part needs to know of a predictor. */
export interface FixedTerms extends Pick<Predictor, "name" | "unit"> {
  readonly design: CodedTerms & Pick<Design, "fixedOn">;
}

interface Split {
  names: string[];
  free: { name: string; values: Float64Array }[];
  offset: Float64Array;
}

function splitHeld(
  predictor: FixedTerms,
  coded: CodedTerms,
  held: Held,
  rows: number,
): Split {
  const { values } = coded.fixed;
  const names = qualify(predictor, coded.fixed.names);
  const constants = names.map((name) => held.get(name) ?? 0);
  const offset = coded.offset ?? constantColumn(0, rows);
  return {
    names,
    free: names
      .map((name, i) => ({ name, values: values[i] }))
      .filter(({ name }) => !held.has(name)),
    offset: held.size > 0 ? combine(offset, values, constants) : offset,
  };
}

/** `describe` names a term in a note. */
export function buildFixedPart(
  predictors: readonly FixedTerms[],
  held: Held,
  rows: number,
  describe = (term: string): string => term,
): FixedPart {
  const parts = predictors.map((predictor) => {
    const { names, free, offset } = splitHeld(
      predictor,
      predictor.design,
      held,
      rows,
    );
    const scaled = orthogonalise(
      free.map(({ values }) => values),
      predictor.unit,
    );
    return { names, free, offset, ...scaled };
  });
  const names = flatMap(parts, ({ free, kept }) =>
    kept.map((i) => free[i].name),
  );
  const present = (name: string): boolean =>
    names.includes(name) || held.has(name);
  const every = flatMap(parts, (part) => part.names);
  return {
    names,
    allNames: every.filter(present),
    columns: flatMap(parts, ({ columns }) => columns),
    predictorOf: flatMap(parts, ({ kept }, predictor) =>
      kept.map(() => predictor),
    ),
    offsets: parts.map(({ offset }) => offset),
    transform: blockDiagonal(parts.map(({ transform }) => transform)),
    notes: every
      .filter((name) => !present(name))
      .map((name) => ({
        code: "aliased",
        message: `"${describe(name)}" is a linear combination of earlier terms, and was dropped.`,
      })),
  };
}

/** The same columns on new data. */
export function fixedColumnsOn(
  fixed: FixedPart,
  predictors: readonly FixedTerms[],
  held: Held,
  table: Table,
): FixedColumns {
  const parts = predictors.map((predictor) =>
    splitHeld(predictor, predictor.design.fixedOn(table), held, table.rowCount),
  );
  const columns = flatMap(parts, ({ free }) => free)
    .filter(({ name }) => fixed.names.includes(name))
    .map(({ values }) => values);
  return {
    columns: transformColumns(columns, fixed.transform),
    predictorOf: fixed.predictorOf,
    offsets: parts.map(({ offset }) => offset),
  };
}

/** Each linear predictor without its random effects; `theta` starts with β. */
export function linearPredictors(
  fixed: FixedColumns,
  theta: readonly number[],
  into?: readonly Float64Array[],
): Float64Array[] {
  return fixed.offsets.map((offset, predictor) =>
    combine(
      offset,
      fixed.columns,
      fixed.predictorOf.map((owner, i) => (owner === predictor ? theta[i] : 0)),
      into?.[predictor],
    ),
  );
}
