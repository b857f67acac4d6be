// The distribution of a cluster's responses given their total, which does not
// depend on a random intercept. It is an exponential family with the sufficient
// statistic t = Σ yⱼxⱼ.
import { maximum } from "../../../../numeric/vector.js";

/** A cluster's rows; `x` holds `size` covariates for each row in turn. */
export interface ClusterRows {
  readonly eta: Float64Array;
  readonly x: Float64Array;
  readonly trials: Float64Array;
}

/**
 * The log normalising constant, and the mean and covariance of t. The next call
 * overwrites the arrays.
 */
interface Cumulants {
  readonly log: number;
  readonly mean: Float64Array;
  /** The lower triangle, by rows. */
  readonly covariance: Float64Array;
}

export type GivenTotal = (rows: ClusterRows, total: number) => Cumulants;

/** The means and covariances of several distributions of t, stored in one array. */
class Moments {
  private readonly width: number;
  private readonly values: Float64Array;
  private readonly meanDifference: Float64Array;

  constructor(
    private readonly size: number,
    count: number,
  ) {
    this.width = size + (size * (size + 1)) / 2;
    this.values = new Float64Array(count * this.width);
    this.meanDifference = new Float64Array(size);
  }

  clear(count: number): void {
    this.values.fill(0, 0, count * this.width);
  }

  /**
   * Replaces distribution k by its mixture with distribution k - 1 shifted by a
   * row of x, which has weight w.
   */
  mix(k: number, w: number, x: Float64Array, row: number): void {
    const { size, width, values, meanDifference } = this;
    let at = k * width;
    for (let i = 0; i < size; i++, at++) {
      meanDifference[i] = values[at - width] + x[row * size + i] - values[at];
      values[at] += w * meanDifference[i];
    }
    for (let i = 0; i < size; i++) {
      const between = (1 - w) * meanDifference[i];
      for (let j = 0; j <= i; j++, at++) {
        values[at] +=
          w * (values[at - width] - values[at] + between * meanDifference[j]);
      }
    }
  }

  /** The cumulants of the sum of `times` independent draws from distribution k. */
  cumulants(k: number, log: number, times = 1): Cumulants {
    const moments = this.values.subarray(k * this.width, (k + 1) * this.width);
    for (let i = 0; i < moments.length; i++) moments[i] *= times;
    const { size } = this;
    return {
      log,
      mean: moments.subarray(0, size),
      covariance: moments.subarray(size),
    };
  }
}

/**
 * For logistic rows. Let Bₖ be the sum of exp Σ yη over all ways to get k
 * successes. Adding a trial with odds e changes it to Bₖ + e Bₖ₋₁. Only the
 * ratios Bₖ/Bₖ₋₁ are stored, and the moments are updated as mixtures, which
 * avoids both overflow and cancellation.
 */
export function binomialGivenTotal(
  size: number,
  maxTrials: number,
): GivenTotal {
  const moments = new Moments(size, maxTrials + 1);
  const ratios = new Float64Array(maxTrials + 1);
  return ({ eta, x, trials }, total) => {
    const peak = maximum(eta);
    moments.clear(total + 1);
    ratios.fill(0, 0, total + 1);
    for (let row = 0, seen = 0; row < eta.length; row++) {
      const odds = Math.exp(eta[row] - peak);
      for (let trial = 0; trial < trials[row]; trial++) {
        for (let k = Math.min(++seen, total); k > 0; k--) {
          const sum = ratios[k] + odds;
          moments.mix(k, odds / sum, x, row);
          ratios[k] =
            k > 1 ? sum * (ratios[k - 1] / (ratios[k - 1] + odds)) : sum;
        }
      }
    }
    let log = total * peak;
    for (let k = 1; k <= total; k++) log += Math.log(ratios[k]);
    return moments.cumulants(total, log);
  };
}

/**
 * Given their total, Poisson counts are multinomial: each of `total` events
 * falls independently in one row.
 */
export function poissonGivenTotal(size: number): GivenTotal {
  const moments = new Moments(size, 2);
  return ({ eta, x }, total) => {
    const peak = maximum(eta);
    moments.clear(2);
    let sum = 0;
    for (let row = 0; row < eta.length; row++) {
      const rate = Math.exp(eta[row] - peak);
      if (rate > 0) moments.mix(1, rate / (sum += rate), x, row);
    }
    return moments.cumulants(1, total * (peak + Math.log(sum)), total);
  };
}
