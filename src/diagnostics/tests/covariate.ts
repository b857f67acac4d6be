// A variable of the model, as the tests of both parts see it. Each part picks
// its own. The fixed part's tests cut and order the rows, so they take a column
// once however it enters, and a curve's own covariates too. The random part's
// add an effect to one predictor, so they take that predictor's variables.
import type { Variable } from "../../formula/variables.js";

export interface Covariate {
  /** As a formula spells it. */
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
 * Its columns, each made when it is needed. A factor of over two levels has an
 * indicator for every one, so that the reference level makes no difference.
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
