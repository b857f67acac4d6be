// The conditional likelihood of the coefficients that vary within clusters.
import type { Sample } from "../../../bindings/inputs.js";
import type { Objective, Point } from "../../fit/optimise/objective.js";
import { layoutOf } from "../../model/clusters.js";
import type { Model } from "../../model/model.js";
import { orthogonalise, regress } from "../../model/scaling.js";
import {
  type Matrix,
  pairIndex,
  tabulate,
  transpose,
  weightedSum,
} from "../../numeric/matrix.js";
import { addScaled, combine, dot, pick, sum } from "../../numeric/vector.js";
import type { ClusterRows, GivenTotal } from "./given-total.js";

/** The fixed columns less their values in each cluster's first row. */
export interface Within {
  readonly names: readonly string[];
  /** Orthogonal, on the rows of the layout's design; their coefficients are γ. */
  readonly columns: readonly Float64Array[];
  /** The named coefficients are `toUser` γ, and γ is `fromTheta` θ. */
  readonly toUser: Matrix;
  readonly fromTheta: Matrix;
}

export function withinDesign(model: Model): Within {
  const { fixed, predictors } = model;
  const { design, designRows } = layoutOf(model);
  const centred = (column: Float64Array): Float64Array => {
    const values = column.slice();
    for (let i = 0; i + 1 < design.starts.length; i++) {
      for (let row = design.starts[i]; row < design.starts[i + 1]; row++) {
        values[row] -= column[design.starts[i]];
      }
    }
    return values;
  };
  const { names, values } = predictors[0].design.fixed;
  const { kept, columns, transform } = orthogonalise(
    fixed.names.map((name) =>
      centred(pick(values[names.indexOf(name)], designRows)),
    ),
    1,
  );
  return {
    names: kept.map((i) => fixed.names[i]),
    columns,
    toUser: transform,
    fromTheta: transpose(
      design.fixed.columns.map(
        (x) => regress(centred(x), columns).coefficients,
      ),
    ),
  };
}

/** Whether the clusters show no more patterns of these columns than there are columns. */
export function isBalanced(model: Model, { columns }: Within): boolean {
  const { starts } = layoutOf(model).design;
  const patterns = new Set<string>();
  for (let i = 1; i < starts.length && patterns.size <= columns.length; i++) {
    const rows = columns.map((x) => x.subarray(starts[i - 1], starts[i]));
    patterns.add(String(rows));
  }
  return patterns.size <= columns.length;
}

export interface ConditionalPoint extends Point {
  /** A row for each unit; 0 where the total leaves only one pattern. */
  readonly scores: Float64Array;
}

export function conditionalLikelihood(
  model: Model,
  { columns }: Within,
  givenTotal: GivenTotal,
): (sample: Sample) => Objective<ConditionalPoint> {
  const { design, designRows } = layoutOf(model);
  const size = columns.length;
  const trials = pick(model.response.trials, designRows);
  const bounded = model.specification.family === "binomial";
  const x = new Float64Array(designRows.length * size).map(
    (_, at) => columns[at % size][Math.floor(at / size)],
  );
  const eta = new Float64Array(designRows.length);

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
      eta.set(combine(design.offsets[0], columns, gamma));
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
