import { BLOCK, NodeMatrix } from "../math/block";
import { Lanes } from "../math/elementary";
import { add, div, mul, mulAdd, neg, sub } from "../math/lanes";
import { LogNormalCdf } from "../math/log-normal-cdf";
import { logNormalDensity } from "../math/normal";
import { Vector } from "../math/vector";
import { Errors } from "./errors";

/**
 * The density of the largest of each subgroup's independent responses, Π Φ(zⱼ)
 * × Σ φ(zⱼ) / (σⱼ Φ(zⱼ)). To avoid underflow, the sum is taken relative to its
 * largest term.
 */
@final
export class MaximumErrors extends Errors {
  private readonly largestTerms: NodeMatrix;
  private readonly sums: NodeMatrix;
  /**
   * Each row's term of the sum: first its logarithm, and later its ratio to the
   * largest term.
   */
  private readonly terms: Vector;

  constructor(largestCluster: i32, mostSubgroups: i32) {
    super(largestCluster);
    this.largestTerms = NodeMatrix.zeros(mostSubgroups);
    this.sums = NodeMatrix.zeros(mostSubgroups);
    this.terms = Vector.zeros(largestCluster * BLOCK);
  }

  evaluate(count: i32, logs: Vector): void {
    let subgroups = 0;
    logs.fill(0, count);
    for (let row = 0; row < this.rows; row++) {
      const subgroup = this.subgroups[row] as i32;
      while (subgroups <= subgroup) {
        this.largestTerms[subgroups++].fill(-Infinity, count);
      }
      const largest = this.largestTerms[subgroup];
      for (let k = 0, at = row * count; k < count; k += 2, at += 2) {
        const z = this.standardised(row, at);
        const logCdf = LogNormalCdf.value(z);
        const term = sub(logNormalDensity(z), add(logCdf, this.logSd.pair(at)));
        logs.addPair(k, logCdf);
        this.terms.setPair(at, term);
        largest.setPair(k, f64x2.pmax(largest.pair(k), term));
      }
    }
    this.sums.clear(subgroups, count);
    for (let row = 0; row < this.rows; row++) {
      const subgroup = this.subgroups[row] as i32;
      for (let k = 0, at = row * count; k < count; k += 2, at += 2) {
        const term = Lanes.exp(
          sub(this.terms.pair(at), this.largestTerms[subgroup].pair(k)),
        );
        this.terms.setPair(at, term);
        this.sums[subgroup].addPair(k, term);
      }
    }
    for (let subgroup = 0; subgroup < subgroups; subgroup++) {
      for (let k = 0; k < count; k += 2) {
        const log = Lanes.log(this.sums[subgroup].pair(k));
        logs.addPair(k, add(log, this.largestTerms[subgroup].pair(k)));
      }
    }
  }

  differentiate(count: i32): void {
    for (let row = 0; row < this.rows; row++) {
      const sums = this.sums[this.subgroups[row] as i32];
      for (let k = 0, at = row * count; k < count; k += 2, at += 2) {
        const z = this.standardised(row, at);
        const hazard = LogNormalCdf.slope(z);
        const share = div(this.terms.pair(at), sums.pair(k));
        // -∂ℓ/∂z
        const slope = sub(mul(share, add(z, hazard)), hazard);
        this.byMean.setPair(at, div(slope, this.sd.pair(at)));
        this.byLogSd.setPair(at, mulAdd(slope, z, neg(share)));
      }
    }
  }
}
