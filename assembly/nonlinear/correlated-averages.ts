import { cholesky, logDiagonal, solve } from "../math/dense";
import { HALF_LOG_TWO_PI } from "../math/stirling";
import { Vector } from "../math/vector";
import { Errors } from "./errors";

/**
 * The average of each subgroup under AR(1) errors (Huang 2011, eq. 10): normal,
 * with mean S f and covariance C = S R S'. Each node has its own C, so nodes go
 * one at a time.
 */
@final
export class CorrelatedAverageErrors extends Errors {
  private readonly sizes: Vector;
  /** The residuals of the averages, and α = C⁻¹ × those. */
  private readonly residuals: Vector;
  private readonly pulls: Vector;
  private readonly covariance: Vector;
  private readonly inverse: Vector;
  /** Each row's SD over the size of its subgroup. */
  private readonly shares: Vector;
  private subgroupCount: i32 = 0;

  constructor(largestCluster: i32, mostSubgroups: i32) {
    super(largestCluster);
    this.sizes = Vector.zeros(mostSubgroups);
    this.residuals = Vector.zeros(mostSubgroups);
    this.pulls = Vector.zeros(mostSubgroups);
    this.covariance = Vector.zeros(mostSubgroups * mostSubgroups);
    this.inverse = Vector.zeros(mostSubgroups * mostSubgroups);
    this.shares = Vector.zeros(largestCluster);
  }

  evaluate(count: i32, logs: Vector): void {
    this.countSubgroups();
    for (let k = 0; k < count; k++) logs[k] = this.factorise(k, count);
  }

  /** ∂ℓ/∂C = ½ (α α' - C⁻¹) */
  differentiate(count: i32): void {
    const size = this.subgroupCount;
    for (let k = 0; k < count; k++) {
      this.factorise(k, count);
      this.inverse.fill(0, size * size);
      for (let i = 0; i < size; i++) {
        const row = this.inverse.from(i * size);
        row[i] = -1;
        solve(this.covariance, row, size);
        row.addScaled(this.pulls[i], this.pulls, size);
      }
      this.chain(k, count);
    }
  }

  private chain(k: i32, count: i32): void {
    let byRho = 0.0;
    for (let row = 0; row < this.rows; row++) {
      const subgroup = this.subgroup(row);
      const weights = this.inverse.from(subgroup * this.subgroupCount);
      const share = this.shares[row];
      this.byMean[row * count + k] =
        this.pulls[subgroup] / this.sizes[subgroup];
      this.byLogSd[row * count + k] = weights[subgroup] * share * share;
      for (let lag = 1, power = 1.0; lag <= row; lag++) {
        const other = row - lag;
        const weight =
          weights[this.subgroup(other)] * share * this.shares[other];
        byRho += weight * lag * power;
        power *= this.correlation;
        this.byLogSd[row * count + k] += weight * power;
        this.byLogSd[other * count + k] += weight * power;
      }
    }
    this.byCorrelation[k] = byRho;
  }

  /** Returns the log density at node k. */
  private factorise(k: i32, count: i32): f64 {
    const size = this.subgroupCount;
    const covariance = this.covariance;
    covariance.fill(0, size * size);
    this.residuals.fill(0, size);
    for (let row = 0; row < this.rows; row++) {
      const i = this.subgroup(row);
      const at = row * count + k;
      const share = this.sd[at] / this.sizes[i];
      this.shares[row] = share;
      this.residuals[i] +=
        (this.responses[row] - this.mean[at]) / this.sizes[i];
      covariance[i * size + i] += share * share;
      for (let other = row - 1, scaled = share; other >= 0; other--) {
        const j = this.subgroup(other);
        scaled *= this.correlation;
        covariance[i * size + j] += scaled * this.shares[other];
        covariance[j * size + i] += scaled * this.shares[other];
      }
    }
    if (!cholesky(covariance, size)) {
      this.pulls.fill(NaN, size);
      return NaN;
    }
    this.pulls.copy(this.residuals, size);
    solve(covariance, this.pulls, size);
    return (
      -0.5 * this.pulls.dot(this.residuals, size) -
      logDiagonal(covariance, size) -
      size * HALF_LOG_TWO_PI
    );
  }

  private countSubgroups(): void {
    this.subgroupCount = 0;
    for (let row = 0; row < this.rows; row++) {
      const subgroup = this.subgroup(row);
      while (this.subgroupCount <= subgroup) {
        this.sizes[this.subgroupCount++] = 0;
      }
      this.sizes[subgroup] += 1;
    }
  }

  @inline private subgroup(row: i32): i32 {
    return this.subgroups[row] as i32;
  }
}
