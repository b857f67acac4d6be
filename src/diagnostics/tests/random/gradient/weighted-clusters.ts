// The ratios r(b) = f(y | b) / f(y | G) of individual clusters, observed or
// simulated.
import type { Rule, Sample } from "../../../../../bindings/inputs.js";
import { EACH_NODE } from "../../../../../bindings/ratios.js";
import { FitError } from "../../../../errors.js";
import type { Estimate } from "../../../../fit/estimate.js";
import { ClusterLikelihood } from "../../../../fit/likelihood/clusters.js";
import { layoutOf } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";
import { SampleBuilder } from "../../../../model/sample-builder.js";
import { simulateResponse } from "../../../../model/simulate.js";
import { hasClosedForm } from "../../../../model/kinds.js";
import { eigen } from "../../../../numeric/eigen.js";
import type { Random } from "../../../../numeric/random.js";
import { dot, pick, range, sum } from "../../../../numeric/vector.js";
import { densityWork } from "../../../engine/work.js";

/** A weighted sample of clusters. Every column has one entry for each cluster. */
export interface WeightedClusters {
  /** A sum with these weights estimates an expectation under the model. */
  readonly weights: Float64Array;
  /** A column for each direction of θ that was estimated. */
  scores(): Float64Array[];
  /** A column for each node or, with `shares`, for each run of nodes that they average. */
  ratios(nodes: readonly Float64Array[], shares?: Float64Array): Float64Array[];
}

const DRAWS = 2000;
const FEWEST_DRAWS = 400;
/** Between those numbers, the most work that the draws may take at one node. The curves of several effects have far more nodes. */
const MAX_WORK = { oneEffect: 4e6, severalEffects: 2e5 };
/** This limits the number of simulated rows when clusters are very large. */
const MAX_ROWS = 2_000_000;
/** Up to this share of the clusters is left out if their likelihood cannot be evaluated. */
const MAX_IMPOSSIBLE = 0.1;

/** One row's density at one node. Scattered nodes gain nothing from the kernel for product rules. */
export function ratioWork(model: Model): number {
  return Math.max(densityWork(model), model.random.dimension > 1 ? 10 : 0);
}

function drawCount(model: Model): number {
  const { table, random } = model;
  const size = table.rowCount / random.clusterCount;
  const most =
    random.dimension > 1 ? MAX_WORK.severalEffects : MAX_WORK.oneEffect;
  const affordable = hasClosedForm(model)
    ? DRAWS
    : most / (size * ratioWork(model));
  return Math.min(DRAWS, Math.max(FEWEST_DRAWS, affordable), MAX_ROWS / size);
}

/**
 * Simulates new clusters from the fitted model, on the observed designs. Most
 * of the variance of r comes from rare clusters with extreme effects, so this
 * uses importance sampling: effects are drawn from a wider distribution, and
 * each cluster is weighted by the ratio of the two likelihoods.
 */
export function simulatedClusters(
  fit: Estimate,
  rule: Rule,
  random: Random,
): WeightedClusters {
  const { model, theta } = fit;
  const copies = drawCount(model) / model.random.clusterCount;
  const wider = widen(model, theta);
  const responses = range(Math.ceil(copies)).map(() =>
    simulateResponse(model, wider, random),
  );
  return weightedClusters(fit, sampleOf(model, responses, random), rule, wider);
}

export function observedClusters(
  fit: Estimate,
  rule: Rule,
  random: Random,
): WeightedClusters {
  const sample = sampleOf(fit.model, [fit.response], random);
  return weightedClusters(fit, sample, rule, fit.theta);
}

function widen(
  { random, specification }: Model,
  theta: readonly number[],
): readonly number[] {
  // Under the inverse link, a wider distribution would produce negative means.
  if (specification.link === "inverse") return theta;
  const { free, direct } = random.parameterisation;
  const first = theta.length - random.names.length;
  const factor = 1 + 0.5 / Math.sqrt(random.dimension);
  return theta.map((value, i) => {
    const entry = free[i - first]?.entry;
    return entry && (direct || entry[0] === entry[1]) ? factor * value : value;
  });
}

/**
 * The clusters of each response. If there are more than `drawCount`, about that many
 * are chosen at random.
 */
function sampleOf(
  model: Model,
  responses: readonly Float64Array[],
  random: Random,
): Sample {
  const { rows, starts, designOf } = layoutOf(model);
  const share = drawCount(model) / designOf.length;
  const sample = new SampleBuilder();
  for (const response of responses) {
    const sorted = pick(response, rows);
    designOf.forEach((design, cluster) => {
      if (share < 1 && random.uniform() > share) return;
      sample.add(design, sorted.subarray(starts[cluster], starts[cluster + 1]));
    });
  }
  return sample.finish();
}

/** `source` is the θ under which the clusters were generated. */
function weightedClusters(
  fit: Estimate,
  sample: Sample,
  rule: Rule,
  source: readonly number[],
): WeightedClusters {
  const { model, theta, information, flat } = fit;
  const likelihood = new ClusterLikelihood(model, sample);
  const units = likelihood.units(theta, rule);
  const { logs, scores } = units;
  const importanceWeights = likelihood
    .logs(source, rule)
    .map((log, unit) => Math.exp(logs[unit] - log));
  const total = sum(importanceWeights);
  const possible = range(logs.length).filter((unit) =>
    Number.isFinite(
      importanceWeights[unit] +
        sum(scores.subarray(unit * theta.length, (unit + 1) * theta.length)),
    ),
  );
  if (total === 0 || possible.length < (1 - MAX_IMPOSSIBLE) * logs.length) {
    throw new FitError(
      "The likelihood of many simulated clusters cannot be evaluated.",
    );
  }
  if (possible.length < logs.length) {
    const kept = new SampleBuilder();
    for (const unit of possible) {
      kept.add(
        sample.clusters[unit],
        sample.responses.subarray(sample.starts[unit], sample.starts[unit + 1]),
      );
    }
    return weightedClusters(fit, kept.finish(), rule, source);
  }
  return {
    weights: importanceWeights.map((value) => value / total),
    // A parameter at its limit is not estimated, so its score explains nothing.
    scores: () =>
      eigen(information)
        .vectors.slice(flat.length)
        .map((direction) =>
          logs.map((_, unit) =>
            dot(direction, scores.subarray(unit * theta.length)),
          ),
        ),
    ratios: (nodes, shares = EACH_NODE) =>
      likelihood.ratios(theta, units, nodes, { shares }).columns,
  };
}
