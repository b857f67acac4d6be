// Derives the true values of the fitted parameters, where the true model
// defines them.
import { averageMeans } from "../../../bindings/means.js";
import { listElements } from "../../model/covariance.js";
import type { Model } from "../../model/model.js";
import { orthogonalise, regress } from "../../model/scaling.js";
import { apply, transpose } from "../../numeric/matrix.js";
import { combine, rootMeanSquare } from "../../numeric/vector.js";
import type { Truth } from "../truth/truth.js";

type Named = [name: string, value: number][];

const ROUNDING = 1e-10;

/**
 * The fixed effects have true values if some coefficients reproduce the true
 * predictor's mean in every row. Likewise the covariances have true values if
 * some reproduce its variance in every row.
 */
export function trueValues(
  truth: Truth,
  covariates: readonly Float64Array[],
  model: Model,
): Map<string, number> {
  const { sources, loadings } = truth.effects;
  const zeroColumn = new Float64Array(model.table.rowCount);
  const [centre, elsewhere] = [0, 1].map((b) =>
    averageMeans({
      program: truth.predictor.program,
      covariates,
      predictors: sources.map(() => zeroColumn.slice().fill(b)),
    }),
  );
  const linear = centre.slopes.every((slopes, i) =>
    slopes.every((slope, row) => slope === elsewhere.slopes[i][row]),
  );
  if (!linear || truth.link !== model.specification.link) return new Map();

  const variances = transpose(loadings)
    .map((column) => combine(zeroColumn, centre.slopes, column))
    .reduce((total, z) => total.map((v, row) => v + z[row] ** 2), zeroColumn);
  return new Map([
    ...fixedValues(model, centre.means),
    ...covarianceValues(model, variances),
  ]);
}

function fixedValues({ fixed }: Model, means: Float64Array): Named {
  const target = combine(means, fixed.offsets, [-1]);
  return solveExactly(target, fixed.columns, fixed.transform, fixed.names);
}

function covarianceValues({ random }: Model, variances: Float64Array): Named {
  // A mixture reports a component's variance and a variance model a baseline
  // variance, so neither is comparable with the true variance.
  if (random.distribution.kind !== "normal" || random.variance) return [];
  const z = random.blocks.flatMap(({ values }) => values);
  const elements = listElements(random.blocks);
  const { kept, columns, transform } = orthogonalise(
    elements.map(({ entry: [i, j] }) =>
      z[i].map((value, row) => (i === j ? 1 : 2) * value * z[j][row]),
    ),
    1,
  );
  if (kept.length < elements.length) return [];
  const names = elements.map(({ name }) => name);
  return solveExactly(variances, columns, transform, names);
}

/**
 * The coefficients that express `target` exactly in the orthogonal columns, or
 * an empty list if there are none.
 */
function solveExactly(
  target: Float64Array,
  columns: readonly Float64Array[],
  transform: number[][],
  names: readonly string[],
): Named {
  const { coefficients, residuals } = regress(target, columns);
  const noise = ROUNDING * rootMeanSquare(target);
  if (rootMeanSquare(residuals) > noise) return [];
  return apply(transform, coefficients).map((value, i) => [
    names[i],
    Math.abs(value) <= noise * Math.abs(transform[i][i])
      ? 0
      : Number(value.toPrecision(10)),
  ]);
}
