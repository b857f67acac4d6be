// Compares two fits by their predicted means, where their coefficients do not
// mean the same.
import type { Estimate } from "../../fit/estimate.js";
import { quantiles } from "../../formula/functions.js";
import type { RowParameters } from "../../model/families/family.js";
import { linearPredictors } from "../../model/fixed-part.js";
import { marginalMeans } from "../../model/marginal-means.js";
import { meansAt, ownRows } from "../../model/means.js";
import { quadraticForm, submatrix } from "../../numeric/matrix.js";
import { range, rootMeanSquare } from "../../numeric/vector.js";
import type { Impact } from "./result.js";
import { takesLogarithm } from "./start.js";

export function comparePredictions(
  before: Estimate,
  after: Estimate,
): Impact["predictions"] {
  // Under these models, the mean over the random effects is infinite.
  const marginal = [before, after].every(
    ({ model: { specification, random } }) =>
      specification.link !== "inverse" && random.distribution.kind !== "t",
  );
  const earlier = predict(before, marginal, false);
  const later = predict(
    after,
    marginal,
    takesLogarithm(before.model, after.model),
  );
  const rows = range(earlier.means.length).filter(
    (row) => earlier.errors[row] > 0 && later.errors[row] > 0,
  );
  const shifts = rows.map(
    (row) => (later.means[row] - earlier.means[row]) / earlier.errors[row],
  );
  const ratios = Float64Array.from(
    rows,
    (row) => later.errors[row] / earlier.errors[row],
  );
  const shift = rootMeanSquare(shifts);
  const [seRatio] = quantiles(ratios, [0.5]);
  return Number.isFinite(shift + seRatio) ? { shift, seRatio } : undefined;
}

const lognormalMean = ({ mu, precision }: RowParameters): number =>
  Math.exp(mu + 0.5 / precision);

/** Each row's mean, and its standard error by the delta method in the fixed effects. */
function predict(
  { model, theta, covariance }: Estimate,
  marginal: boolean,
  logged: boolean,
): { means: Float64Array; errors: Float64Array } {
  const rows = ownRows(model);
  const { columns, predictorOf } = model.fixed;
  const { means, slopes } =
    marginal || logged
      ? marginalMeans(model, theta, rows, logged ? lognormalMean : undefined)
      : meansAt(model, rows, linearPredictors(model.fixed, theta));
  const ofBeta = submatrix(covariance, range(columns.length));
  const errors = means.map((_, row) => {
    const gradient = columns.map(
      (x, i) => x[row] * slopes[predictorOf[i]][row],
    );
    return Math.sqrt(quadraticForm(ofBeta, gradient));
  });
  return { means, errors };
}
