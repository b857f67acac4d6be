// 95% envelopes from simulated statistics, and the rounding of what is plotted.
import { maximum } from "../../numeric/vector.js";
import type { Compared } from "./result.js";

type Curve = ArrayLike<number>;

/** It keeps more digits than a plot can show. Adding 0 turns -0 into 0. */
export function rounded(value: number, digits = 5): number {
  return Number(value.toPrecision(digits)) + 0;
}

/** The value at a share of the way through sorted values, counted as Monte Carlo tests do. */
export function quantileOf(sorted: Curve, share: number): number {
  const rank = Math.round(share * (sorted.length + 1));
  return sorted[Math.min(Math.max(rank, 1), sorted.length) - 1];
}

/** Each statistic lies within its own limits in 95% of the simulations. */
export function pointwise(observed: Curve, simulated: Curve[]): Compared {
  const sorted = Array.from(observed, (_, i) =>
    Float64Array.from(simulated, (curve) => curve[i]).sort(),
  );
  const at = (share: number): number[] =>
    sorted.map((values) => rounded(quantileOf(values, share)));
  return {
    observed: Array.from(observed, (value) => rounded(value)),
    expected: at(0.5),
    lower: at(0.025),
    upper: at(0.975),
  };
}

/**
 * The pointwise limits, widened by one factor until 95% of the simulated curves lie
 * wholly within them.
 */
export function simultaneous(observed: Curve, simulated: Curve[]): Compared {
  const limits = pointwise(observed, simulated);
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
