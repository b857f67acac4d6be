// Single clusters' ratios r(b) = f(y | b) / f(y | G), observed or simulated.
import type { Rule, Sample } from "../../../../../bindings/inputs.js";
import { FitError } from "../../../../errors.js";
import type { Estimate } from "../../../../fit/estimate.js";
import { ClusterLikelihood } from "../../../../fit/likelihood/clusters.js";
import { layoutOf } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";
import { SampleBuilder } from "../../../../model/sample-builder.js";
import { simulateResponse } from "../../../../model/simulate.js";
import type { Random } from "../../../../numeric/random.js";
import { pick, range, sum } from "../../../../numeric/vector.js";

/** Weighted clusters. Every column runs over them. */
export interface WeightedClusters {
  /** Their mean under the model is a sum with these weights. */
  readonly weights: Float64Array;
  /** A column for each parameter. */
  scores(): Float64Array[];
  /** A column for each node. */
  ratios(nodes: readonly Float64Array[]): Float64Array[];
}

const DRAWS = 2000;
/** Bounds the work where clusters are huge. */
const MAX_ROWS = 2_000_000;

/**
 * New clusters from the fitted model, on the observed designs. Most of the
 * variance of r comes from rare clusters far out, so these are drawn from a
 * wider law, and weighted back by the ratio of the two likelihoods.
 */
export function simulatedClusters(
  { model, theta }: Estimate,
  rule: Rule,
  random: Random,
): WeightedClusters {
  const copies = Math.min(
    DRAWS / layoutOf(model).designOf.length,
    MAX_ROWS / model.table.rowCount,
  );
  const wider = widen(model, theta);
  const responses = range(Math.ceil(copies)).map(() =>
    simulateResponse(model, wider, random),
  );
  const sample = sampleOf(model, responses, random);
  return weightedClusters(
    new ClusterLikelihood(model, sample),
    theta,
    rule,
    wider,
  );
}

export function observedClusters(
  { model, theta, response }: Estimate,
  rule: Rule,
  random: Random,
): WeightedClusters {
  const sample = sampleOf(model, [response], random);
  return weightedClusters(
    new ClusterLikelihood(model, sample),
    theta,
    rule,
    theta,
  );
}

function widen(
  { random, specification }: Model,
  theta: readonly number[],
): readonly number[] {
  // A wider law would reach negative means.
  if (specification.link === "inverse") return theta;
  const { free, direct } = random.parameterisation;
  const first = theta.length - random.names.length;
  const factor = 1 + 0.5 / Math.sqrt(random.dimension);
  return theta.map((value, i) => {
    const entry = free[i - first]?.entry;
    return entry && (direct || entry[0] === entry[1]) ? factor * value : value;
  });
}

/** Each response's clusters; of very many, a random few thousand. */
function sampleOf(
  model: Model,
  responses: readonly Float64Array[],
  random: Random,
): Sample {
  const { rows, starts, designOf } = layoutOf(model);
  const share = DRAWS / designOf.length;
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

/** `source` is the θ that the clusters came from. */
function weightedClusters(
  likelihood: ClusterLikelihood,
  theta: readonly number[],
  rule: Rule,
  source: readonly number[],
): WeightedClusters {
  const units = likelihood.units(theta, rule);
  const { logs, scores } = units;
  const importanceWeights = likelihood
    .logs(source, rule)
    .map((log, unit) => Math.exp(logs[unit] - log));
  const total = sum(importanceWeights);
  if (!(total > 0 && Number.isFinite(total + sum(scores)))) {
    throw new FitError(
      "The likelihood of some simulated clusters cannot be evaluated.",
    );
  }
  return {
    weights: importanceWeights.map((value) => value / total),
    scores: () =>
      theta.map((_, i) =>
        logs.map((_, unit) => scores[unit * theta.length + i]),
      ),
    ratios(nodes) {
      const { byUnit } = likelihood.ratios(theta, units, nodes, {
        byUnit: true,
      });
      return Array.from(nodes[0], (_, k) => {
        const column = new Float64Array(logs.length);
        for (let unit = 0; unit < column.length; unit++) {
          column[unit] = byUnit[unit][k];
        }
        return column;
      });
    },
  };
}
