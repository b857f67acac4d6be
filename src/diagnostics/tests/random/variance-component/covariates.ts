// Finds the random effects that could be added to a model, among its
// covariates.
import type { Variable } from "../../../../formula/variables.js";
import { withinShare } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";
import { orthogonalise } from "../../../../model/scaling.js";
import {
  constantColumn,
  mean,
  standardDeviation,
} from "../../../../numeric/vector.js";
import { columnsOf, variableCovariate } from "../../covariate.js";

/**
 * A random slope on a factor with more levels than this would add too many
 * effects.
 */
const MAX_LEVELS = 4;
/**
 * A covariate is a candidate for a slope only if more than this share of its
 * variance is within clusters.
 */
const SMALLEST_WITHIN = 0.01;

/** A column to add to one linear predictor. */
export interface Direction {
  readonly values: Float64Array;
  readonly predictor: number;
}

interface ScaledCovariate {
  /** As it would be written in a formula. */
  readonly term: string;
  readonly predictor: number;
  /**
   * Centred and scaled. A factor has a column for each level, or a single
   * column if it has two levels.
   */
  readonly columns: readonly Float64Array[];
  /** The share of its variance within clusters: exactly 0 if it has none there. */
  readonly within: number;
}

function scaledCovariates(model: Model): ScaledCovariate[] {
  const all = model.predictors.flatMap(({ design }, predictor) =>
    design.variables.map((variable) => {
      const columns = usableColumns(variable).map(standardise);
      const within = Math.max(...columns.map((x) => withinShare(model, x)));
      return { term: variable.label, predictor, columns, within };
    }),
  );
  const isFirst = (
    { term, predictor }: ScaledCovariate,
    index: number,
  ): boolean =>
    all.findIndex((c) => c.term === term && c.predictor === predictor) ===
    index;
  return all.filter(isFirst).filter(({ columns }) => columns.length > 0);
}

function usableColumns(variable: Variable): Float64Array[] {
  const covariate = variableCovariate(variable);
  const { values, levels } = covariate;
  const usable = levels
    ? levels.length <= MAX_LEVELS
    : standardDeviation(values) > 0;
  return usable ? columnsOf(covariate).map((column) => column()) : [];
}

function standardise(values: Float64Array): Float64Array {
  const [centre, sd] = [mean(values), standardDeviation(values)];
  return values.map((value) => (value - centre) / sd);
}

/** A random effect that the model could have and does not. */
export interface MissingEffect {
  /** `1` is an intercept; in a nonlinear model, that of `parameter`. */
  readonly term: string;
  readonly parameter: string | undefined;
  readonly directions: readonly Direction[];
}

/** Intercepts, and slopes on the covariates that vary within clusters. */
export function missingEffects(model: Model): MissingEffect[] {
  const { random, table } = model;
  const ones = constantColumn(1, table.rowCount);
  const within = scaledCovariates(model).filter(
    (c) => c.within > SMALLEST_WITHIN,
  );
  return model.predictors.flatMap(({ name }, predictor) => {
    const present = random.columns.filter(
      (_, i) => random.predictorOf[i] === predictor,
    );
    const rank = (columns: readonly Float64Array[]): number =>
      orthogonalise([...present, ...columns], 1).kept.length;
    const withIntercept = rank([ones]);
    const slopes = within
      .filter((covariate) => covariate.predictor === predictor)
      .filter(({ columns }) => rank([ones, ...columns]) > withIntercept);
    const intercept =
      withIntercept > present.length ? [{ term: "1", columns: [ones] }] : [];
    return [...intercept, ...slopes].map(({ term, columns }) => ({
      term,
      parameter: name,
      directions: columns.map((values) => ({ values, predictor })),
    }));
  });
}
