import { Sample } from "../densities/design";
import { Indices, Vector } from "../math/vector";

/**
 * The likelihood of each cluster's responses given their total, which does not
 * depend on a random intercept. It is an exponential family with the sufficient
 * statistic t = Σ yⱼxⱼ.
 */
@final
export class ConditionalLikelihood {
  /** The mean of t, and then the lower triangle of its covariance. */
  private readonly width: i32;
  /** Those moments, for each total up to the cluster's own. */
  private readonly moments: Vector;
  private readonly ratios: Vector;
  private readonly eta: Vector;
  private readonly difference: Vector;

  constructor(
    private readonly sample: Sample,
    /** The first row of each cluster of the design, and then `rows`. */
    private readonly starts: Indices,
    private readonly rows: i32,
    private readonly offsets: Vector,
    /** `size` columns. */
    private readonly x: Vector,
    private readonly size: i32,
    /** Absent for Poisson counts. */
    private readonly trials: Vector,
    maxTrials: i32,
  ) {
    const width = size + (size * (size + 1)) / 2;
    this.width = width;
    this.moments = Vector.zeros((maxTrials + 2) * width);
    this.ratios = Vector.zeros(maxTrials + 1);
    this.eta = Vector.zeros(rows);
    this.difference = Vector.zeros(size);
  }

  /**
   * Returns the log-likelihood. Writes each unit's score, and the lower triangle
   * of the information. A unit whose total allows only one pattern is left out.
   */
  evaluate(gamma: Vector, scores: Vector, information: Vector): f64 {
    const sample = this.sample;
    const size = this.size;
    this.eta.copy(this.offsets, this.rows);
    for (let i = 0; i < size; i++) {
      this.eta.addScaled(gamma[i], this.x.from(i * this.rows), this.rows);
    }
    information.fill(0, this.width - size);
    let value = 0.0;
    for (let unit = 0; unit < sample.count; unit++) {
      const first = this.starts[sample.clusters[unit]];
      const count = this.starts[sample.clusters[unit] + 1] - first;
      const y = sample.responses.from(sample.starts[unit]);
      const total = y.sum(count);
      const bounded = this.trials.given;
      if (
        total === 0 ||
        (bounded && total === this.trials.from(first).sum(count))
      ) {
        continue;
      }
      let peak = -Infinity;
      for (let row = first; row < first + count; row++) {
        peak = max(peak, this.eta[row]);
      }
      const log = bounded
        ? this.binomial(first, count, peak, total as i32)
        : total * this.poisson(first, count, peak);
      const moments = this.moments.from(
        (bounded ? (total as i32) : 1) * this.width,
      );
      const times = bounded ? 1.0 : total;
      const weight = sample.weights[unit];
      value +=
        weight * (y.dot(this.eta.from(first), count) - total * peak - log);
      for (let i = 0; i < size; i++) {
        const statistic = y.dot(this.x.from(i * this.rows + first), count);
        scores[unit * size + i] = statistic - times * moments[i];
      }
      information.addScaled(
        weight * times,
        moments.from(size),
        this.width - size,
      );
    }
    return value;
  }

  /**
   * Let Bₖ be the sum of exp Σ y (η - peak) over all ways to get k successes.
   * Adding a trial with odds e changes it to Bₖ + e Bₖ₋₁. Only the ratios
   * Bₖ/Bₖ₋₁ are stored, and the moments are updated as mixtures, which avoids
   * both overflow and cancellation. Returns the log of B at the total.
   */
  private binomial(first: i32, count: i32, peak: f64, total: i32): f64 {
    const ratios = this.ratios;
    this.moments.fill(0, (total + 1) * this.width);
    ratios.fill(0, total + 1);
    for (let row = first, seen = 0; row < first + count; row++) {
      const odds = Math.exp(this.eta[row] - peak);
      for (let trial = 0; trial < this.trials[row]; trial++) {
        for (let k = min(++seen, total); k > 0; k--) {
          const sum = ratios[k] + odds;
          this.mix(k, odds / sum, row);
          ratios[k] =
            k > 1 ? sum * (ratios[k - 1] / (ratios[k - 1] + odds)) : sum;
        }
      }
    }
    let log = 0.0;
    for (let k = 1; k <= total; k++) log += Math.log(ratios[k]);
    return log;
  }

  /**
   * Given their total, Poisson counts are multinomial: each event falls
   * independently in one row. This describes a single event.
   */
  private poisson(first: i32, count: i32, peak: f64): f64 {
    this.moments.fill(0, 2 * this.width);
    let sum = 0.0;
    for (let row = first; row < first + count; row++) {
      const rate = Math.exp(this.eta[row] - peak);
      if (rate > 0) this.mix(1, rate / (sum += rate), row);
    }
    return Math.log(sum);
  }

  /**
   * Replaces the distribution of t at the total k by its mixture with that at
   * k - 1, shifted by a row of x, which has weight w.
   */
  private mix(k: i32, w: f64, row: i32): void {
    const size = this.size;
    const difference = this.difference;
    const own = this.moments.from(k * this.width);
    const below = this.moments.from((k - 1) * this.width);
    for (let i = 0; i < size; i++) {
      difference[i] = below[i] + this.x[i * this.rows + row] - own[i];
      own[i] += w * difference[i];
    }
    for (let i = 0, at = size; i < size; i++) {
      const between = (1 - w) * difference[i];
      for (let j = 0; j <= i; j++, at++) {
        own[at] += w * (below[at] - own[at] + between * difference[j]);
      }
    }
  }
}
