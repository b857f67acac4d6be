// A variable of the model, in the form that the tests use. The fixed part's
// tests group and order the rows, so they use each data column once, including
// the covariates of a nonlinear mean. The random part's tests add an effect to
// one linear predictor, so they use that predictor's variables.
import type { Variable } from "../../formula/variables.js";

export interface Covariate {
  /** As it is written in a formula. */
  readonly label: string;
  /** For a factor, the index of each row's level. */
  readonly values: Float64Array;
  readonly levels?: readonly string[];
  /** Whether it is a factor, or takes only two values. */
  readonly categorical: boolean;
}

export function variableCovariate(variable: Variable): Covariate {
  const { label } = variable;
  if (variable.kind === "number") {
    return numericCovariate(label, variable.values);
  }
  const { codes, levels } = variable.factor;
  return { label, values: new Float64Array(codes), levels, categorical: true };
}

export function numericCovariate(
  label: string,
  values: Float64Array,
): Covariate {
  const other = values.find((value) => value !== values[0]);
  const categorical = values.every((x) => x === values[0] || x === other);
  return { label, values, categorical };
}

/**
 * Functions that build the covariate's columns on demand. A factor with more
 * than two levels gets an indicator for every level, so that the choice of
 * reference level makes no difference.
 */
export function columnsOf({
  values,
  levels,
}: Covariate): (() => Float64Array)[] {
  if (!levels || levels.length === 2) return [() => values];
  return levels.map(
    (_, level) => () => values.map((code) => Number(code === level)),
  );
}

/** The powers of a covariate that are tried as missing terms. */
export const POWERS = [2, 3, 4];

/** A power of a covariate, as it is written in a formula. */
export function powerTerm(label: string, power: number): string {
  const base = label.startsWith("I(") ? label.slice(1) : label;
  return `I(${base}^${power})`;
}
