import { linearPredictors } from "../../model/fixed-part.js";
import { splitParameters } from "../../model/parameters.js";
import { dot, range, sum } from "../../numeric/vector.js";
import type { SparseLikelihood } from "./sparse.js";

/**
 * The second-order term of Laplace's expansion for the logit link and one
 * random effect, with its gradient in α. It is evaluated at the modes that
 * `likelihood` last found, which must be those for this θ:
 *
 *   Σ 5 K₃²/(24 D³) - K₄/(8 D²) over clusters,  D = 1 + K₂.
 *
 * The derivative of Kₖ in a cluster's log SD is k Kₖ + Kₖ₊₁ 2û/D.
 */
export function secondOrderTerm(
  likelihood: SparseLikelihood,
  theta: readonly number[],
): { value: number; gradient: number[] } {
  const { model } = likelihood;
  const { random } = model;
  const modes = likelihood.kernel.modes();
  const [k2, k3, k4, k5] = cumulants(likelihood, theta, modes);
  const byLogSd = new Float64Array(modes.length);
  let value = 0;
  modes.forEach((mode, i) => {
    const d = 1 + k2[i];
    const shift = (2 * mode) / d;
    const skew = (5 * k3[i]) / (24 * d * d * d);
    const kurtosis = 1 / (8 * d * d);
    value += skew * k3[i] - kurtosis * k4[i];
    byLogSd[i] =
      2 * skew * (3 * k3[i] + k4[i] * shift) -
      kurtosis * (4 * k4[i] + k5[i] * shift) -
      ((3 * skew * k3[i] - 2 * kurtosis * k4[i]) *
        (2 * k2[i] + k3[i] * shift)) /
        d;
  });

  const { codes } = random.clusters;
  const byVariance = (psi: Float64Array): number => {
    const byCluster = new Float64Array(modes.length);
    psi.forEach((covariate, row) => (byCluster[codes[row]] = covariate));
    return dot(byLogSd, byCluster) / 2;
  };
  const { covariance } = random.split(splitParameters(model, theta).alpha);
  return {
    value,
    gradient: [
      ...covariance.map((sd) => (sd === 0 ? 0 : sum(byLogSd) / sd)),
      ...(random.variance?.columns ?? []).map(byVariance),
    ],
  };
}

/**
 * K₂ to K₅, where Kₖ is minus the k-th derivative of a cluster's log f(y | u)
 * at û.
 */
function cumulants(
  { model }: SparseLikelihood,
  theta: readonly number[],
  modes: Float64Array,
): Float64Array[] {
  const { random, fixed, response } = model;
  const { alpha } = splitParameters(model, theta);
  const [predictor] = linearPredictors(fixed, theta);
  const [[sd]] = random.factor(alpha);
  const scales = random.scales(alpha);
  const [z] = random.columns;
  const { codes } = random.clusters;
  const [k2, k3, k4, k5] = range(4).map(() => new Float64Array(modes.length));
  for (let row = 0; row < codes.length; row++) {
    const cluster = codes[row];
    const loading = sd * z[row] * (scales ? scales[row] : 1);
    const p = 1 / (1 + Math.exp(-predictor[row] - loading * modes[cluster]));
    const w = p * (1 - p);
    const square = loading * loading;
    const even = response.trials[row] * w * square;
    const odd = even * (1 - 2 * p) * loading;
    k2[cluster] += even;
    k3[cluster] += odd;
    k4[cluster] += even * (1 - 6 * w) * square;
    k5[cluster] += odd * (1 - 12 * w) * square;
  }
  return [k2, k3, k4, k5];
}
