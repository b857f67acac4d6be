// The true probability of every response pattern of a cluster.
import {
  patternProbabilities,
  type PatternRequest,
} from "../../../bindings/patterns.js";
import { FitError } from "../../errors.js";
import { normalDensity } from "../../numeric/normal.js";
import { dot, sum } from "../../numeric/vector.js";
import type { Effects, Source } from "../truth/effects.js";
import { NEGLIGIBLE, type Node } from "../truth/distributions.js";

type Cluster = Pick<PatternRequest, "program" | "covariates" | "rows">;
type Rule = Omit<PatternRequest, keyof Cluster>;

export interface Patterns {
  readonly probabilities: Float64Array;
  /**
   * The larger of Σ |change in probability| at the last refinement and |Σ
   * probability - 1|.
   */
  readonly error: number;
}

const FIRST_STEP = 0.6;
const REFINEMENT = 1.5;
/**
 * The error allowed in the coarser of two rules. The finer rule, which is the
 * one used, is far more accurate.
 */
const TOLERANCE = 1e-6;
const MAX_NODES = 3e6;
const MAX_CHAIN_NODES = 2000;

/** Refines the quadrature rule until the probabilities converge. */
export function integratePatterns(
  cluster: Cluster,
  effects: Effects,
): Patterns {
  let previous: Float64Array | undefined;
  for (let step = FIRST_STEP; ; step /= REFINEMENT) {
    const rule = jointRule(effects, step);
    const probabilities = patternProbabilities({ ...cluster, ...rule });
    const total = sum(probabilities);
    if (Number.isNaN(total)) {
      throw new FitError("The true predictor is not a number at some effects.");
    }
    const changes = previous?.map((p, i) => Math.abs(p - probabilities[i]));
    const error = Math.max(sum(changes ?? [1]), Math.abs(total - 1));
    if (error <= TOLERANCE) return { probabilities, error };
    previous = probabilities;
  }
}

function jointRule({ sources, loadings }: Effects, step: number): Rule {
  const rules = sources.map(({ distribution }) => distribution.rule(step));
  const chain = sources.findIndex(({ ar1 }) => ar1 !== undefined);
  if (
    rules.reduce((count, { length }) => count * length, 1) > MAX_NODES ||
    rules[chain]?.length > MAX_CHAIN_NODES
  ) {
    throw new FitError(
      "The patterns' probabilities did not settle on the finest grid. Use fewer or smaller true effects.",
    );
  }
  // The nodes of the AR(1) effect must vary fastest, and none may be dropped.
  const order = [...sources.keys()].sort(
    (a, b) => Number(a === chain) - Number(b === chain),
  );
  const values: number[][] = sources.map(() => []);
  const weights: number[] = [];
  const point = sources.map(() => 0);
  const visit = (depth: number, weight: number): void => {
    if (depth === order.length) {
      loadings.forEach((row, i) => values[i].push(dot(row, point)));
      weights.push(weight);
      return;
    }
    const source = order[depth];
    for (const node of rules[source]) {
      point[source] = node.value;
      if (source === chain || weight * node.weight > NEGLIGIBLE) {
        visit(depth + 1, weight * node.weight);
      }
    }
  };
  visit(0, 1);
  return {
    nodes: values.map((column) => Float64Array.from(column)),
    weights: Float64Array.from(weights),
    transition:
      chain < 0 ? undefined : transition(sources[chain], rules[chain], step),
  };
}

/**
 * The AR(1) transition matrix on the grid. Its rows are not normalised, so a
 * grid that is too coarse shows up as probabilities that do not sum to 1.
 */
function transition(
  { ar1 = 0 }: Source,
  grid: readonly Node[],
  step: number,
): Float64Array[] {
  const innovationSd = Math.sqrt(1 - ar1 * ar1);
  return grid.map((from) =>
    Float64Array.from(
      grid,
      (to) =>
        (step / innovationSd) *
        normalDensity((to.value - ar1 * from.value) / innovationSd),
    ),
  );
}
