// Score tests whose information is estimated from clusters simulated under the
// fit.
import type { Rule } from "../../../../../bindings/inputs.js";
import type { Estimate } from "../../../../fit/estimate.js";
import type { Model } from "../../../../model/model.js";
import { simulateResponse } from "../../../../model/simulate.js";
import { extendModel } from "../../../../model/variants.js";
import { normalCdf } from "../../../../numeric/normal.js";
import type { Random } from "../../../../numeric/random.js";
import { chiSquareUpper } from "../../../../numeric/tails.js";
import {
  combine,
  dot,
  mean,
  range,
  sum,
  zeros,
} from "../../../../numeric/vector.js";
import type { Direction } from "./covariates.js";
import {
  type DensityDerivatives,
  densityDerivatives,
} from "./density-derivatives.js";

/**
 * A score is redundant if regression on the others leaves less than this share
 * of its variance.
 */
const REDUNDANT = 1e-4;
/**
 * When an SD is estimated as 0, its score is rounding error, with a variance
 * far below this.
 */
const VANISHING = 1e-20;
/**
 * The number of clusters simulated for the information, which is lower if they
 * are very large.
 */
const DRAWS = { usual: 4000, fewest: 200 };
const MAX_ROWS = 2_000_000;

export function clustersToDraw({ random, table }: Model): number {
  const size = table.rowCount / random.clusterCount;
  return Math.max(DRAWS.fewest, Math.min(DRAWS.usual, MAX_ROWS / size));
}

/**
 * The sum of a score over the observed clusters, and a sample from its null
 * distribution.
 */
export class Score {
  constructor(
    private readonly total: number,
    private readonly clusters: number,
    private readonly draws: Float64Array,
    private readonly rawSquares = dot(draws, draws),
  ) {}

  /** The residual of this score after regression on another. */
  without(other: Score): Score {
    if (other.redundant) return this;
    const slope = dot(this.draws, other.draws) / dot(other.draws, other.draws);
    return new Score(
      this.total - slope * other.total,
      this.clusters,
      combine(this.draws, [other.draws], [-slope]),
      this.rawSquares,
    );
  }

  private get redundant(): boolean {
    const { draws, rawSquares } = this;
    const floor = Math.max(REDUNDANT * rawSquares, VANISHING * draws.length);
    return !(dot(draws, draws) > floor);
  }

  /**
   * The standardised score, or NaN if the model's parameters already cover the
   * alternative.
   */
  get z(): number {
    if (this.redundant) return NaN;
    return this.total / Math.sqrt(this.clusters * this.variance);
  }

  private get variance(): number {
    return dot(this.draws, this.draws) / this.draws.length;
  }

  /**
   * P(Z ≥ z). Scores for variances are skewed, so the longer tail is approximated
   * by a χ² distribution with the same first three moments.
   */
  get p(): number {
    const { draws, clusters, variance, z } = this;
    const third = mean(draws.map((value) => value * value * value));
    const skewness = third / variance ** 1.5 / Math.sqrt(clusters);
    if (!(skewness > 1e-3)) return normalCdf(-z);
    const df = 8 / skewness ** 2;
    return chiSquareUpper(Math.max(df + z * Math.sqrt(2 * df), 0), df);
  }
}

/**
 * Lin's (1997) scores on any fit to one design. Each alternative adds independent
 * effects along its directions, with one small variance.
 */
export class ScoreTests {
  private readonly extended: Model;
  readonly directions: readonly Direction[];

  constructor(
    model: Model,
    private readonly alternatives: readonly (readonly Direction[])[],
  ) {
    this.directions = alternatives.flat();
    this.extended = this.directions.reduce(
      (wider, { values, predictor }) => extendModel(wider, [values], predictor),
      model,
    );
  }

  /**
   * The scores, adjusted for every estimated parameter. Without `random`, the
   * observed clusters replace the simulated ones. That is much cheaper and
   * ranks data sets equally well, but its tail probabilities are unreliable.
   */
  run(fit: Estimate, rule: Rule, random?: Random): Score[] {
    const { model, response } = fit;
    const first = model.fixed.names.length;
    const added = this.directions.length;
    const theta = fit.theta.toSpliced(first, 0, ...zeros(added));
    const extension = { model: this.extended, theta, first, added, rule };
    const scoresOf = ({
      scores,
      curvatures,
    }: DensityDerivatives): Float64Array[] => [
      ...scores,
      ...this.alternatives.map((directions) =>
        directions
          .map((each) => curvatures[this.directions.indexOf(each)])
          .reduce((total, part) => combine(total, [part], [1])),
      ),
    ];

    const atObserved = densityDerivatives(extension, response);
    const observed = scoresOf(atObserved);
    const clusters = observed[0].length;
    const drawn = random
      ? stack(Math.ceil(clustersToDraw(model) / clusters), () => {
          const fresh = simulateResponse(model, fit.theta, random);
          return scoresOf(
            densityDerivatives(extension, fresh, atObserved.units),
          );
        })
      : observed;

    let scores = observed.map(
      (values, k) => new Score(sum(values), clusters, drawn[k]),
    );
    while (scores.length > this.alternatives.length) {
      const [nuisance, ...rest] = scores;
      scores = rest.map((score) => score.without(nuisance));
    }
    return scores;
  }
}

/** Calls `draw` several times and concatenates the corresponding columns. */
function stack(rounds: number, draw: () => Float64Array[]): Float64Array[] {
  const draws = range(rounds).map(draw);
  return draws[0].map(({ length }, k) => {
    const column = new Float64Array(rounds * length);
    draws.forEach((columns, round) => column.set(columns[k], round * length));
    return column;
  });
}
