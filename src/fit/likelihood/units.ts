import type { Rule } from "../../../bindings/inputs.js";
import {
  type Matrix,
  weightedOuterSum,
  weightedSum,
} from "../../numeric/matrix.js";
import { plus, sum } from "../../numeric/vector.js";

/** Each unit's log-likelihood, less its constant, and its score in θ. */
export interface Units {
  readonly logs: Float64Array;
  /** A row for each unit. */
  readonly scores: Float64Array;
}

export function copyOf({ logs, scores }: Units): Units {
  return { logs: logs.slice(), scores: scores.slice() };
}

/**
 * Σ wᵢ (sᵢ - s̄)(sᵢ - s̄)', which estimates the information near the maximum of a
 * true model. The diagonal is raised, since a few units can leave it singular.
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

/** A search needs units only where it ends, so all its steps share one copy. */
export class BestUnits {
  private kept?: { theta: readonly number[]; rule: Rule; units: Units };

  keep(theta: readonly number[], rule: Rule, found: Units): void {
    const reused = this.kept?.units;
    reused?.logs.set(found.logs);
    reused?.scores.set(found.scores);
    this.kept = { theta, rule, units: reused ?? copyOf(found) };
  }

  /** Hands them over for good, if they were kept for this very array. */
  take(theta: readonly number[], rule: Rule): Units | undefined {
    const { kept } = this;
    if (kept?.theta !== theta || kept.rule !== rule) return undefined;
    this.kept = undefined;
    return kept.units;
  }
}
