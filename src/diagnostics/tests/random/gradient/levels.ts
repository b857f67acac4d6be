// The levels of one of several grouping factors. Their effects are standardised,
// u = Λ⁻¹b, and each level's posterior N(m, V) is normal, or is taken to be.
import { EACH_NODE } from "../../../../../bindings/ratios.js";
import {
  type LevelPosteriors,
  sumLevelRatios,
} from "../../../../../bindings/tests/level-ratios.js";
import type { Estimate } from "../../../../fit/estimate.js";
import { LinearLikelihood } from "../../../../fit/likelihood/linear.js";
import { cellPatternOf } from "../../../../fit/likelihood/pattern.js";
import { memoise } from "../../../../memoise.js";
import { cellsOf, groupingFactors } from "../../../../model/cells.js";
import type { RandomPart } from "../../../../model/random-part.js";
import { isLinear } from "../../../../model/kinds.js";
import { cholesky, pairIndex, tabulate } from "../../../../numeric/matrix.js";
import type { Random } from "../../../../numeric/random.js";
import { dot, pick, range } from "../../../../numeric/vector.js";
import { jointModeOf } from "../../joint-mode.js";
import type { WeightedClusters } from "./weighted-clusters.js";

export interface GroupingFactor {
  readonly group: string;
  readonly levels: number;
  /** The indices of its effects among the model's. */
  readonly members: readonly number[];
  /** Where each level's m and V lie in the joint mode and its covariances. */
  readonly modeIndices: Int32Array;
  readonly covarianceIndices: Int32Array;
}

const DRAWS = 2000;
/** Levels are drawn from a distribution this much wider in one dimension, as clusters are. */
const WIDENING = 0.5;

export const factorsOf = memoise((random: RandomPart): GroupingFactor[] => {
  const { dimension } = random;
  const { columns, places } = cellPatternOf(random);
  const cells = cellsOf(random).codes;
  const cellCount = columns.length / dimension;
  return groupingFactors(random).map(({ name: group, members, factor }) => {
    const { codes, levels } = factor;
    const examples = range(levels.length);
    codes.forEach((level, row) => (examples[level] = cells[row]));
    const pairs = members.flatMap((i) => members.map((j) => pairIndex(i, j)));
    return {
      group,
      levels: levels.length,
      members,
      modeIndices: Int32Array.from(
        examples.flatMap((cell) =>
          members.map((i) => columns[i * cellCount + cell]),
        ),
      ),
      covarianceIndices: Int32Array.from(
        examples.flatMap((cell) =>
          pairs.map((pair) => places[cell * pairIndex(dimension, 0) + pair]),
        ),
      ),
    };
  });
});

const posteriorOf = memoise((fit: Estimate) =>
  isLinear(fit.model)
    ? new LinearLikelihood(fit.model, fit.response).posterior(fit.theta)
    : jointModeOf(fit),
);

export function levelPosteriors(
  fit: Estimate,
  factor: GroupingFactor,
): LevelPosteriors {
  const { modes, covariances } = posteriorOf(fit);
  return {
    dimension: factor.members.length,
    means: pick(modes, factor.modeIndices),
    covariances: pick(covariances, factor.covarianceIndices),
  };
}

/** At most DRAWS of the levels, evenly spaced. */
export function observedLevels(
  posteriors: LevelPosteriors,
): Pick<WeightedClusters, "ratios"> {
  const { dimension, means } = posteriors;
  const some = evenlySpaced(
    posteriors,
    Math.min(means.length / dimension, DRAWS),
  );
  return { ratios: ratiosOf(some) };
}

/**
 * New levels with the observed V. Under the model m is N(0, I - V), and the
 * scores of the effects' mean and covariance are m and m m' + V - I. The
 * dependence between levels is ignored.
 */
export function simulatedLevels(
  observed: LevelPosteriors,
  random: Random,
): WeightedClusters {
  const drawn = evenlySpaced(observed, DRAWS);
  const { dimension, means, covariances } = drawn;
  const axes = range(dimension);
  const shrinkage = (level: number, i: number, j: number): number =>
    Number(i === j) - covariances[(level * dimension + i) * dimension + j];
  const wider = 1 + WIDENING / Math.sqrt(dimension);
  const weights = new Float64Array(DRAWS).map((_, level) => {
    const z = random.normals(dimension);
    // The ridge allows for a direction in which the effects do not vary.
    const root = cholesky(
      tabulate(
        dimension,
        dimension,
        (i, j) => shrinkage(level, i, j) + (i === j ? 1e-10 : 0),
      ),
    );
    means.set(
      axes.map((i) => (root ? wider * dot(root[i], z) : 0)),
      level * dimension,
    );
    return (
      (wider ** dimension * Math.exp(((1 - wider ** 2) * dot(z, z)) / 2)) /
      DRAWS
    );
  });
  const mean = (i: number): Float64Array =>
    weights.map((_, level) => means[level * dimension + i]);
  const product = (i: number, j: number): Float64Array =>
    mean(i).map(
      (m, level) => m * means[level * dimension + j] - shrinkage(level, i, j),
    );
  return {
    weights,
    scores: () =>
      axes.flatMap((i) => [mean(i), ...range(i + 1).map((j) => product(i, j))]),
    ratios: ratiosOf(drawn),
  };
}

function ratiosOf(posteriors: LevelPosteriors): WeightedClusters["ratios"] {
  return (nodes, shares = EACH_NODE) =>
    sumLevelRatios(posteriors, nodes, shares).columns;
}

/** A copy of `count` levels, which repeats each if there are fewer. */
function evenlySpaced(
  { dimension, means, covariances }: LevelPosteriors,
  count: number,
): LevelPosteriors {
  const levels = means.length / dimension;
  const select = (values: Float64Array, width: number): Float64Array =>
    new Float64Array(count * width).map((_, at) => {
      const level = Math.floor((Math.floor(at / width) * levels) / count);
      return values[level * width + (at % width)];
    });
  return {
    dimension,
    means: select(means, dimension),
    covariances: select(covariances, dimension ** 2),
  };
}
