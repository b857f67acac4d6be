// A variance of 0 can be a local maximum while a higher one lies at a positive
// variance. One large cluster can cause this, because its own likelihood falls
// steeply as the variance leaves 0.
import type { Model } from "../../model/model.js";
import type { Optimum } from "./optimise/maximise.js";
import type { Objective } from "./optimise/objective.js";
import { vanishingVariances } from "./boundary.js";

const PROBED_SDS = [0.1, 0.3, 1, 3];

/**
 * Tries larger values for each SD that is nearly 0, and maximises again if the
 * likelihood is higher or still increasing there. `probe` may be a cheaper
 * approximation of that likelihood.
 */
export function withSecondMaximum<Found extends Optimum>(
  model: Model,
  optimum: Found,
  probe: Objective,
  maximiseFrom: (theta: readonly number[]) => Found,
): Found {
  const { theta } = optimum.point;
  const indices = optimum.converged ? vanishingVariances(model, theta) : [];
  if (indices.length === 0) return optimum;
  const { value } = probe(theta, false);
  return indices
    .flatMap((index) =>
      PROBED_SDS.map((sd) => probe(theta.with(index, sd), false))
        .filter((point) => point.value > value || point.gradient[index] > 0)
        .slice(-1),
    )
    .map((point) => maximiseFrom(point.theta))
    .reduce((best, other) => (isHigher(other, best) ? other : best), optimum);
}

function isHigher(first: Optimum, second: Optimum): boolean {
  return first.converged && first.point.value > second.point.value + 1e-6;
}
