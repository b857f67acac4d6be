import type { Rule } from "../../../bindings/inputs.js";
import { cellsOf } from "../../model/cells.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { isLinear } from "../../model/kinds.js";
import {
  apply,
  type Matrix,
  pairIndex,
  sandwich,
  tabulate,
} from "../../numeric/matrix.js";
import { range } from "../../numeric/vector.js";
import type { ClusterLikelihood } from "../likelihood/clusters.js";
import { LinearLikelihood } from "../likelihood/linear.js";
import { Mixing } from "../likelihood/mixing.js";
import { cellPatternOf } from "../likelihood/pattern.js";
import { SparseLikelihood } from "../likelihood/sparse.js";

/**
 * The posterior mean and covariance of one cluster's random effects, on the
 * internal scale.
 */
export interface Posterior {
  readonly mean: number[];
  readonly covariance: Matrix;
}

/**
 * The posterior for each unit (distinct cluster) of the sample. With Laplace's
 * approximation it is the mode and the inverse curvature there.
 */
export function unitPosteriors(
  likelihood: ClusterLikelihood,
  theta: readonly number[],
  rule: Rule,
): Posterior[] {
  const { dimension } = likelihood.model.random;
  const { clusters } = likelihood.sample;
  const width = pairIndex(dimension, dimension) + 1;
  const scales = likelihood.scales(theta);
  const unpack = (packed: Float64Array, unit: number): Matrix =>
    tabulate(
      dimension + 1,
      dimension + 1,
      (i, j) => packed[unit * width + pairIndex(i, j)],
    );

  // This accumulates the posterior mean of b b', where b is extended by a final
  // 1, as u is.
  const mixing = new Mixing(clusters.length, width);
  likelihood.eachComponent(
    theta,
    rule,
    "moments",
    ({ logWeight, factor, shift }, { logs, moments }) => {
      const last = range(dimension + 1).map((j) => Number(j === dimension));
      const map = [...factor.map((row, i) => [...row, shift[i]]), last];
      mixing.add(logWeight, logs, (unit, row) => {
        row.set(
          sandwich(map, unpack(moments, unit)).flatMap((values, i) =>
            values.slice(0, i + 1),
          ),
        );
      });
    },
  );
  return range(clusters.length).map((unit) => {
    const scale = scales?.[clusters[unit]] ?? 1;
    const moments = unpack(mixing.means, unit);
    const mean = moments[dimension].slice(0, dimension);
    return {
      mean: mean.map((value) => scale * value),
      covariance: tabulate(
        dimension,
        dimension,
        (i, j) => scale * scale * (moments[i][j] - mean[i] * mean[j]),
      ),
    };
  });
}

/**
 * Returns a function that gives, for a row, the conditional mode and covariance
 * of the effects that act on it.
 */
export function rowPosteriors({
  model,
  response,
  theta,
}: {
  model: Model;
  response: Float64Array;
  theta: readonly number[];
}): (row: number) => Posterior {
  const { random } = model;
  const { columns, places } = cellPatternOf(random);
  const { codes } = cellsOf(random);
  const factor = random.factor(splitParameters(model, theta).alpha);
  const { dimension } = random;
  const Likelihood = isLinear(model) ? LinearLikelihood : SparseLikelihood;
  const { modes, covariances } = new Likelihood(model, response).posterior(
    theta,
  );
  const cellCount = columns.length / dimension;
  return (row) => {
    const first = codes[row] * pairIndex(dimension, 0);
    const u = range(dimension).map(
      (i) => modes[columns[i * cellCount + codes[row]]],
    );
    const covariance = tabulate(
      dimension,
      dimension,
      (i, j) => covariances[places[first + pairIndex(i, j)]],
    );
    return { mean: apply(factor, u), covariance: sandwich(factor, covariance) };
  };
}
