// Removes from the scores what the estimation of the parameters puts into them.
//
// The observed scores are taken at estimates that fit the observed data. So the
// replicates' scores are compared with them given what each data set says of the
// parameters, by a regression over the data sets. With refits that only sharpens the
// comparison. Without them it takes the refit's place, to first order.
import { orthogonalise, transformColumns } from "../../model/scaling.js";
import {
  addScaled,
  constantColumn,
  dot,
  rootMeanSquare,
} from "../../numeric/vector.js";

/**
 * Each regressor needs this many data sets. With few, the replicates' residuals have
 * lighter tails than the observed one, whose leverage is the least, and that raises
 * the level. So refits, which can do without the regression, ask for more.
 */
const DATA_SETS_PER_REGRESSOR = { withRefits: 25, withoutRefits: 5 };
/** A score of which the parameters leave less than this share is one of their own. */
const SMALLEST_SHARE = 0.01;

/**
 * Returns a function that gives a score's studentised residuals, which are NaN if
 * the parameters explain it. Columns have a value for each data set, and the
 * regression is fitted to the first `reference`.
 */
export function adjustmentFor(
  parameters: readonly Float64Array[],
  reference: number,
  dataSets: number,
  refitted = false,
): (score: Float64Array) => Float64Array {
  const needed =
    DATA_SETS_PER_REGRESSOR[refitted ? "withRefits" : "withoutRefits"];
  const regressors = [
    constantColumn(1, dataSets),
    ...parameters
      .slice(0, reference / needed)
      .map((column) => limited(column, reference)),
  ];
  const { kept, transform } = orthogonalise(
    regressors.map((column) => column.subarray(0, reference)),
    1,
  );
  const basis = transformColumns(
    kept.map((i) => regressors[i]),
    transform,
  );
  const sds = Float64Array.from({ length: dataSets }, (_, i) => {
    const leverage = basis.reduce((h, q) => h + q[i] ** 2, 0) / reference;
    return Math.sqrt(
      Math.max(i < reference ? 1 - leverage : 1 + leverage, 1e-8),
    );
  });

  return (score) => {
    const bounded = limited(score, reference).subarray(0, reference);
    const residuals = score.slice();
    let explained = 0;
    basis.forEach((column, index) => {
      const coefficient =
        dot(bounded, column.subarray(0, reference)) / reference;
      addScaled(residuals, -coefficient, column);
      if (index > 0) explained += coefficient ** 2;
    });
    const studentised = residuals.map((residual, i) => residual / sds[i]);
    const sd = rootMeanSquare(
      limited(studentised, reference).subarray(0, reference),
    );
    const scale = sd > SMALLEST_SHARE * Math.sqrt(explained) ? sd : NaN;
    return studentised.map((residual) => residual / scale);
  };
}

/**
 * The values, kept within twice their interdecile range of the deciles, with the
 * median for NaN. One extreme data set then cannot turn the regression.
 */
function limited(values: Float64Array, reference: number): Float64Array {
  const sorted = values.subarray(0, reference).filter(Number.isFinite).sort();
  const [low, median, high] = [0.1, 0.5, 0.9].map(
    (share) => sorted[Math.floor(share * sorted.length)] ?? 0,
  );
  const reach = 2 * (high - low);
  return values.map((value) =>
    Number.isNaN(value)
      ? median
      : Math.min(Math.max(value, low - reach), high + reach),
  );
}
