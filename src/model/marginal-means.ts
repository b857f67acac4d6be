// Means over the distribution of the random effects.
import {
  averageMeans,
  type MeanRequest,
  type Means,
} from "../../bindings/means.js";
import { apply, type Matrix } from "../numeric/matrix.js";
import { evenRule } from "../numeric/rules.js";
import {
  addScaled,
  combine,
  constantColumn,
  maximum,
  multiplyRows,
  plus,
  range,
} from "../numeric/vector.js";
import {
  type Conditional,
  conditionalOf,
  rowParameters,
} from "./conditional.js";
import type { Component } from "./distributions/distribution.js";
import {
  distributionNodes,
  type DistributionNodes,
} from "./distributions/nodes.js";
import { tiltedRule } from "./distributions/tilt.js";
import { linearPredictors } from "./fixed-part.js";
import type { RowQuantity, Rows } from "./means.js";
import type { Model } from "./model.js";
import { splitParameters } from "./parameters.js";

type Averaged = MeanRequest & Required<Pick<MeanRequest, "average">>;

const DIFFERENCE_STEP = 1e-5;

/** What `averageMeans` does, for a quantity that only the family's descriptor knows. */
function averageQuantity(
  request: Averaged,
  conditional: Conditional,
  quantity: RowQuantity,
): Means {
  const { effects, nodes, weights } = request.average;
  const [predictor] = request.predictors;
  const parametersOf = rowParameters(conditional);
  const invert = conditional.thresholds ? Number : conditional.link.invert;
  const at = (row: number, eta: number): number =>
    quantity(parametersOf(row, invert(eta)));
  const means = new Float64Array(predictor.length);
  const slopes = new Float64Array(predictor.length);
  weights.forEach((weight, k) => {
    combine(
      predictor,
      effects.columns,
      nodes.map((values) => values[k]),
    ).forEach((eta, row) => {
      const [below, above] = [
        at(row, eta - DIFFERENCE_STEP),
        at(row, eta + DIFFERENCE_STEP),
      ];
      means[row] += (weight * (above + below)) / 2;
      slopes[row] += (weight * (above - below)) / (2 * DIFFERENCE_STEP);
    });
  });
  return { means, slopes: [slopes] };
}

/** Each row's mean over the distribution of the random effects. */
export function marginalMeans(
  model: Model,
  theta: readonly number[],
  rows: Rows,
  quantity: RowQuantity | undefined = model.family.mean,
): Means {
  const { random, mean } = model;
  const { alpha } = splitParameters(model, theta);
  const scales = random.scales(alpha, rows.table);
  const effects = rows.effects.map((z) =>
    scales ? multiplyRows(z, scales) : z,
  );
  const predictors = linearPredictors(rows.fixed, theta);
  const request = {
    program: mean.program,
    covariates: rows.covariates,
    predictors,
  };
  if (!quantity && mean.program.instructions.length === 0) {
    const [means] = predictors;
    return { means, slopes: [constantColumn(1, means.length)] };
  }
  const average = quantity
    ? (each: Averaged): Means =>
        averageQuantity(each, conditionalOf(model, theta, rows.table), quantity)
    : averageMeans;

  const blank = new Float64Array(predictors[0].length);
  const total = {
    means: blank.slice(),
    slopes: predictors.map(() => blank.slice()),
  };
  for (const component of random.components(alpha)) {
    const integral =
      model.nonlinear || component.tilt
        ? {
            average: {
              effects: { columns: effects, predictorOf: random.predictorOf },
              ...nodesFor(component),
            },
          }
        : projectOnRows(component, predictors[0], effects);
    const { means, slopes } = average({ ...request, ...integral });
    const weight = Math.exp(component.logWeight);
    addScaled(total.means, weight, means);
    slopes.forEach((slope, i) => addScaled(total.slopes[i], weight, slope));
  }
  return total;
}

const MAX_GRID_POINTS = 801;

/** With one predictor, z'b is normal in each row, whatever the dimension of b. */
function projectOnRows(
  { factor, shift }: Component,
  predictor: Float64Array,
  effects: readonly Float64Array[],
): Pick<Averaged, "predictors" | "average"> {
  const blank = new Float64Array(predictor.length);
  const variances = blank.slice();
  for (const column of range(factor.length)) {
    const loading = combine(
      blank,
      effects,
      factor.map((row) => row[column]),
    );
    for (let row = 0, n = loading.length; row < n; row++) {
      variances[row] += loading[row] ** 2;
    }
  }
  const sds = variances.map(Math.sqrt);
  // exp(z'b) has its mass around z = SD, and a link's poles limit the step.
  const widest = Math.ceil(maximum(sds));
  const reach = 6 + Math.min(widest, 8);
  const points = Math.min(
    2 * Math.ceil(reach * Math.max(1.2, 1.1 * widest)) + 1,
    MAX_GRID_POINTS,
  );
  const { nodes, logWeights } = evenRule(points, reach);
  return {
    predictors: [combine(predictor, effects, shift)],
    average: {
      effects: { columns: [sds], predictorOf: [0] },
      nodes,
      weights: logWeights.map(Math.exp),
    },
  };
}

/** Gauss-Hermite points in each of one to four dimensions. */
const PRODUCT_POINTS = [100, 30, 12, 7];
const SEQUENCE_POINTS = 4096;

function nodesFor(component: Component): DistributionNodes {
  const { factor, shift, tilt } = component;
  const points = PRODUCT_POINTS[shift.length - 1];
  if (!points) {
    return distributionNodes([{ ...component, logWeight: 0 }], SEQUENCE_POINTS);
  }
  const rule = tiltedRule(tilt, shift.length, points);
  const values: Matrix = rule.nodes.map((u) => plus(shift, apply(factor, u)));
  return {
    nodes: shift.map((_, i) => Float64Array.from(values, (b) => b[i])),
    weights: Float64Array.from(rule.weights),
  };
}
