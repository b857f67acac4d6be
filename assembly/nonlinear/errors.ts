import { BLOCK } from "../math/block";
import { add, both, div, mul, mulAdd, square, sub } from "../math/lanes";
import { HALF_LOG_TWO_PI } from "../math/stirling";
import { ABSENT, Vector } from "../math/vector";

/**
 * The log density of a cluster's responses, given the mean and SD of each
 * normal observation. A tile holds `count` nodes for each row in turn.
 */
export abstract class Errors {
  // Inputs.
  readonly mean: Vector;
  readonly sd: Vector;
  readonly logSd: Vector;
  correlation: f64 = 0;
  responses: Vector = ABSENT;
  subgroups: Vector = ABSENT;
  rows: i32 = 0;
  // Outputs: the derivatives in those inputs.
  readonly byMean: Vector;
  readonly byLogSd: Vector;
  readonly byCorrelation: Vector = Vector.zeros(BLOCK);

  constructor(largestCluster: i32) {
    const tile = largestCluster * BLOCK;
    this.mean = Vector.zeros(tile);
    this.sd = Vector.zeros(tile);
    this.logSd = Vector.zeros(tile);
    this.byMean = Vector.zeros(tile);
    this.byLogSd = Vector.zeros(tile);
  }

  abstract evaluate(count: i32, logs: Vector): void;
  /** Call after `evaluate`. */
  abstract differentiate(count: i32): void;

  @inline protected standardised(row: i32, at: i32): v128 {
    const residual = sub(both(this.responses[row]), this.mean.pair(at));
    return div(residual, this.sd.pair(at));
  }
}

/**
 * Observed responses whose standardised residuals e are AR(1); ρ = 0 makes
 * them independent. The innovations dⱼ = eⱼ - ρ eⱼ₋₁ have variance 1 - ρ².
 */
@final
export class ObservedErrors extends Errors {
  evaluate(count: i32, logs: Vector): void {
    const rho = this.correlation;
    const variance = 1 - rho * rho;
    const constant =
      -this.rows * HALF_LOG_TWO_PI - 0.5 * (this.rows - 1) * Math.log(variance);
    const factor = both(-0.5 / variance);
    for (let k = 0; k < count; k += 2) {
      let previous = this.standardised(0, k);
      let sum = mulAdd(both(-0.5), square(previous), both(constant));
      sum = sub(sum, this.logSd.pair(k));
      this.byLogSd.setPair(k, previous);
      for (let row = 1, at = count + k; row < this.rows; row++, at += count) {
        const e = this.standardised(row, at);
        const innovation = sub(e, mul(both(rho), previous));
        sum = sub(mulAdd(factor, square(innovation), sum), this.logSd.pair(at));
        this.byLogSd.setPair(at, e);
        previous = e;
      }
      logs.setPair(k, sum);
    }
  }

  /** Walks backwards, reading the e that `evaluate` left in `byLogSd`. */
  differentiate(count: i32): void {
    const rho = both(this.correlation);
    const precision = both(1 / (1 - this.correlation * this.correlation));
    for (let k = 0; k < count; k += 2) {
      let later = both(0);
      let byRho = both(0);
      for (let at = (this.rows - 1) * count + k; at >= 0; at -= count) {
        const e = this.byLogSd.pair(at);
        let pull = e;
        if (at >= count) {
          const previous = this.byLogSd.pair(at - count);
          pull = mul(precision, sub(e, mul(rho, previous)));
          const excess = mul(rho, sub(precision, square(pull)));
          byRho = add(byRho, mulAdd(pull, previous, excess));
        }
        // -∂ℓ/∂e
        const slope = sub(pull, mul(rho, later));
        this.byMean.setPair(at, div(slope, this.sd.pair(at)));
        this.byLogSd.setPair(at, mulAdd(slope, e, both(-1)));
        later = pull;
      }
      this.byCorrelation.setPair(k, byRho);
    }
  }
}
