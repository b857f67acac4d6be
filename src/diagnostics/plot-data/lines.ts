// The data of a few levels beside their fitted values.
import type { Estimate } from "../../fit/estimate.js";
import { sortByCode } from "../../model/cells.js";
import { ascendingOrder } from "../../numeric/sorted.js";
import { multiplyRows } from "../../numeric/vector.js";
import {
  byRow,
  type Group,
  groupsOf,
  levelMeans,
  NEGLIGIBLE_SHARE,
  shareWithin,
} from "../checks/groups.js";
import { covariatesOf } from "../tests/fixed/covariates.js";
import { evenlySpaced } from "./bins.js";
import { rounded } from "./rounding.js";
import type { LevelLines } from "./result.js";
import { canPlotAgainst, type Variable } from "./trend.js";

const TYPICAL_LEVELS = 6;
const EXTREMES_AT_EACH_END = 2;
const MAX_ROWS = 40;

/**
 * Levels from the lowest mean to the highest, along a covariate that varies within
 * them. One with a random slope is preferred, and then a number.
 */
export function typicalLines(
  fit: Estimate,
  fitted: Float64Array,
): LevelLines | null {
  const { model } = fit;
  const choices = groupsOf(model).flatMap((group) =>
    covariatesOf(model)
      .filter(canPlotAgainst)
      .filter(({ values }) => shareWithin(group, values) > NEGLIGIBLE_SHARE)
      .map((variable) => {
        const isSlope = group.effects.some(
          (effect) => model.random.effects[effect].term === variable.label,
        );
        const merit = 2 * Number(isSlope) + Number(!variable.categorical);
        return { group, variable, merit };
      }),
  );
  const best = choices.sort((a, b) => b.merit - a.merit).at(0);
  if (!best) return null;
  const { group, variable } = best;
  const ordered = ascendingOrder(levelMeans(group, fitted));
  const repeated = ordered.filter((level) => group.sizes[level] > 1);
  const chosen = evenlySpaced(repeated, TYPICAL_LEVELS);
  return linesOf(fit, fitted, group, variable, chosen);
}

/** The levels whose residuals rise most, and fall most, along the variable. */
export function extremeLines(
  fit: Estimate,
  fitted: Float64Array,
  group: Group,
  variable: Variable,
): LevelLines {
  const { trials } = fit.model.response;
  const centres = byRow(group, levelMeans(group, variable.values));
  const products = multiplyRows(
    fit.response.map((y, row) => y / trials[row] - fitted[row]),
    variable.values.map((x, row) => x - centres[row]),
  );
  const ordered = ascendingOrder(
    levelMeans(group, products).map(
      (mean, level) => -mean * Math.sqrt(group.sizes[level]),
    ),
  );
  const chosen = new Set([
    ...ordered.slice(0, EXTREMES_AT_EACH_END),
    ...ordered.slice(-EXTREMES_AT_EACH_END),
  ]);
  return linesOf(fit, fitted, group, variable, [...chosen]);
}

function linesOf(
  { model, response }: Estimate,
  fitted: Float64Array,
  group: Group,
  { label, values, levels }: Variable,
  chosen: readonly number[],
): LevelLines {
  const { rows, starts } = sortByCode(group.codes, group.levels.length);
  const panels = chosen.map((level) => {
    const own = [...rows.subarray(starts[level], starts[level + 1])];
    own.sort((a, b) => values[a] - values[b]);
    const shown = evenlySpaced(own, MAX_ROWS);
    return {
      level: group.levels[level],
      x: shown.map((row) => values[row] + 0),
      y: shown.map((row) => response[row] / model.response.trials[row] + 0),
      fitted: shown.map((row) => rounded(fitted[row], 7)),
    };
  });
  return {
    group: group.name,
    variable: label,
    ...(levels && { levels: [...levels] }),
    panels,
  };
}
