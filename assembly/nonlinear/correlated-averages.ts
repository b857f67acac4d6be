import { cholesky, logDiagonal, solve } from "../math/dense";
import { HALF_LOG_TWO_PI } from "../math/stirling";
import { Vector } from "../math/vector";
import { Errors } from "./errors";

/**
 * The density of the subgroups' averages under AR(1) errors (Huang 2011, eq.
 * 10). With the averaging matrix S and the errors' covariance R, they are
 * normal with mean S f and covariance C = S R S'. Each node has its own C, so
 * nodes are processed one at a time.
 */
@final
export class CorrelatedAverageErrors extends Errors {
  private readonly sizes: Vector;
  /** The residuals r of the averages, and α = C⁻¹ r. */
  private readonly residuals: Vector;
  private readonly alpha: Vector;
  private readonly covariance: Vector;
  private readonly inverse: Vector;
  /** Each row's SD divided by the size of its subgroup. */
  private readonly scaledSds: Vector;
  /** The weighted correlations of each row with the rows up to it. */
  private readonly sumsBefore: Vector;
  private subgroupCount: i32 = 0;

  constructor(largestCluster: i32, mostSubgroups: i32) {
    super(largestCluster);
    this.sizes = Vector.zeros(mostSubgroups);
    this.residuals = Vector.zeros(mostSubgroups);
    this.alpha = Vector.zeros(mostSubgroups);
    this.covariance = Vector.zeros(mostSubgroups * mostSubgroups);
    this.inverse = Vector.zeros(mostSubgroups * mostSubgroups);
    this.scaledSds = Vector.zeros(largestCluster);
    this.sumsBefore = Vector.zeros(largestCluster);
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
        row.addScaled(this.alpha[i], this.alpha, size);
      }
      this.applyChainRule(k, count);
    }
  }

  /**
   * Two rows are correlated by the product of the ρ of every step between them.
   * Its derivative in one ρ is the product before that step times the one after.
   */
  private applyChainRule(k: i32, count: i32): void {
    const before = this.sumsBefore;
    for (let row = 0; row < this.rows; row++) {
      const subgroup = this.subgroup(row);
      const weights = this.inverse.from(subgroup * this.subgroupCount);
      const scaledSd = this.scaledSds[row];
      const at = row * count + k;
      this.byMean[at] = this.alpha[subgroup] / this.sizes[subgroup];
      this.byLogSd[at] = weights[subgroup] * scaledSd * scaledSd;
      this.byCorrelation[at] = 0;
      for (let other = 0, sum = 0.0; other < row; other++) {
        const weight = weights[this.subgroup(other)] * this.scaledSds[other];
        before[other] = sum = sum * this.correlations[other] + weight;
      }
      for (let other = row - 1, after = scaledSd; other >= 0; other--) {
        this.byCorrelation[(other + 1) * count + k] += before[other] * after;
        after *= this.correlations[other + 1];
        const term =
          weights[this.subgroup(other)] * this.scaledSds[other] * after;
        this.byLogSd[at] += term;
        this.byLogSd[other * count + k] += term;
      }
    }
  }

  /** Factorises C at node k, and returns the log density there. */
  private factorise(k: i32, count: i32): f64 {
    const size = this.subgroupCount;
    const covariance = this.covariance;
    covariance.fill(0, size * size);
    this.residuals.fill(0, size);
    for (let row = 0; row < this.rows; row++) {
      const i = this.subgroup(row);
      const at = row * count + k;
      const scaledSd = this.sd[at] / this.sizes[i];
      this.scaledSds[row] = scaledSd;
      this.residuals[i] +=
        (this.responses[row] - this.mean[at]) / this.sizes[i];
      covariance[i * size + i] += scaledSd * scaledSd;
      for (let other = row - 1, scaled = scaledSd; other >= 0; other--) {
        const j = this.subgroup(other);
        scaled *= this.correlations[other + 1];
        covariance[i * size + j] += scaled * this.scaledSds[other];
        covariance[j * size + i] += scaled * this.scaledSds[other];
      }
    }
    if (!cholesky(covariance, size)) {
      this.alpha.fill(NaN, size);
      return NaN;
    }
    this.alpha.copy(this.residuals, size);
    solve(covariance, this.alpha, size);
    return (
      -0.5 * this.alpha.dot(this.residuals, size) -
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
