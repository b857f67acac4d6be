// The covariates of a model, and the columns that checks build from them.
import type { Column, Score, Target } from "../../../bindings/scores.js";
import { memoise } from "../../memoise.js";
import type { Model } from "../../model/model.js";
import { regress } from "../../model/scaling.js";
import {
  combine,
  constantColumn,
  mean,
  rootMeanSquare,
} from "../../numeric/vector.js";
import {
  columnsOf,
  type Covariate,
  variableCovariate,
} from "../tests/covariate.js";
import { covariatesOf } from "../tests/fixed/covariates.js";

/** A factor with more levels than this gives a check too many columns. */
const MAX_LEVELS = 12;
/** A column is aliased if a regression leaves less than this share of it. */
const ALIASED = 1e-7;

/** A linear predictor, with the covariates of its formula. */
export interface PredictorTerms {
  readonly target: number;
  /** Its name, in a nonlinear model. */
  readonly parameter: string | undefined;
  readonly covariates: readonly Covariate[];
  /** Its columns, which are orthogonal. */
  readonly basis: readonly Float64Array[];
}

export const predictorTerms = memoise((model: Model): PredictorTerms[] =>
  model.predictors.map(({ name, design }, target) => ({
    target,
    parameter: name,
    covariates: model.nonlinear
      ? design.variables.map(variableCovariate)
      : covariatesOf(model),
    basis: model.fixed.columns.filter(
      (_, i) => model.fixed.predictorOf[i] === target,
    ),
  })),
);

export function hasFewLevels({ levels }: Covariate): boolean {
  return !levels || levels.length <= MAX_LEVELS;
}

export function centred(values: Float64Array): Float64Array {
  return combine(values, [constantColumn(1, values.length)], [-mean(values)]);
}

/** One column for a number or two levels, and otherwise one for each level. */
export function centredColumns(covariate: Covariate): Column[] {
  return columnsOf(covariate).map((column) => () => centred(column()));
}

/** What an orthogonal basis leaves of each column, for those that it does not span. */
export function beyond(
  basis: readonly Float64Array[],
  columns: readonly Column[],
): Column[] {
  const rest = (values: Float64Array): Float64Array =>
    regress(values, basis).residuals;
  return columns
    .filter((column) => {
      const values = column();
      return rootMeanSquare(rest(values)) > ALIASED * rootMeanSquare(values);
    })
    .map((column) => () => rest(column()));
}

/** The scores for adding these columns to a predictor, less those that it has. */
export function coefficientScores(
  { target, basis }: { target: Target; basis: readonly Float64Array[] },
  columns: readonly Column[],
  between?: number,
): Score[] {
  return beyond(basis, columns).map((column) => ({
    kind: "coefficient",
    column,
    target,
    between,
  }));
}
