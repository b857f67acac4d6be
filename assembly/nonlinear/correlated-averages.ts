import { Lanes } from "../math/elementary";
import {
  add,
  both,
  mul,
  mulAdd,
  neg,
  reciprocal,
  square,
  sub,
} from "../math/lanes";
import { HALF_LOG_TWO_PI } from "../math/stirling";
import { Vector } from "../math/vector";
import { Errors } from "./errors";

/**
 * The density of the subgroups' averages under AR(1) errors (Huang 2011, eq.
 * 10). With the averaging matrix S and the errors' covariance R, they are
 * normal with mean S f and covariance C = S R S'.
 *
 * Each node has its own C. Two nodes are taken at a time, so every element of the
 * vectors and matrices below is a pair. Two rows are correlated by the product of
 * the ρ of every step between them, so sums over other rows are recursions.
 */
@final
export class CorrelatedAverageErrors extends Errors {
  /** 1 over each subgroup's size. This one holds single numbers. */
  private readonly shares: Vector;
  /** The residuals r of the averages, and α = C⁻¹ r. */
  private readonly residuals: Vector;
  private readonly alpha: Vector;
  /** C, and then -C⁻¹. */
  private readonly matrix: Vector;
  /**
   * Let sⱼ be a row's SD times its share. Row j + 1 of `earlier` holds each
   * subgroup's Σ sₖ corr(k, j) over the rows k ≤ j.
   */
  private readonly earlier: Vector;
  /** Σ sₖ corr(j, k) over the rows k ≥ j, each times its subgroup's row of αα' - C⁻¹. */
  private readonly later: Vector;
  /** Twice the number of subgroups, which is the length of a row. */
  private width: i32 = 0;

  constructor(largestCluster: i32, mostSubgroups: i32) {
    super(largestCluster);
    const width = 2 * mostSubgroups;
    this.shares = Vector.zeros(mostSubgroups);
    this.residuals = Vector.zeros(width);
    this.alpha = Vector.zeros(width);
    this.matrix = Vector.zeros(mostSubgroups * width);
    this.earlier = Vector.zeros((largestCluster + 1) * width);
    this.later = Vector.zeros(width);
  }

  evaluate(count: i32, logs: Vector): void {
    this.countSubgroups();
    for (let k = 0; k < count; k += 2) logs.setPair(k, this.solve(k, count));
  }

  /** ∂ℓ/∂C = ½ (α α' - C⁻¹) */
  differentiate(count: i32): void {
    const width = this.width;
    for (let k = 0; k < count; k += 2) {
      this.solve(k, count);
      for (let i = 0; i < width; i += 2) {
        addMultiple(this.row(i), this.alpha.pair(i), this.alpha, width);
      }
      this.applyChainRule(k, count);
    }
  }

  private applyChainRule(k: i32, count: i32): void {
    const width = this.width;
    const later = this.later;
    later.fill(0, width);
    for (let row = this.rows - 1; row >= 0; row--) {
      const at = row * count + k;
      const i = this.place(row);
      const share = both(this.shares[i >> 1]);
      const scaledSd = mul(share, this.sd.pair(at));
      const rho = this.correlations[row];
      const earlier = this.earlier.from(row * width);
      addMultiple(later, scaledSd, this.row(i), width);
      const products = mulAdd(
        both(rho),
        dot(this.row(i), earlier, width),
        later.pair(i),
      );
      this.byMean.setPair(at, mul(share, this.alpha.pair(i)));
      this.byLogSd.setPair(at, mul(scaledSd, products));
      this.byCorrelation.setPair(at, dot(earlier, later, width));
      later.setScaled(rho, later, width);
    }
  }

  /** Finds -C⁻¹ and α at the nodes k and k + 1, and returns the log density there. */
  private solve(k: i32, count: i32): v128 {
    const width = this.width;
    this.assemble(k, count);
    const logDeterminant = this.invert();
    for (let i = 0; i < width; i += 2) {
      this.alpha.setPair(i, neg(dot(this.row(i), this.residuals, width)));
    }
    const deviance = add(
      dot(this.alpha, this.residuals, width),
      logDeterminant,
    );
    return mulAdd(both(-0.5), deviance, both(-0.5 * width * HALF_LOG_TWO_PI));
  }

  /** C is A + A', where A has each pair of rows once, and each row with itself half. */
  private assemble(k: i32, count: i32): void {
    const width = this.width;
    this.matrix.fill(0, (width * width) >> 1);
    this.residuals.fill(0, width);
    for (let row = 0, at = k; row < this.rows; row++, at += count) {
      const i = this.place(row);
      const share = both(this.shares[i >> 1]);
      const scaledSd = mul(share, this.sd.pair(at));
      const residual = sub(both(this.responses[row]), this.mean.pair(at));
      this.residuals.addPair(i, mul(share, residual));
      const sums = this.earlier.from((row + 1) * width);
      sums.setScaled(this.correlations[row], sums.from(-width), width);
      addMultiple(this.row(i), scaledSd, sums, width);
      this.row(i).addPair(i, mul(both(0.5), square(scaledSd)));
      sums.addPair(i, scaledSd);
    }
    for (let i = 0; i < width; i += 2) {
      for (let j = 0; j <= i; j += 2) {
        const entry = add(this.row(i).pair(j), this.row(j).pair(i));
        this.row(i).setPair(j, entry);
        this.row(j).setPair(i, entry);
      }
    }
  }

  /** Sweeps C into -C⁻¹, and returns log det C, which is NaN unless C is positive definite. */
  private invert(): v128 {
    const width = this.width;
    let logDeterminant = both(0);
    for (let k = 0; k < width; k += 2) {
      const pivot = this.row(k);
      const inverse = reciprocal(pivot.pair(k));
      logDeterminant = add(logDeterminant, Lanes.log(pivot.pair(k)));
      for (let i = 0; i < width; i += 2) {
        if (i === k) continue;
        const factor = mul(this.row(i).pair(k), inverse);
        addMultiple(this.row(i), neg(factor), pivot, width);
        this.row(i).setPair(k, factor);
      }
      for (let j = 0; j < width; j += 2) {
        pivot.setPair(j, mul(inverse, pivot.pair(j)));
      }
      pivot.setPair(k, neg(inverse));
    }
    return logDeterminant;
  }

  private countSubgroups(): void {
    const shares = this.shares;
    let count = 0;
    for (let row = 0; row < this.rows; row++) {
      const subgroup = this.place(row) >> 1;
      while (count <= subgroup) shares[count++] = 0;
      shares[subgroup] += 1;
    }
    for (let i = 0; i < count; i++) shares[i] = 1 / shares[i];
    this.width = 2 * count;
    this.earlier.fill(0, 2 * count);
  }

  /** The index of the pair that belongs to a row's subgroup. */
  @inline private place(row: i32): i32 {
    return 2 * (this.subgroups[row] as i32);
  }

  @inline private row(place: i32): Vector {
    return this.matrix.from((place >> 1) * this.width);
  }
}

/** x += a y, with one a for each lane. */
function addMultiple(x: Vector, a: v128, y: Vector, width: i32): void {
  for (let j = 0; j < width; j += 2) x.addPair(j, mul(a, y.pair(j)));
}

/** The dot product in each lane. */
function dot(x: Vector, y: Vector, width: i32): v128 {
  let sum = both(0);
  for (let j = 0; j < width; j += 2) sum = mulAdd(x.pair(j), y.pair(j), sum);
  return sum;
}
