// The gradient function along each random effect, with its bands.
import type { DistributionNodes } from "../../../../model/distributions/nodes.js";
import { normalQuantile } from "../../../../numeric/normal.js";
import type { Random } from "../../../../numeric/random.js";
import { addScaled, dot } from "../../../../numeric/vector.js";
import type { Band, GradientCurve } from "./details.js";
import type { WeightedClusters } from "./weighted-clusters.js";
import { gradientCovariance, variances } from "./limiting-distributions.js";
import { type CurvePoints, curvePoints } from "./curve-points.js";

/**
 * The nodes, the gradient function and the clusters from which the curves are
 * computed.
 */
export interface CurveInputs {
  /** Each plotted effect is `direction` times the nodes. */
  readonly effects: readonly {
    group: string;
    term: string;
    direction: readonly number[];
  }[];
  readonly distribution: DistributionNodes;
  readonly averaging: DistributionNodes;
  /** The sum of the observed ratios at each node. */
  sumsAt(nodes: readonly Float64Array[]): Float64Array;
  readonly simulated: WeightedClusters;
  readonly observed: Pick<WeightedClusters, "ratios">;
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
  inputs: CurveInputs,
  random: Random,
): GradientCurve[] {
  return inputs.effects.map(({ group, term, direction }) => {
    const points = curvePoints(
      inputs.distribution,
      inputs.averaging,
      direction,
    );
    return { group, term, ...curve(points, inputs, random) };
  });
}

function curve(
  { values, nodes }: CurvePoints,
  { averaging, sumsAt, simulated, observed, clusters }: CurveInputs,
  random: Random,
): Omit<GradientCurve, "group" | "term"> {
  const shares = averaging.weights;
  const width = shares.length;
  const ones = values.map(() => 1);
  const ratios = simulated.ratios(nodes, shares);
  const covariance = gradientCovariance(simulated, ratios, ones, clusters);
  const sds = variances(covariance).map(Math.sqrt);
  const band = (critical: number): Band => ({
    lower: sds.map((sd) => Math.max(1 - critical * sd, 0)),
    upper: sds.map((sd) => 1 + critical * sd),
  });
  const pointwise = normalQuantile((1 + COVERAGE) / 2);
  const [from, to] = informativeRange(observed.ratios(nodes, shares));
  const sums = sumsAt(nodes);
  return {
    values,
    gradient: values.map(
      (_, i) => dot(shares, sums.subarray(i * width)) / clusters,
    ),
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
  for (let unit = 0, n = ratios[0].length; unit < n; unit++) {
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
