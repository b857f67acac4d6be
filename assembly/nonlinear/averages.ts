import { NodeMatrix } from "../math/block";
import { Lanes } from "../math/elementary";
import { add, both, div, mul, square, sub } from "../math/lanes";
import { HALF_LOG_TWO_PI } from "../math/stirling";
import { Vector } from "../math/vector";
import { Errors } from "./errors";

/**
 * The density of the average ȳ of each subgroup's independent responses (Huang
 * 2011, eq. 10). The subgroup's sum is normal, with residual r = Σ (ȳ - fⱼ) and
 * variance v = Σ σⱼ².
 */
@final
export class AverageErrors extends Errors {
  private readonly sizes: Vector;
  private readonly residuals: NodeMatrix;
  private readonly variances: NodeMatrix;

  constructor(largestCluster: i32, mostSubgroups: i32) {
    super(largestCluster);
    this.sizes = Vector.zeros(mostSubgroups);
    this.residuals = NodeMatrix.zeros(mostSubgroups);
    this.variances = NodeMatrix.zeros(mostSubgroups);
  }

  evaluate(count: i32, logs: Vector): void {
    const subgroups = this.sumSubgroups(count);
    logs.fill(0, count);
    for (let i = 0; i < subgroups; i++) {
      const constant = both(Math.log(this.sizes[i]) - HALF_LOG_TWO_PI);
      for (let k = 0; k < count; k += 2) {
        const variance = this.variances[i].pair(k);
        const distance = div(square(this.residuals[i].pair(k)), variance);
        const deviance = add(distance, Lanes.log(variance));
        logs.addPair(k, sub(constant, mul(both(0.5), deviance)));
      }
    }
  }

  /** ∂ℓ/∂v = ½ (r²/v² - 1/v) */
  differentiate(count: i32): void {
    for (let row = 0; row < this.rows; row++) {
      const i = this.subgroups[row] as i32;
      for (let k = 0, at = row * count; k < count; k += 2, at += 2) {
        const precision = div(both(1), this.variances[i].pair(k));
        const scaledResidual = mul(precision, this.residuals[i].pair(k));
        const excess = sub(square(scaledResidual), precision);
        this.byMean.setPair(at, scaledResidual);
        this.byLogSd.setPair(at, mul(excess, square(this.sd.pair(at))));
      }
    }
  }

  /**
   * Computes each subgroup's size, r and v, and returns the number of
   * subgroups.
   */
  private sumSubgroups(count: i32): i32 {
    let subgroups = 0;
    for (let row = 0; row < this.rows; row++) {
      const i = this.subgroups[row] as i32;
      for (; subgroups <= i; subgroups++) {
        this.sizes[subgroups] = 0;
        this.residuals[subgroups].fill(0, count);
        this.variances[subgroups].fill(0, count);
      }
      this.sizes[i] += 1;
      const average = both(this.responses[row]);
      for (let k = 0, at = row * count; k < count; k += 2, at += 2) {
        this.residuals[i].addPair(k, sub(average, this.mean.pair(at)));
        this.variances[i].addPair(k, square(this.sd.pair(at)));
      }
    }
    return subgroups;
  }
}
