// The rows of a model or of new data, and their means given the random effects.
import { averageMeans, type Means } from "../../bindings/means.js";
import type { Factor } from "../data/factor.js";
import type { Table } from "../data/table.js";
import { collectBlocks, effectsOf } from "./blocks.js";
import { conditionalOf, rowParameters } from "./conditional.js";
import type { RowParameters } from "./families/family.js";
import {
  type FixedColumns,
  fixedColumnsOn,
  linearPredictors,
} from "./fixed-part.js";
import type { Model } from "./model.js";
import { transformColumns } from "./scaling.js";

/** The covariates of some rows: the model's own, or new data. */
export interface Rows {
  /** Absent for the model's own rows. */
  readonly table?: Table;
  readonly fixed: FixedColumns;
  readonly effects: readonly Float64Array[];
  /** For each effect; a code of -1 is a cluster that the fit has not seen. */
  readonly factors: readonly Factor[];
  readonly covariates: readonly Float64Array[];
}

export function ownRows({ fixed, random, covariates }: Model): Rows {
  const factors = random.effects.map(({ factor }) => factor);
  return { fixed, effects: random.columns, factors, covariates };
}

export function newRows(model: Model, table: Table, withGroups: boolean): Rows {
  const { fixed, predictors, held, random, mean } = model;
  const blocks = collectBlocks(predictors, ({ design }) =>
    design.randomOn(table, withGroups),
  );
  return {
    table,
    fixed: fixedColumnsOn(fixed, predictors, held, table),
    effects: transformColumns(
      blocks.flatMap(({ values }) => values),
      random.transform,
    ),
    factors: effectsOf(blocks).map(({ factor }) => factor),
    covariates: mean.covariatesOn(table),
  };
}

/** The predictors, given each internal effect's value in each of its clusters. */
export function conditionalPredictors(
  model: Model,
  theta: readonly number[],
  rows: Rows,
  effects: readonly Float64Array[],
): Float64Array[] {
  const predictors = linearPredictors(rows.fixed, theta);
  effects.forEach((values, effect) => {
    const predictor = predictors[model.random.predictorOf[effect]];
    const { codes } = rows.factors[effect];
    const z = rows.effects[effect];
    for (let row = 0, n = z.length; row < n; row++) {
      if (codes[row] >= 0) predictor[row] += z[row] * values[codes[row]];
    }
  });
  return predictors;
}

/** The inverse link, or the nonlinear mean, of each row. */
export function meansAt(
  { mean }: Model,
  rows: Rows,
  predictors: readonly Float64Array[],
): Means {
  return averageMeans({
    program: mean.program,
    covariates: rows.covariates,
    predictors,
  });
}

/** A quantity of one row's distribution, such as its mean or the chance of a category. */
export type RowQuantity = (row: RowParameters) => number;

/** Each row's mean at these predictors. With extra zeros or categories, it is not `meansAt`. */
export function responseMeans(
  model: Model,
  theta: readonly number[],
  rows: Rows,
  predictors: readonly Float64Array[],
  quantity: RowQuantity | undefined = model.family.mean,
): Float64Array {
  const { means } = meansAt(model, rows, predictors);
  if (!quantity) return means;
  const parametersOf = rowParameters(conditionalOf(model, theta, rows.table));
  return means.map((mu, row) => quantity(parametersOf(row, mu)));
}
