// The rows and levels that lie far from the rest, and the fit without them.
import type { Estimate } from "../../fit/estimate.js";
import { predictEffects } from "../../fit/inference/predictions.js";
import { maximum, range } from "../../numeric/vector.js";
import { standardisedResiduals } from "../checks/measure.js";
import type { Outlier } from "./fault.js";
import { onRows, type Stage } from "./stage.js";
import type { Suspect } from "./suspects.js";

const MAX_NAMED = 10;
/**
 * A gross outlier drags its neighbours' residuals along. So those below this
 * share of the largest wait until it has been left out.
 */
const SHARE_OF_LARGEST = 0.5;

export interface Outliers {
  /** Most extreme first. */
  readonly named: Outlier[];
  /** The model's rows that belong to them. */
  readonly includes: (row: number) => boolean;
}

/** The rows or levels that a check of outliers finds. */
export function outliersOf(fit: Estimate, { check, found }: Suspect): Outliers {
  const { table, response, random } = fit.model;
  if (check.outliers === "rows") {
    const rows = mostExtreme(standardisedResiduals(fit, "rows"), found.limit);
    return {
      named: rows.map((row) => ({
        index: table.sourceRow(row),
        label: table.describeRow(row),
        value: response.values[row],
      })),
      includes: (row) => rows.includes(row),
    };
  }
  const effect = random.effects.findIndex(
    ({ group, term }) => group === found.group && term === found.term,
  );
  const { codes } = random.effects[effect].factor;
  const { levels, estimates } = predictEffects(fit)[effect];
  const far = mostExtreme(standardisedResiduals(fit, { effect }), found.limit);
  return {
    named: far.map((index) => ({
      index,
      label: levels[index],
      value: estimates[index],
    })),
    includes: (row) => far.includes(codes[row]),
  };
}

function mostExtreme(residuals: Float64Array, limit = Infinity): number[] {
  const sizes = residuals.map((value) => Math.abs(value) || 0);
  const largest = maximum(sizes);
  const least = Math.max(Math.min(limit, largest), SHARE_OF_LARGEST * largest);
  return range(sizes.length)
    .filter((i) => sizes[i] >= least)
    .sort((a, b) => sizes[b] - sizes[a])
    .slice(0, MAX_NAMED);
}

export function without(stage: Stage, outliers: Outliers): Stage | undefined {
  const { table } = stage.userFit.model;
  const kept = range(table.rowCount).filter((row) => !outliers.includes(row));
  return onRows(stage, table.select(Int32Array.from(kept)));
}
