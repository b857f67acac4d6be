// The conditional likelihood of the coefficients that vary within clusters.
import type { Sample } from "../../../../../bindings/inputs.js";
import type {
  Objective,
  Point,
} from "../../../../fit/search/optimise/objective.js";
import { layoutOf } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";
import {
  pairIndex,
  tabulate,
  weightedSum,
} from "../../../../numeric/matrix.js";
import {
  addScaled,
  combine,
  dot,
  pick,
  sum,
} from "../../../../numeric/vector.js";
import type { ClusterRows, GivenTotal } from "./given-total.js";
import type { WithinDesign } from "./within-design.js";

export interface ConditionalPoint extends Point {
  /**
   * A row for each distinct cluster, which is 0 if its total allows only one
   * pattern of responses.
   */
  readonly scores: Float64Array;
}

export function conditionalLikelihood(
  model: Model,
  { columns }: WithinDesign,
  givenTotal: GivenTotal,
): (sample: Sample) => Objective<ConditionalPoint> {
  const { design } = layoutOf(model);
  const size = columns.length;
  const trials = pick(model.response.trials, design.rows);
  const offset = pick(design.offsets[0], design.rows);
  const bounded = model.family.support.kind === "successes";
  const x = new Float64Array(design.rows.length * size).map(
    (_, at) => columns[at % size][Math.floor(at / size)],
  );
  const eta = new Float64Array(design.rows.length);

  const informativeUnits = (sample: Sample): Unit[] =>
    Array.from(sample.clusters).flatMap((cluster, index) => {
      const [start, end] = design.starts.subarray(cluster, cluster + 2);
      const y = sample.responses.subarray(
        sample.starts[index],
        sample.starts[index] + end - start,
      );
      const total = sum(y);
      const rows = {
        eta: eta.subarray(start, end),
        x: x.subarray(start * size, end * size),
        trials: trials.subarray(start, end),
      };
      if (total === 0 || (bounded && total === sum(rows.trials))) return [];
      return [{ index, rows, y, total, statistic: weightedSum(rows.x, y) }];
    });

  return (sample) => {
    const units = informativeUnits(sample);
    return (gamma) => {
      combine(offset, columns, gamma, eta);
      const scores = new Float64Array(sample.weights.length * size);
      const triangle = new Float64Array((size * (size + 1)) / 2);
      let value = 0;
      for (const { index, rows, y, total, statistic } of units) {
        const { log, mean, covariance } = givenTotal(rows, total);
        value += sample.weights[index] * (dot(y, rows.eta) - log);
        for (let i = 0; i < size; i++) {
          scores[index * size + i] = statistic[i] - mean[i];
        }
        addScaled(triangle, sample.weights[index], covariance);
      }

      return {
        theta: gamma,
        value,
        gradient: weightedSum(scores, sample.weights),
        information: tabulate(size, size, (i, j) => triangle[pairIndex(i, j)]),
        exact: true,
        scores,
      };
    };
  };
}

interface Unit {
  readonly index: number;
  readonly rows: ClusterRows;
  readonly y: Float64Array;
  readonly total: number;
  /** Σ yⱼxⱼ */
  readonly statistic: readonly number[];
}
