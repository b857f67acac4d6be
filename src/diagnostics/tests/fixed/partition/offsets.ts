// Adding a column to the fixed part is equivalent to changing the rows'
// offsets. The score and the information with respect to the offsets therefore
// give those of any added column.
import type {
  LaplaceOffsets,
  MarginalOffsets,
  OffsetProblem,
  Step,
} from "../../../../../bindings/tests/offsets.js";
import type { ClusterFit, Estimate } from "../../../../fit/estimate.js";
import {
  hermiteRule,
  type NamedRule,
} from "../../../../fit/integration/rules.js";
import { Mixing } from "../../../../fit/likelihood/mixing.js";
import { patternOf } from "../../../../fit/likelihood/pattern.js";
import type { Model } from "../../../../model/model.js";
import { hasClosedForm } from "../../../../model/kinds.js";
import { eigen } from "../../../../numeric/eigen.js";
import { submatrix } from "../../../../numeric/matrix.js";
import { range } from "../../../../numeric/vector.js";
import { jointModeOf } from "../../joint-mode.js";

/**
 * The nodes per dimension that accurate posterior variances need, for one, two
 * and three effects.
 */
const MIN_POINTS = [11, 9, 6];
const STEP = 1e-5;

/** Whether the scores are Laplace's, which are exact in a Gaussian model. */
export function usesLaplace(model: Model): boolean {
  const { random, specification } = model;
  return (
    random.distribution.kind === "normal" &&
    (hasClosedForm(model) ||
      !random.oneFactor ||
      specification.method !== "ml" ||
      specification.points === 1 ||
      random.dimension > MIN_POINTS.length)
  );
}

/**
 * The number of parameters after β whose estimation the tests allow for. With
 * Laplace's scores, Korre and Vasdekis treat the variances of the random effects
 * as known. The family's own parameters are not: thresholds and the chance of a
 * zero share much of their information with the mean.
 */
export function adjustedParameters(model: Model): number {
  const { family, residual, random } = model;
  if (!usesLaplace(model)) return residual.names.length + random.names.length;
  return family.normal ? 0 : residual.names.length;
}

export function offsetProblem(fit: Estimate): OffsetProblem {
  const { codes, levels } = fit.model.random.clusters;
  const marginal = !usesLaplace(fit.model) && fit.clusters;
  return {
    source:
      marginal && fit.unitOf
        ? marginalOffsets(fit, marginal, fit.unitOf)
        : laplaceOffsets(fit),
    clusters: { codes, count: levels.length },
    steps: varianceSteps(fit),
  };
}

/** Steps along directions in which the estimates are uncorrelated, in units of their SDs. */
function varianceSteps({ model, theta, covariance }: Estimate): Step[] {
  const first = model.fixed.names.length;
  const indices = range(adjustedParameters(model)).map((k) => first + k);
  const { values, vectors } = eigen(submatrix(covariance, indices));
  return vectors.map((direction, k) => ({
    theta: theta.map((x, i) => x + STEP * (direction[i - first] ?? 0)),
    factor: Math.sqrt(Math.max(values[k], 0)) / STEP,
  }));
}

/** Korre and Vasdekis's y - s - p and V⁻¹. */
function laplaceOffsets(fit: Estimate): LaplaceOffsets {
  const { likelihood, scores, curvatures, loadings, solve } = jointModeOf(fit);
  const { size, columns } = patternOf(fit.model.random);
  return {
    kind: "laplace",
    curvatures,
    loadings,
    columns,
    size,
    solve,
    scores: (theta) => (theta ? likelihood.rows(theta).scores : scores),
  };
}

function marginalOffsets(
  fit: Estimate,
  { likelihood, rule }: ClusterFit,
  unitOf: Int32Array,
): MarginalOffsets {
  const { random } = fit.model;
  const { layout, sample } = likelihood;
  const fine = fineRule(rule, random.dimension);
  return {
    kind: "marginal",
    effects: random.columns,
    order: layout.rows,
    starts: layout.starts,
    unitOf,
    unitStarts: sample.starts,
    moments(theta = fit.theta, mix) {
      const mixing = new Mixing(sample.weights.length);
      likelihood.eachComponent(
        theta,
        fine,
        "rows",
        ({ logWeight }, { logs, byRow }) => {
          if (random.distribution.kind === "normal") return mix(byRow);
          mixing.add(logWeight, logs);
          mix(
            byRow,
            logs.map((log, unit) =>
              Math.exp(log + logWeight - mixing.logs[unit]),
            ),
          );
        },
      );
    },
  };
}

export function fineRule(rule: NamedRule, dimension: number): NamedRule {
  const points = MIN_POINTS[dimension - 1] ?? 2;
  return rule.logWeights.length >= points ** dimension
    ? rule
    : hermiteRule(points, dimension);
}
