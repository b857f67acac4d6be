// Rotnitzky and Wypij's (1994) artificial sample: every response pattern of
// every kind of cluster, weighted by its true probability.
import type { Sample } from "../../../bindings/inputs.js";
import { layoutOf } from "../../model/clusters.js";
import { distinctRuns } from "../../model/distinct.js";
import type { Model } from "../../model/model.js";
import { SampleBuilder } from "../../model/sample-builder.js";
import { range } from "../../numeric/vector.js";

/**
 * A class of clusters that have the same covariates in both the true and the
 * fitted model.
 */
export interface Kind {
  /** The index of one representative cluster, whose rows follow. */
  readonly cluster: number;
  readonly rows: Int32Array;
  readonly share: number;
}

export function kindsOfCluster(
  model: Model,
  trueCovariates: readonly Float64Array[],
): Kind[] {
  const { rows, starts, designOf } = layoutOf(model);
  const { classOf } = distinctRuns(trueCovariates, rows, starts, designOf);
  const counts: number[] = [];
  const firsts: number[] = [];
  classOf.forEach((kind, cluster) => {
    firsts[kind] ??= cluster;
    counts[kind] = (counts[kind] ?? 0) + 1;
  });
  return firsts.map((cluster, kind) => ({
    cluster,
    rows: rows.subarray(starts[cluster], starts[cluster + 1]),
    share: counts[kind] / classOf.length,
  }));
}

/**
 * The response patterns as `model` observes them, with weights that sum to
 * `size`.
 */
export function artificialSample(
  model: Model,
  kinds: readonly Kind[],
  probabilities: readonly Float64Array[],
  size: number,
): Sample {
  const { designOf } = layoutOf(model);
  const sample = new SampleBuilder();
  kinds.forEach(({ cluster, rows, share }, kind) => {
    const seen = coarsenedProbabilities(model, rows, probabilities[kind]);
    seen.forEach((probability, pattern) => {
      if (probability === 0) return;
      const responses = range(rows.length).map((row) => (pattern >> row) & 1);
      sample.add(designOf[cluster], responses, size * share * probability);
    });
  });
  return sample.finish();
}

/**
 * The pattern probabilities after the model's coarsening, if it has one. A
 * success in any row is recorded as a success in every row of its subgroup.
 */
function coarsenedProbabilities(
  { coarsening }: Model,
  rows: Int32Array,
  probabilities: Float64Array,
): Float64Array {
  if (!coarsening) return probabilities;
  const subgroups = Array.from(rows, (row) => coarsening.subgroups[row]);
  const masks = [...new Set(subgroups)].map((subgroup) =>
    range(rows.length)
      .filter((row) => subgroups[row] === subgroup)
      .reduce((mask, row) => mask | (1 << row), 0),
  );
  const seen = new Float64Array(probabilities.length);
  probabilities.forEach((probability, pattern) => {
    let image = 0;
    for (const mask of masks) if (pattern & mask) image |= mask;
    seen[image] += probability;
  });
  return seen;
}
