// The gradient function along each random effect, with its bands.
import type { DistributionNodes } from "../../../../model/distributions/nodes.js";
import type { Model } from "../../../../model/model.js";
import { normalQuantile } from "../../../../numeric/normal.js";
import type { Random } from "../../../../numeric/random.js";
import { addScaled, combine, dot } from "../../../../numeric/vector.js";
import type { Band, GradientCurve } from "./details.js";
import type { WeightedClusters } from "./weighted-clusters.js";
import { gradientCovariance, variances } from "./limiting-distributions.js";
import { type CurvePoints, curvePoints } from "./curve-points.js";

/**
 * The nodes, the gradient function and the clusters from which the curves are
 * computed.
 */
export interface CurveInputs {
  readonly distribution: DistributionNodes;
  readonly averaging: DistributionNodes;
  gradientAt(nodes: readonly Float64Array[]): Float64Array;
  readonly simulated: WeightedClusters;
  readonly observed: WeightedClusters;
  readonly clusters: number;
}

const COVERAGE = 0.95;
const PATHS = 1000;
/**
 * A cluster's likelihood counts as at its maximum where it exceeds this share
 * of it.
 */
const PLATEAU = 0.95;

export function gradientCurves(
  { random: { effects, transform } }: Model,
  inputs: CurveInputs,
  random: Random,
): GradientCurve[] {
  return effects.map(({ group, term }, effect) => {
    const points = curvePoints(
      inputs.distribution,
      inputs.averaging,
      transform[effect],
    );
    return { group, term, ...curve(points, inputs, random) };
  });
}

function curve(
  { values, nodes }: CurvePoints,
  { averaging, gradientAt, simulated, observed, clusters }: CurveInputs,
  random: Random,
): Omit<GradientCurve, "group" | "term"> {
  const shares = averaging.weights;
  const width = shares.length;
  const averagedRatios = (draws: WeightedClusters): Float64Array[] => {
    const ratios = draws.ratios(nodes);
    const zeros = new Float64Array(ratios[0].length);
    return values.map((_, i) =>
      combine(zeros, ratios.slice(i * width, (i + 1) * width), shares),
    );
  };
  const ones = values.map(() => 1);
  const ratios = averagedRatios(simulated);
  const covariance = gradientCovariance(simulated, ratios, ones, clusters);
  const sds = variances(covariance).map(Math.sqrt);
  const band = (critical: number): Band => ({
    lower: sds.map((sd) => Math.max(1 - critical * sd, 0)),
    upper: sds.map((sd) => 1 + critical * sd),
  });
  const pointwise = normalQuantile((1 + COVERAGE) / 2);
  const [from, to] = informativeRange(averagedRatios(observed));
  const gradient = gradientAt(nodes);
  return {
    values,
    gradient: values.map((_, i) => dot(shares, gradient.subarray(i * width))),
    pointwise: band(pointwise),
    simultaneous: band(
      Math.max(
        simultaneousCriticalValue(covariance.loadings, sds, random),
        pointwise,
      ),
    ),
    informative: { from: values[from], to: values[to] },
  };
}

/** The 95% quantile of max |path| / SD over simulated Gaussian paths. */
function simultaneousCriticalValue(
  loadings: readonly Float64Array[],
  sds: readonly number[],
  random: Random,
): number {
  const path = new Float64Array(sds.length);
  const maxima = new Float64Array(PATHS).map(() => {
    path.fill(0);
    for (const loading of loadings) addScaled(path, random.normal(), loading);
    let critical = 0;
    for (let k = 0; k < path.length; k++) {
      if (Math.abs(path[k]) > critical * sds[k]) {
        critical = Math.abs(path[k]) / sds[k];
      }
    }
    return critical;
  });
  return maxima.sort()[Math.floor(COVERAGE * PATHS)];
}

/**
 * The range of the maxima of the clusters' likelihoods, as indices into the
 * curve. Outside it, every cluster's likelihood is flat or decreasing, whatever
 * the true distribution is.
 */
function informativeRange(ratios: readonly Float64Array[]): number[] {
  let from = ratios.length - 1;
  let to = 0;
  for (let unit = 0; unit < ratios[0].length; unit++) {
    let peak = 0;
    for (const column of ratios) peak = Math.max(peak, column[unit]);
    if (!(peak > 0)) continue;
    const atTop = (column: Float64Array): boolean =>
      column[unit] >= PLATEAU * peak;
    from = Math.min(from, ratios.findLastIndex(atTop));
    to = Math.max(to, ratios.findIndex(atTop));
  }
  return [from, to].sort((a, b) => a - b);
}
