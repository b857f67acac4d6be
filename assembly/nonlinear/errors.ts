import { BLOCK } from "../math/block";
import { both, div, mul, mulAdd, square, sub } from "../math/lanes";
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
  /** Each row's correlation with the row before it. */
  readonly correlations: Vector;
  responses: Vector = ABSENT;
  subgroups: Vector = ABSENT;
  rows: i32 = 0;
  // Outputs: the derivatives in those inputs.
  readonly byMean: Vector;
  readonly byLogSd: Vector;
  readonly byCorrelation: Vector;

  constructor(largestCluster: i32) {
    const tile = largestCluster * BLOCK;
    this.mean = Vector.zeros(tile);
    this.sd = Vector.zeros(tile);
    this.logSd = Vector.zeros(tile);
    this.correlations = Vector.zeros(largestCluster);
    this.byCorrelation = Vector.zeros(tile);
    this.byMean = Vector.zeros(tile);
    this.byLogSd = Vector.zeros(tile);
  }

  /** Call after changing `correlations`. */
  useCorrelations(): void {}

  abstract evaluate(count: i32, logs: Vector): void;
  /** Call after `evaluate`. */
  abstract differentiate(count: i32): void;

  @inline protected standardised(row: i32, at: i32): v128 {
    const residual = sub(both(this.responses[row]), this.mean.pair(at));
    return div(residual, this.sd.pair(at));
  }
}

/**
 * Observed responses whose standardised residuals e are autoregressive; ρ = 0 makes
 * them independent. The innovation dⱼ = eⱼ - ρⱼ eⱼ₋₁ has the variance 1 - ρⱼ².
 */
@final
export class ObservedErrors extends Errors {
  /** 1/(1 - ρⱼ²), and the sum of its logarithms over the cluster. */
  private readonly precisions: Vector;
  private logPrecision: f64 = 0;

  constructor(largestCluster: i32) {
    super(largestCluster);
    this.precisions = Vector.zeros(largestCluster);
    this.precisions.fill(1, largestCluster);
  }

  useCorrelations(): void {
    this.logPrecision = 0;
    for (let row = 1; row < this.rows; row++) {
      const rho = this.correlations[row];
      this.precisions[row] = 1 / (1 - rho * rho);
      this.logPrecision += Math.log(this.precisions[row]);
    }
  }

  evaluate(count: i32, logs: Vector): void {
    const constant = 0.5 * this.logPrecision - this.rows * HALF_LOG_TWO_PI;
    for (let k = 0; k < count; k += 2) {
      let previous = this.standardised(0, k);
      let sum = mulAdd(both(-0.5), square(previous), both(constant));
      sum = sub(sum, this.logSd.pair(k));
      this.byLogSd.setPair(k, previous);
      for (let row = 1, at = count + k; row < this.rows; row++, at += count) {
        const e = this.standardised(row, at);
        const innovation = sub(e, mul(both(this.correlations[row]), previous));
        const factor = both(-0.5 * this.precisions[row]);
        sum = sub(mulAdd(factor, square(innovation), sum), this.logSd.pair(at));
        this.byLogSd.setPair(at, e);
        previous = e;
      }
      logs.setPair(k, sum);
    }
  }

  /** Walks backwards, reading the e that `evaluate` left in `byLogSd`. */
  differentiate(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      // What the next row's innovation adds to ∂ℓ/∂e of this row.
      let fromNext = both(0);
      for (let row = this.rows - 1; row >= 0; row--) {
        const at = row * count + k;
        const e = this.byLogSd.pair(at);
        const rho = both(this.correlations[row]);
        let weighted = e;
        if (row > 0) {
          const precision = both(this.precisions[row]);
          const previous = this.byLogSd.pair(at - count);
          weighted = mul(precision, sub(e, mul(rho, previous)));
          const byVariance = mul(rho, sub(precision, square(weighted)));
          this.byCorrelation.setPair(
            at,
            mulAdd(weighted, previous, byVariance),
          );
        }
        const descent = sub(weighted, fromNext);
        this.byMean.setPair(at, div(descent, this.sd.pair(at)));
        this.byLogSd.setPair(at, mulAdd(descent, e, both(-1)));
        fromNext = mul(rho, weighted);
      }
    }
    // The first row has no row before it.
    this.byCorrelation.fill(0, count);
  }
}
