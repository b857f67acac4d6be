import { BLOCK, NodeMatrix } from "../math/block";
import { Lanes } from "../math/elementary";
import { add, div, mul, mulAdd, neg, sub } from "../math/lanes";
import {
  logNormalCdf,
  logNormalDensity,
  millsRatio,
  reversedHazard,
} from "../math/normal";
import { Vector } from "../math/vector";
import { Errors } from "./errors";

/**
 * The largest of each subgroup's independent responses. Its density is
 * Π Φ(zⱼ) × Σ φ(zⱼ) / (σⱼ Φ(zⱼ)); the sum is taken relative to its peak.
 */
@final
export class MaximumErrors extends Errors {
  private readonly peaks: NodeMatrix;
  private readonly sums: NodeMatrix;
  /** Each row's term of the sum: its log, and then relative to the peak. */
  private readonly terms: Vector;

  constructor(largestCluster: i32, mostSubgroups: i32) {
    super(largestCluster);
    this.peaks = NodeMatrix.zeros(mostSubgroups);
    this.sums = NodeMatrix.zeros(mostSubgroups);
    this.terms = Vector.zeros(largestCluster * BLOCK);
  }

  evaluate(count: i32, logs: Vector): void {
    let subgroups = 0;
    logs.fill(0, count);
    for (let row = 0; row < this.rows; row++) {
      const subgroup = this.subgroups[row] as i32;
      while (subgroups <= subgroup) {
        this.peaks[subgroups++].fill(-Infinity, count);
      }
      const peak = this.peaks[subgroup];
      for (let k = 0, at = row * count; k < count; k += 2, at += 2) {
        const z = this.standardised(row, at);
        const logCdf = logNormalCdf(z, millsRatio(z));
        const term = sub(logNormalDensity(z), add(logCdf, this.logSd.pair(at)));
        logs.addPair(k, logCdf);
        this.terms.setPair(at, term);
        peak.setPair(k, f64x2.pmax(peak.pair(k), term));
      }
    }
    this.sums.clear(subgroups, count);
    for (let row = 0; row < this.rows; row++) {
      const subgroup = this.subgroups[row] as i32;
      for (let k = 0, at = row * count; k < count; k += 2, at += 2) {
        const term = Lanes.exp(
          sub(this.terms.pair(at), this.peaks[subgroup].pair(k)),
        );
        this.terms.setPair(at, term);
        this.sums[subgroup].addPair(k, term);
      }
    }
    for (let subgroup = 0; subgroup < subgroups; subgroup++) {
      for (let k = 0; k < count; k += 2) {
        const log = Lanes.log(this.sums[subgroup].pair(k));
        logs.addPair(k, add(log, this.peaks[subgroup].pair(k)));
      }
    }
  }

  differentiate(count: i32): void {
    for (let row = 0; row < this.rows; row++) {
      const sums = this.sums[this.subgroups[row] as i32];
      for (let k = 0, at = row * count; k < count; k += 2, at += 2) {
        const z = this.standardised(row, at);
        const hazard = reversedHazard(z, millsRatio(z));
        const share = div(this.terms.pair(at), sums.pair(k));
        // -∂ℓ/∂z
        const slope = sub(mul(share, add(z, hazard)), hazard);
        this.byMean.setPair(at, div(slope, this.sd.pair(at)));
        this.byLogSd.setPair(at, mulAdd(slope, z, neg(share)));
      }
    }
  }
}
