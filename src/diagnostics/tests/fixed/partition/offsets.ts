// Adding a column to the fixed part is equivalent to changing the rows'
// offsets. The score and the information with respect to the offsets therefore
// give those of any added column.
import type { ClusterFit, Estimate } from "../../../../fit/estimate.js";
import { Mixing } from "../../../../fit/likelihood/mixing.js";
import { patternOf } from "../../../../fit/likelihood/pattern.js";
import { SparseLikelihood } from "../../../../fit/likelihood/sparse.js";
import {
  hermiteRule,
  type NamedRule,
} from "../../../../fit/integration/rules.js";
import type { Model } from "../../../../model/model.js";
import { hasClosedForm } from "../../../../model/support.js";
import { eigen } from "../../../../numeric/eigen.js";
import { submatrix } from "../../../../numeric/matrix.js";
import { multiplyRows, pick, range } from "../../../../numeric/vector.js";
import { sumByGroup } from "../groups.js";
import { OffsetInformation } from "./information.js";

interface OffsetScores {
  /** The derivative of the log-likelihood in each row's offset. */
  readonly scores: Float64Array;
  readonly information: OffsetInformation;
  /**
   * The information between the offsets and the variance parameters. The latter
   * are transformed so that their estimates are uncorrelated with variance 1.
   */
  readonly crossInformation: readonly Float64Array[];
}

/**
 * The nodes per dimension that accurate posterior variances need, for one, two
 * and three effects.
 */
const MIN_POINTS = [11, 9, 6];
const STEP = 1e-5;
/** A posterior variance below this share of the curvature is rounding error. */
const NO_VARIANCE = 1e-10;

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

export function offsetScores(fit: Estimate): OffsetScores {
  const { model, clusters, unitOf } = fit;
  return clusters && unitOf && !usesLaplace(model)
    ? marginalScores(fit, clusters, unitOf)
    : laplaceScores(fit);
}

/**
 * Korre and Vasdekis's y - s - p and V⁻¹, which treat the variances of the
 * random effects as known. The family's own parameters are not: thresholds and
 * the chance of a zero share much of their information with the mean.
 */
function laplaceScores(fit: Estimate): OffsetScores {
  const { model, response, theta } = fit;
  const likelihood = new SparseLikelihood(model, response);
  const scoresAt = (at: readonly number[]): Float64Array =>
    likelihood.rows(at).scores;
  const count = model.family.normal ? 0 : model.residual.names.length;
  const crossInformation =
    count > 0 ? differenceScores(fit, count, scoresAt(theta), scoresAt) : [];
  const { scores, curvatures } = likelihood.rows(theta);
  const loadings = likelihood.kernel.loadings();
  const { size, columns } = patternOf(model.random);
  const weights = curvatures.map((curvature) => -curvature);
  const firsts = range(model.random.dimension).map((i) => i * weights.length);
  const information = new OffsetInformation(
    weights,
    {
      size,
      values: firsts.map((at) => multiplyRows(weights, loadings.subarray(at))),
      columns: firsts.map((at) => columns.subarray(at, at + weights.length)),
    },
    likelihood.kernel.solver(),
  );
  return { scores, information, crossInformation };
}

/** The cross-information with the `count` parameters that follow β. */
function differenceScores(
  { model, theta, covariance }: Estimate,
  count: number,
  scores: Float64Array,
  scoresAt: (theta: readonly number[]) => Float64Array,
): Float64Array[] {
  const first = model.fixed.names.length;
  const indices = range(count).map((k) => first + k);
  const { values, vectors } = eigen(submatrix(covariance, indices));
  return vectors.map((direction, k) => {
    const moved = theta.map((x, i) => x + STEP * (direction[i - first] ?? 0));
    const scale = Math.sqrt(Math.max(values[k], 0)) / STEP;
    return scoresAt(moved).map((score, row) => (scores[row] - score) * scale);
  });
}

/** The score is E[ℓ' | y], and the information E[-ℓ'' | y] - Var[ℓ' | y]. */
function marginalScores(
  fit: Estimate,
  clusters: ClusterFit,
  unitOf: Int32Array,
): OffsetScores {
  const { model, theta } = fit;
  const rule = fineRule(clusters.rule, model.random.dimension);
  const places = sampleIndices(clusters, unitOf);
  const width = 2 + model.random.dimension;
  const column = (moments: Float64Array, at: number): Float64Array => {
    const values = new Float64Array(places.length);
    for (let row = 0; row < values.length; row++) {
      values[row] = moments[places[row] * width + at];
    }
    return values;
  };

  const moments = rowMoments(clusters, theta, rule);
  const [scores, curvatures, ...products] = range(width).map((at) =>
    column(moments, at),
  );
  const crossInformation = differenceScores(
    fit,
    theta.length - model.fixed.names.length,
    scores,
    (moved) => column(rowMoments(clusters, moved, rule), 0),
  );
  const weights = curvatures.map((curvature) => -curvature);
  const information = posteriorInformation(model, scores, weights, products);
  return { scores, information, crossInformation };
}

function fineRule(rule: NamedRule, dimension: number): NamedRule {
  const points = MIN_POINTS[dimension - 1] ?? 2;
  return rule.logWeights.length >= points ** dimension
    ? rule
    : hermiteRule(points, dimension);
}

/** Each row's index in the sample, in which identical clusters are merged. */
function sampleIndices(
  { likelihood }: ClusterFit,
  unitOf: Int32Array,
): Int32Array {
  const { rows, starts } = likelihood.layout;
  const places = new Int32Array(rows.length);
  unitOf.forEach((unit, cluster) => {
    const shift = likelihood.sample.starts[unit] - starts[cluster];
    for (let at = starts[cluster]; at < starts[cluster + 1]; at++) {
      places[rows[at]] = at + shift;
    }
  });
  return places;
}

/**
 * Each row's posterior moments, averaged over the components of the
 * random-effects distribution.
 */
function rowMoments(
  { likelihood }: ClusterFit,
  theta: readonly number[],
  rule: NamedRule,
): Float64Array {
  const { starts, responses } = likelihood.sample;
  const width = 2 + likelihood.model.random.dimension;
  const moments = new Float64Array(responses.length * width);
  const mixing = new Mixing(starts.length - 1);
  likelihood.eachComponent(theta, rule, "rows", ({ logWeight }, found) => {
    mixing.add(logWeight, found.logs);
    found.logs.forEach((log, unit) => {
      const share = Math.exp(log + logWeight - mixing.logs[unit]);
      if (!(share > 0)) return;
      for (let at = starts[unit] * width; at < starts[unit + 1] * width; at++) {
        moments[at] += share * (found.byRow[at] - moments[at]);
      }
    });
  });
  return moments;
}

/**
 * Var[ℓ' | y] is approximated by F F', the part of it that t = Z'ℓ' explains.
 * This is exact in the directions of Z, where accuracy matters because it
 * nearly cancels the weights. `products` holds E[ℓ' t | y], and is turned into
 * F by a Cholesky factorisation within each cluster.
 */
function posteriorInformation(
  { random }: Model,
  scores: Float64Array,
  weights: Float64Array,
  products: readonly Float64Array[],
): OffsetInformation {
  const { codes, levels } = random.clusters;
  const clusters = { codes, count: levels.length };
  const loadings: Float64Array[] = [];
  random.columns.forEach((z, effect) => {
    const loading = products[effect];
    for (const known of [scores, ...loadings]) {
      const totals = sumByGroup(clusters, z, known);
      for (let row = 0; row < z.length; row++) {
        loading[row] -= known[row] * totals[codes[row]];
      }
    }
    const curvatures = sumByGroup(clusters, multiplyRows(z, z), weights);
    const scales = sumByGroup(clusters, z, loading).map((variance, i) =>
      variance > NO_VARIANCE * Math.abs(curvatures[i]) ? variance ** -0.5 : 0,
    );
    loadings.push(multiplyRows(loading, pick(scales, codes)));
  });
  return new OffsetInformation(weights, {
    size: levels.length * loadings.length,
    values: loadings,
    columns: loadings.map((_, i) => codes.map((at) => at + i * levels.length)),
  });
}
