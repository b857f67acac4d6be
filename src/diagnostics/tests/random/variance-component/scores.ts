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
import { DensityDerivatives } from "./density-derivatives.js";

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

/** A way in which the random part might be wrong. */
export interface Alternative {
  readonly directions: readonly Direction[];
  /**
   * Each cluster's score; `columns` are the indices of its directions among the
   * added columns.
   */
  score(
    derivatives: DensityDerivatives,
    columns: readonly number[],
  ): Float64Array;
}

/** Lin's (1997) score for independent effects with one small variance. */
export function addedVariance(
  directions: readonly Direction[],
  weights: readonly number[] = directions.map(() => 1),
): Alternative {
  return {
    directions,
    score(derivatives, columns) {
      const parts = columns.map((column) => derivatives.derivative(column, 2));
      return combine(new Float64Array(parts[0].length), parts, weights);
    },
  };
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
   * P(sign × Z ≥ sign × z). Scores for variances are skewed, so the longer tail
   * is approximated by a χ² distribution with the same first three moments.
   */
  tail(sign: 1 | -1): number {
    const { draws, clusters, variance } = this;
    const z = sign * this.z;

    const third = mean(draws.map((value) => value * value * value));
    const skewness = (sign * third) / variance ** 1.5 / Math.sqrt(clusters);
    if (!(skewness > 1e-3)) return normalCdf(-z);
    const df = 8 / skewness ** 2;
    return chiSquareUpper(Math.max(df + z * Math.sqrt(2 * df), 0), df);
  }
}

/** Tests the same alternatives on any fit to one design. */
export class ScoreTests {
  private readonly extended: Model;
  private readonly directions: readonly Direction[];

  constructor(
    model: Model,
    private readonly alternatives: readonly Alternative[],
  ) {
    this.directions = [...new Set(alternatives.flatMap((a) => a.directions))];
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
    const extension = { model: this.extended, theta, first, rule };
    const estimated = range(fit.theta.length).map((k) =>
      k < first ? k : k + added,
    );
    const scoresOf = (derivatives: DensityDerivatives): Float64Array[] => [
      ...estimated.map((k) => derivatives.score(k)),
      ...this.alternatives.map(({ directions, score }) =>
        score(
          derivatives,
          directions.map((each) => this.directions.indexOf(each)),
        ),
      ),
    ];

    const atObserved = new DensityDerivatives(extension, response);
    const observed = scoresOf(atObserved);
    const clusters = observed[0].length;
    const drawn = random
      ? stack(Math.ceil(clustersToDraw(model) / clusters), () => {
          const fresh = simulateResponse(model, fit.theta, random);
          return scoresOf(new DensityDerivatives(extension, fresh, atObserved));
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
