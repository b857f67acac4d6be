import {
  PathKernel,
  PATHS_PER_DRAW,
  type Process,
} from "../../../../../bindings/tests/paths.js";
import type { Estimate } from "../../../../fit/estimate.js";
import type { Model } from "../../../../model/model.js";
import type { Random } from "../../../../numeric/random.js";
import { meanSlopes, meansByPoint } from "../fitted-means.js";

/** Cumulative sums of the marginal residuals e = y - m, and their null paths. */
export function residualPaths(
  fit: Estimate,
  processes: readonly Process[],
): PathKernel {
  const { model, response, clusters, unitOf, covariance } = fit;
  if (!clusters || !unitOf) {
    throw new RangeError("Null paths need independent clusters.");
  }
  const slopes = meanSlopes(fit);
  return new PathKernel({
    processes,
    clusters: model.random.clusters.codes,
    responses: response,
    trials: model.response.trials,
    means: meansByPoint(fit, "marginal"),
    slopes,
    influence: {
      map: slopes.map(({ parameter }) => covariance[parameter]),
      scores: clusters.scores,
      unitOf,
    },
  });
}

/** The standard normal multipliers of one draw. They are drawn path by path, and stored by cluster. */
export function drawMultipliers(model: Model, random: Random): Float64Array {
  const count = model.random.clusterCount;
  const multipliers = new Float64Array(count * PATHS_PER_DRAW);
  for (let path = 0; path < PATHS_PER_DRAW; path++) {
    const drawn = random.normals(count);
    for (let i = 0; i < count; i++) {
      multipliers[i * PATHS_PER_DRAW + path] = drawn[i];
    }
  }
  return multipliers;
}
