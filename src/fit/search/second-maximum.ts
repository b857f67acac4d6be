// A variance of 0 can be a local maximum with a higher one further out. One
// large cluster is enough: its own likelihood falls steeply from there.
import type { Model } from "../../model/model.js";
import type { Optimum } from "./optimise/maximise.js";
import type { Objective } from "./optimise/objective.js";
import { vanishingVariances } from "./boundary.js";

const PROBED_SDS = [0.1, 0.3, 1, 3];

/**
 * Raises each vanishing SD in turn, and climbs again wherever the likelihood is
 * higher or still rising. `probe` may be a cheaper form of that likelihood.
 */
export function withSecondMaximum<Found extends Optimum>(
  model: Model,
  optimum: Found,
  probe: Objective,
  climb: (theta: readonly number[]) => Found,
): Found {
  const { theta } = optimum.point;
  const places = optimum.converged ? vanishingVariances(model, theta) : [];
  if (places.length === 0) return optimum;
  const { value } = probe(theta, false);
  return places
    .flatMap((place) =>
      PROBED_SDS.map((sd) => probe(theta.with(place, sd), false))
        .filter((point) => point.value > value || point.gradient[place] > 0)
        .slice(-1),
    )
    .map((point) => climb(point.theta))
    .reduce((best, other) => (isHigher(other, best) ? other : best), optimum);
}

function isHigher(first: Optimum, second: Optimum): boolean {
  return first.converged && first.point.value > second.point.value + 1e-6;
}
