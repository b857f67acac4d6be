// Scores for faults in the distribution of the rows, given the random effects.
import { Family } from "../families/family";
import { Lanes } from "../math/elementary";
import {
  both,
  div,
  mul,
  mulAdd,
  oneMinus,
  reciprocal,
  sub,
} from "../math/lanes";
import { Indices, Vector } from "../math/vector";
import { FamilyRows } from "./family-rows";
import { Posterior } from "./posterior";

/** The mean of w. Dividing a row by w plus this keeps both large and small rows from ruling a sum. */
function meanWeight(posterior: Posterior): f64 {
  const rows = posterior.rows;
  return -rows.second.sum(rows.count) / rows.count;
}

/** The score for the variance of a random effect of each row. `out` is work space. */
export function dispersionScore(posterior: Posterior, out: Vector): f64 {
  const rows = changetype<FamilyRows>(posterior.rows);
  const typical = meanWeight(posterior);
  rows.getNoiseScores(posterior.leverages, out);
  let score = 0.0;
  let variance = 0.0;
  for (let row = 0; row < rows.count; row++) {
    const w = -rows.second[row];
    const weight = (1 - posterior.leverages[row]) / (w + typical);
    score += weight * out[row];
    variance += weight * weight * w * (1 + 2 * w);
  }
  return score / Math.sqrt(variance);
}

/**
 * √n times the correlation of the rows' dispersion scores with a column, or with
 * the fitted values. Long tails do not inflate this form (Koenker, 1981).
 */
export function dispersionTrend(posterior: Posterior, given: Vector): f64 {
  const count = posterior.rows.count;
  const column = given.given ? given : posterior.rows.fitted;
  const scores = posterior.dispersionScores;
  const meanScore = scores.sum(count) / count;
  const mean = column.sum(count) / count;
  let product = 0.0;
  let squares = 0.0;
  let scoreSquares = 0.0;
  for (let row = 0; row < count; row++) {
    const centred = column[row] - mean;
    const score = scores[row] - meanScore;
    product += centred * score;
    squares += centred * centred;
    scoreSquares += score * score;
  }
  return product * Math.sqrt(count / squares / scoreSquares);
}

/**
 * The score for a correlation of each row with the row before it. The product of
 * their ℓ' has the mean -w w' times the posterior covariance of their predictors.
 * `out` is work space.
 */
export function serialScore(
  posterior: Posterior,
  previous: Indices,
  out: Vector,
): f64 {
  const rows = posterior.rows;
  const loadings = rows.loadings;
  const count = rows.count;
  const typical = both(meanWeight(posterior));
  for (let row = 0; row < count; row += 2) {
    const weight = sub(typical, rows.second.pair(row));
    out.setPair(row, reciprocal(f64x2.sqrt(weight)));
  }
  let score = 0.0;
  let variance = 0.0;
  for (let row = 0; row < count; row++) {
    const before = previous[row];
    if (before < 0) continue;
    let covariance = 0.0;
    for (let place = 0, at = 0; place < loadings.width; place++, at += count) {
      if (loadings.column(place, row) !== loadings.column(place, before)) {
        continue;
      }
      covariance +=
        posterior.covariances[at + row] * loadings.values[at + before];
    }
    const weight = out[row] * out[before];
    const w2 = rows.second[row] * rows.second[before];
    score += weight * (rows.first[row] * rows.first[before] + w2 * covariance);
    variance += weight * weight * w2;
  }
  return score / Math.sqrt(variance);
}

/** Added to a row's chance of a 0, so that one improbable 0 does not decide the score. */
const SMALL_CHANCE: f64 = 0.02;

/** The score for extra zeros, Σ (1{y = 0} - p) / p, where p is a row's chance of a 0 given the others. */
@final
export class ZeroScore {
  private readonly zeros: Vector;
  private readonly chances: Vector;

  constructor(
    private readonly posterior: Posterior,
    /** A second instance of the rows' family, which is evaluated at y = 0. */
    private readonly atZero: Family,
  ) {
    this.zeros = Vector.zeros(posterior.rows.count);
    this.chances = Vector.zeros(posterior.rows.count);
  }

  compute(): f64 {
    const rows = this.posterior.rows;
    const design = rows.design;
    this.atZero.setRows(
      this.zeros,
      design.extras,
      design.auxiliary,
      rows.count,
    );
    // This is the Gauss-Hermite rule of three nodes.
    this.chances.fill(0, rows.count);
    this.addChances(0, 2 / 3.0);
    this.addChances(Math.sqrt(3), 1 / 6.0);
    this.addChances(-Math.sqrt(3), 1 / 6.0);
    let score = 0.0;
    let variance = 0.0;
    for (let row = 0; row < rows.count; row++) {
      const chance = this.chances[row];
      const weight = 1 / (chance + SMALL_CHANCE);
      score += weight * ((rows.responses[row] === 0 ? 1 : 0) - chance);
      variance += weight * weight * chance * (1 - chance);
    }
    // Where no 0 is to be expected, the variance of about one is added.
    return score / Math.sqrt(variance + 1 / (SMALL_CHANCE * SMALL_CHANCE));
  }

  /** Without its own row, a predictor has the variance v/(1 - h), and lies that times ℓ' lower. */
  private addChances(node: f64, weight: f64): void {
    const posterior = this.posterior;
    const rows = posterior.rows;
    const atZero = this.atZero;
    for (let row = 0; row < rows.count; row += 2) {
      const rest = oneMinus(posterior.leverages.pair(row));
      const variance = f64x2.abs(div(posterior.variances.pair(row), rest));
      const shift = mul(variance, rows.first.pair(row));
      const mean = sub(rows.fitted.pair(row), shift);
      atZero.eta.setPair(row, mulAdd(both(node), f64x2.sqrt(variance), mean));
    }
    atZero.values(rows.count);
    for (let row = 0; row < rows.count; row += 2) {
      const chance = Lanes.exp(atZero.value.pair(row));
      this.chances.addPair(row, mul(both(weight), chance));
    }
  }
}
