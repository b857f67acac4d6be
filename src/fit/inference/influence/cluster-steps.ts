// Steps for independent clusters, whose scores are known under any model.
import {
  apply,
  type Matrix,
  multiply,
  submatrix,
  tabulate,
  transpose,
  weightedSum,
} from "../../../numeric/matrix.js";
import { dot, plus, range } from "../../../numeric/vector.js";
import type { ClusterFit, Estimate } from "../../estimate.js";
import { varianceCovariance, varianceSlopes } from "../sampling.js";
import { type Step, stepWithout } from "./step.js";

/**
 * The units' own information is left out if it would take more numbers than this.
 * There are then so many units that each has little of it.
 */
const MAX_INFORMATION_ENTRIES = 2e7;

const DIFFERENCE_STEP = 1e-6;

/**
 * One step for each unit of `clusters`. A unit's own information on the variance
 * parameters is too erratic to subtract, so they take the step -H⁻¹ sᵢ, and β takes
 * its Newton step given theirs.
 */
export function unitSteps(fit: Estimate, clusters: ClusterFit): Step[] {
  const { theta, information, covariance, model } = fit;
  const { likelihood, rule, scores, logs } = clusters;
  const size = theta.length;
  const fixed = range(model.fixed.names.length);
  const plainStep = (unit: number): number[] =>
    apply(covariance, scores.subarray(unit * size, (unit + 1) * size)).map(
      (value) => -value,
    );
  if (scores.length * fixed.length > MAX_INFORMATION_ENTRIES) {
    return range(logs.length).map((unit) => ({
      change: plainStep(unit).slice(0, fixed.length),
      flat: [],
    }));
  }

  // Row j of every unit's information, by differences of its score in βⱼ.
  const own = fixed.map((j) => {
    const moved = theta.with(j, theta[j] + DIFFERENCE_STEP);
    const after = likelihood.units(moved, rule).scores;
    return after.map((score, at) => (scores[at] - score) / DIFFERENCE_STEP);
  });
  const onFixed = submatrix(information, fixed);
  return range(logs.length).map((unit) => {
    const first = unit * size;
    const others = plainStep(unit).fill(0, 0, fixed.length);
    const score = fixed.map(
      (j) =>
        scores[first + j] +
        dot(others, information[j]) -
        dot(others, own[j].subarray(first)),
    );
    return stepWithout(
      onFixed,
      tabulate(fixed.length, fixed.length, (i, j) => own[i][first + j]),
      score,
    );
  });
}

/**
 * In a linear model, each unit's further change in β from the step -H⁻¹ sᵢ of the
 * variance parameters. Their scores are centred, since REML's do not sum to 0.
 */
export function changesThroughVariances(
  fit: Estimate,
  { scores, likelihood }: ClusterFit,
): Matrix {
  const size = fit.theta.length;
  const count = fit.model.fixed.names.length;
  const centre = weightedSum(scores, likelihood.sample.weights)
    .slice(count)
    .map((total) => total / likelihood.clusterCount);
  const slopes = transpose(varianceSlopes(fit).map(({ beta }) => beta));
  const byScore = multiply(slopes, varianceCovariance(fit));
  return range(scores.length / size).map((unit) => {
    const own = scores.subarray(unit * size + count, (unit + 1) * size);
    const reversed = plus(centre, own, -1);
    return range(count).map((j) => dot(byScore[j] ?? [], reversed));
  });
}
