// Steps for linear models and for nested or crossed factors, which keep the
// variances as they were fitted.
import type { Factor } from "../../../data/factor.js";
import { sortByCode } from "../../../model/cells.js";
import { pairIndex, tabulate } from "../../../numeric/matrix.js";
import {
  addProductsByCode,
  dot,
  multiplyRows,
  range,
} from "../../../numeric/vector.js";
import type { Estimate } from "../../estimate.js";
import { linearise, type Linearised, type Loading } from "../linearised.js";
import { LevelSums } from "./level-sums.js";
import { type Step, stepWithout } from "./step.js";

/** Returns a function that gives the steps for the levels of one grouping factor. */
export function linearSteps(
  fit: Estimate,
): (group: string, factor: Factor) => Step[] {
  const linear = linearise(fit);
  const residuals = linear.fixed.map((x) => withoutEffects(x, linear));
  const weighted = residuals.map((x) => multiplyRows(x, linear.weights));
  const information = linear.fixed.map((x) => weighted.map((w) => dot(x, w)));
  const count = residuals.length;
  const { effects } = fit.model.random;
  return (group, factor) => {
    const own = linear.loadings.filter((_, i) => effects[i].group === group);
    const { rows, starts } = sortByCode(factor.codes, factor.levels.length);
    const levels = factor.levels.map((_, k) =>
      rows.subarray(starts[k], starts[k + 1]),
    );
    const levelSums = new LevelSums(linear, residuals, weighted, own, levels);
    return levels.map((level) => {
      const sums = levelSums.sum(level);
      return stepWithout(
        information,
        tabulate(count, count, (i, j) => sums[pairIndex(i, j)]),
        range(count).map((j) => sums[pairIndex(count, j)]),
      );
    });
  };
}

/** x - Z Λ A⁻¹Λ'Z'W x, which is W⁻¹V⁻¹x. */
function withoutEffects(x: Float64Array, linear: Linearised): Float64Array {
  const { loadings, weights, size } = linear;
  const weighted = multiplyRows(x, weights);
  const totals = new Float64Array(size);
  for (const { values, columns } of loadings) {
    addProductsByCode(totals, columns, values, weighted);
  }
  const effects = linear.solve(totals);
  const residuals = x.slice();
  for (const loading of loadings) subtractEffects(residuals, loading, effects);
  return residuals;
}

function subtractEffects(
  from: Float64Array,
  { values, columns }: Loading,
  effects: Float64Array,
): void {
  for (let row = 0, n = from.length; row < n; row++) {
    from[row] -= values[row] * effects[columns[row]];
  }
}
