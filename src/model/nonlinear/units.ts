import {
  averageMeans,
  type MeanRequest,
  type Means,
} from "../../../bindings/means.js";
import type { Table } from "../../data/table.js";
import { InputError } from "../../errors.js";
import { rootMeanSquare, standardDeviation } from "../../numeric/vector.js";

/** The kernel's exponential stops growing rather than overflow. */
const OVERFLOW = 1e150;

export interface StartingMean extends MeanRequest {
  readonly names: readonly string[];
  readonly table: Table;
}

/** The mean at the start; an error names a row where it is not finite. */
export function startingMeans(start: StartingMean): Means {
  const { names, table, predictors } = start;
  const result = averageMeans(start);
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
 * The size of a change that matters in each parameter: one that moves the mean
 * by the spread of the response or, if that is less, one over which it bends.
 */
export function parameterUnits(
  start: StartingMean,
  response: Float64Array,
): number[] {
  const { slopes } = startingMeans(start);
  const spread = standardDeviation(response);
  return start.names.map((name, i) => {
    const slope = rootMeanSquare(slopes[i]);
    if (slope === 0) {
      throw new InputError(
        `The parameter "${name}" cannot be identified: at the starting values, the mean does not depend on it.`,
      );
    }
    const step = 1e-6 * (rootMeanSquare(start.predictors[i]) || 1);
    const predictors = start.predictors.with(
      i,
      start.predictors[i].map((value) => value + step),
    );
    const moved = averageMeans({ ...start, predictors }).slopes[i];
    const bend =
      rootMeanSquare(moved.map((value, row) => value - slopes[i][row])) / step;
    return Math.min(spread / slope, slope / bend || Infinity);
  });
}
