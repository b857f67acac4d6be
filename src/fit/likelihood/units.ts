import type { Rule } from "../../../bindings/inputs.js";
import {
  type Matrix,
  weightedOuterSum,
  weightedSum,
} from "../../numeric/matrix.js";
import { plus, sum } from "../../numeric/vector.js";

/**
 * Each unit's log-likelihood, without its constant, and its score in θ. A unit
 * is one response vector of the sample, and stands for all the clusters that
 * have the same design and responses.
 */
export interface Units {
  readonly logs: Float64Array;
  /** One row per unit. */
  readonly scores: Float64Array;
}

export function copyOf({ logs, scores }: Units): Units {
  return { logs: logs.slice(), scores: scores.slice() };
}

/**
 * Σ wᵢ (sᵢ - s̄)(sᵢ - s̄)', which estimates the information near the maximum if
 * the model is true. The diagonal is increased, because with few units the
 * matrix can be singular.
 */
export function scoreOuterProduct(
  { scores }: Units,
  weights: Float64Array,
): Matrix {
  const total = weightedSum(scores, weights);
  const count = sum(weights);
  return weightedOuterSum(scores, weights).map((row, i) => {
    const centred = plus(row, total, -total[i] / count);
    return centred.with(i, centred[i] + 0.1 * row[i] + 1e-3);
  });
}

/**
 * Keeps the units' results at the best point of a search. They are needed only
 * where the search ends, so every step overwrites the same copy.
 */
export class BestUnits {
  private kept?: { theta: readonly number[]; rule: Rule; units: Units };

  keep(theta: readonly number[], rule: Rule, found: Units): void {
    const reused = this.kept?.units;
    reused?.logs.set(found.logs);
    reused?.scores.set(found.scores);
    this.kept = { theta, rule, units: reused ?? copyOf(found) };
  }

  /**
   * Returns the kept results and forgets them, provided that they were kept for
   * this same `theta` array and rule.
   */
  take(theta: readonly number[], rule: Rule): Units | undefined {
    const { kept } = this;
    if (kept?.theta !== theta || kept.rule !== rule) return undefined;
    this.kept = undefined;
    return kept.units;
  }
}
