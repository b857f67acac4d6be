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

/** The standard normal multipliers of one draw of null paths. */
export function drawMultipliers(model: Model, random: Random): Float64Array {
  return random.normals(model.random.clusterCount * PATHS_PER_DRAW);
}
