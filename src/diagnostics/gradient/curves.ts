// The gradient function along each random effect, with its bands.
import type { LawNodes } from "../../model/laws/nodes.js";
import type { Model } from "../../model/model.js";
import { normalQuantile } from "../../numeric/normal.js";
import type { Random } from "../../numeric/random.js";
import { ascendingOrder } from "../../numeric/sorted.js";
import { addScaled, combine, dot, range, sum } from "../../numeric/vector.js";
import type { Band, GradientCurve } from "./details.js";
import type { Draws } from "./draws.js";
import { gradientNoise, variances } from "./limit-laws.js";

/** What is known at each node. */
export interface Surface {
  readonly law: LawNodes;
  readonly gradient: Float64Array;
  readonly draws: Draws;
  /** The ratios of those draws, and of observed clusters. */
  readonly simulated: readonly Float64Array[];
  readonly observed: readonly Float64Array[];
  readonly clusters: number;
}

/** Nodes that one point of a curve averages, with weights that sum to 1. */
interface Slice {
  readonly members: number[];
  readonly shares: number[];
}

const SLICES = 16;
const COVERAGE = 0.95;
const PATHS = 1000;
/** Within this share of its maximum, a cluster's likelihood counts as level. */
const PLATEAU = 0.95;

export function gradientCurves(
  { random: { effects, transform } }: Model,
  surface: Surface,
  random: Random,
): GradientCurve[] {
  const { nodes, weights } = surface.law;
  return effects.map(({ group, term }, effect) => {
    const blank = new Float64Array(weights.length);
    const values = combine(blank, nodes, transform[effect]);
    const size = nodes.length === 1 ? 1 : weights.length / SLICES;
    const slices = slicesAlong(values, weights, size);
    return { group, term, ...curve(values, slices, surface, random) };
  });
}

function slicesAlong(
  values: Float64Array,
  weights: Float64Array,
  size: number,
): Slice[] {
  const order = ascendingOrder(values);
  return range(order.length / size).map((slice) => {
    const members = order.slice(slice * size, (slice + 1) * size);
    const mass = sum(members.map((k) => weights[k]));
    return { members, shares: members.map((k) => weights[k] / mass) };
  });
}

function curve(
  atNodes: Float64Array,
  slices: readonly Slice[],
  { gradient, draws, observed, simulated, clusters }: Surface,
  random: Random,
): Omit<GradientCurve, "group" | "term"> {
  const average = (all: Float64Array): number[] =>
    slices.map(({ members, shares }) =>
      dot(
        shares,
        members.map((k) => all[k]),
      ),
    );
  const averageRatios = (ratios: readonly Float64Array[]): Float64Array[] =>
    slices.map(({ members, shares }) =>
      combine(
        new Float64Array(ratios[0].length),
        members.map((k) => ratios[k]),
        shares,
      ),
    );
  const values = average(atNodes);
  const ones = slices.map(() => 1);
  const ratios = averageRatios(simulated);
  const noise = gradientNoise(draws, ratios, ones, clusters);
  const sds = variances(noise).map(Math.sqrt);
  const band = (reach: number): Band => ({
    lower: sds.map((sd) => Math.max(1 - reach * sd, 0)),
    upper: sds.map((sd) => 1 + reach * sd),
  });
  const pointwise = normalQuantile((1 + COVERAGE) / 2);
  const [from, to] = informativeRange(averageRatios(observed));
  return {
    values,
    gradient: average(gradient),
    pointwise: band(pointwise),
    simultaneous: band(
      Math.max(widestReach(noise.loadings, sds, random), pointwise),
    ),
    informative: { from: values[from], to: values[to] },
  };
}

/** The number of SDs within which a normal path stays throughout. */
function widestReach(
  loadings: readonly Float64Array[],
  sds: readonly number[],
  random: Random,
): number {
  const path = new Float64Array(sds.length);
  const reaches = new Float64Array(PATHS).map(() => {
    path.fill(0);
    for (const loading of loadings) addScaled(path, random.normal(), loading);
    let reach = 0;
    for (let k = 0; k < path.length; k++)
      if (Math.abs(path[k]) > reach * sds[k])
        reach = Math.abs(path[k]) / sds[k];
    return reach;
  });
  return reaches.sort()[Math.floor(COVERAGE * PATHS)];
}

/**
 * The span of the clusters' peaks, as places on the curve. Outside it, every
 * cluster's likelihood is level or falling, whatever the true law may be.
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
