import {
  type MeanRequest,
  type Means,
  viewMeans,
} from "../../../bindings/means.js";
import type { Table } from "../../data/table.js";
import { InputError } from "../../errors.js";
import {
  combine,
  constantColumn,
  rootMeanSquare,
  standardDeviation,
} from "../../numeric/vector.js";

/** The kernel caps its exponential, so a value this large counts as infinite. */
const OVERFLOW = 1e150;

export interface StartingMean extends MeanRequest {
  readonly names: readonly string[];
  readonly table: Table;
}

/** The mean and its derivatives at the starting values, which must be finite. */
export function startingMeans(start: StartingMean): Means {
  const { names, table, predictors } = start;
  const result = viewMeans(start);
  [result.means, ...result.slopes].forEach((values, index) => {
    const row = values.findIndex((value) => !(Math.abs(value) < OVERFLOW));
    if (row < 0) return;
    const what =
      index === 0
        ? "The mean"
        : `The mean's derivative in "${names[index - 1]}"`;
    const at = names.map(
      (name, i) => `${name} = ${Number(predictors[i][row].toPrecision(4))}`,
    );
    throw new InputError(
      `${what} is not finite in ${table.describeRow(row)} at the starting values (${at.join(", ")}).`,
    );
  });
  return result;
}

/**
 * The scale of each parameter. It is the smaller of two changes: the one that
 * moves the mean by the response's SD, SD(y) / |f′|, and the one over which the
 * derivative changes by its own size, |f′| / |f″|.
 */
export function parameterUnits(
  start: StartingMean,
  response: Float64Array,
): number[] {
  const slopes = startingMeans(start).slopes.map((slope) => slope.slice());
  const ones = constantColumn(1, response.length);
  const moved = new Float64Array(response.length);
  const responseSd = standardDeviation(response);
  return start.names.map((name, i) => {
    const slope = rootMeanSquare(slopes[i]);
    if (slope === 0) {
      throw new InputError(
        `The parameter "${name}" cannot be identified: at the starting values, the mean does not depend on it.`,
      );
    }
    const step = 1e-6 * (rootMeanSquare(start.predictors[i]) || 1);
    combine(start.predictors[i], [ones], [step], moved);
    const predictors = start.predictors.with(i, moved);
    const after = viewMeans({ ...start, predictors }).slopes[i];
    const change = combine(after, [slopes[i]], [-1], moved);
    const curvature = rootMeanSquare(change) / step;
    return Math.min(responseSd / slope, slope / curvature || Infinity);
  });
}
