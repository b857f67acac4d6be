// 95% envelopes from simulated statistics.
import { maximum } from "../../numeric/vector.js";
import type { Compared } from "./result.js";
import { rounded } from "./rounding.js";

type Curve = ArrayLike<number>;

/** The value at a share of the way through sorted values, counted as Monte Carlo tests do. */
export function quantileOf(sorted: Curve, share: number): number {
  const rank = Math.round(share * (sorted.length + 1));
  return sorted[Math.min(Math.max(rank, 1), sorted.length) - 1];
}

const TAIL = 0.025;
/** Limits that are to be widened leave out so many curves at least, or none would ask for it. */
const FEWEST_BEYOND = 3;

/** Each statistic lies beyond each of its own limits in the share `tail` of the simulations. */
export function pointwise(
  observed: Curve,
  simulated: Curve[],
  tail = TAIL,
): Compared {
  const sorted = Array.from(observed, (_, i) =>
    Float64Array.from(simulated, (curve) => curve[i]).sort(),
  );
  const at = (share: number): number[] =>
    sorted.map((values) => rounded(quantileOf(values, share)));
  return {
    observed: Array.from(observed, (value) => rounded(value)),
    expected: at(0.5),
    lower: at(tail),
    upper: at(1 - tail),
  };
}

/**
 * The pointwise limits, widened by one factor until 95% of the simulated curves lie
 * wholly within them. The observed curve counts towards the limits too, so that it
 * is exchangeable with the others.
 */
export function simultaneous(observed: Curve, simulated: Curve[]): Compared {
  const curves = [...simulated, observed];
  const tail = Math.max(TAIL, FEWEST_BEYOND / curves.length);
  const limits = pointwise(observed, curves, tail);
  const { expected, lower, upper } = limits;
  const factorFor = (curve: Curve): number =>
    maximum(
      expected.map((centre, i) => {
        const reach = (curve[i] > centre ? upper : lower)[i] - centre;
        return reach === 0 ? 0 : (curve[i] - centre) / reach;
      }),
    );
  const factors = Float64Array.from(simulated, factorFor).sort();
  const factor = Math.max(quantileOf(factors, 0.95), 1);
  const widened = (edge: number[]): number[] =>
    expected.map((centre, i) => rounded(centre + factor * (edge[i] - centre)));
  return { ...limits, lower: widened(lower), upper: widened(upper) };
}
