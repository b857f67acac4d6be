import { Family } from "../families/family";
import { BLOCK } from "../math/block";
import { Lanes } from "../math/elementary";
import { both, mul, mulAdd, sub } from "../math/lanes";
import { Vector } from "../math/vector";
import { Design, Sample } from "./design";
import { Glm } from "./glm";

/**
 * Poisson rows whose one effect has the same z throughout a cluster. With c the
 * cluster's largest x'β, each mean is exp(x'β - c) times exp(c + z b), so that
 *
 *   ℓ = Σ y x'β + z b Σ y - exp(c + z b) Σ exp(x'β - c).
 *
 * The sums are taken once for a cluster, and a node need not visit its rows.
 */
export class PoissonIntercept extends Glm {
  /** c, and each row's exp(x'β - c). */
  protected centre: f64 = 0;
  protected readonly relativeMeans: Vector;
  /** The terms of ℓ that b does not enter. */
  private constant: f64 = 0;
  private loading: f64 = 0;
  private totalCount: f64 = 0;
  private totalMean: f64 = 0;
  /** exp(c + z b) at each node. */
  private readonly factors: Vector = Vector.zeros(BLOCK);
  private expanded: f64 = 0;

  constructor(design: Design, family: Family) {
    super(design, family);
    this.relativeMeans = Vector.zeros(design.largestCluster);
  }

  static suits(design: Design): bool {
    if (design.effectCount !== 1) return false;
    const z = design.z(0);
    for (let row = 1; row < design.rows; row++) {
      if (z[row] !== z[0]) return false;
    }
    return true;
  }

  select(sample: Sample, unit: i32): void {
    super.select(sample, unit);
    const rows = this.rows;
    const fixed = this.predictors.from(this.firstRow);
    let centre = fixed[0];
    for (let row = 1; row < rows; row++) centre = max(centre, fixed[row]);
    for (let row = 0; row < rows; row += 2) {
      const relative = Lanes.exp(sub(fixed.pair(row), both(centre)));
      this.relativeMeans.setPair(row, relative);
    }
    this.centre = centre;
    this.loading = this.design.z(0)[this.firstRow];
    this.totalMean = this.relativeMeans.sum(rows);
    this.constant = this.readResponses();
    this.totalCount = this.responses.sum(rows);
  }

  /** Returns the terms of ℓ that b does not enter. */
  protected readResponses(): f64 {
    return this.responses.dot(this.predictors.from(this.firstRow), this.rows);
  }

  evaluate(count: i32, logs: Vector): void {
    for (let k = 0; k < count; k += 2) {
      const b = this.nodes[0].pair(k);
      logs.setPair(k, this.logDensity(b, this.factorAt(b)));
    }
  }

  differentiate(count: i32): void {
    const design = this.design;
    for (let k = 0; k < count; k += 2) {
      this.factors.setPair(k, this.factorAt(this.nodes[0].pair(k)));
    }
    for (let i = 0; i < design.fixedCount; i++) {
      const x = design.x(i).from(this.firstRow);
      const observed = x.dot(this.responses, this.rows);
      this.setScore(i, observed, x.dot(this.relativeMeans, this.rows), count);
    }
    const z = this.loading;
    const effect = this.parameterCount;
    this.setScore(effect, z * this.totalCount, z * this.totalMean, count);
    const expected = this.expected;
    if (expected) {
      const means = this.relativeMeans;
      expected.subtractProducts(
        this.firstRow,
        this.rows,
        means,
        this.factors,
        count,
      );
    }
  }

  valueAt(b: Vector): f64 {
    const point = both(b[0]);
    return f64x2.extract_lane(this.logDensity(point, this.factorAt(point)), 0);
  }

  expand(b: Vector): void {
    const family = this.family;
    const rows = this.rows;
    const point = both(b[0]);
    const factors = this.factorAt(point);
    const factor = f64x2.extract_lane(factors, 0);
    family.second.setScaled(-factor, this.relativeMeans, rows);
    family.third.copy(family.second, rows);
    family.first.setSum(this.responses, 1, family.second, rows);
    const z = this.loading;
    this.gradient[0] = z * (this.totalCount - factor * this.totalMean);
    this.curvature[0] = -z * z * factor * this.totalMean;
    this.expanded = f64x2.extract_lane(this.logDensity(point, factors), 0);
  }

  expandedValue(): f64 {
    return this.expanded;
  }

  @inline private factorAt(b: v128): v128 {
    return Lanes.exp(mulAdd(both(this.loading), b, both(this.centre)));
  }

  @inline private logDensity(b: v128, factor: v128): v128 {
    const slope = both(this.loading * this.totalCount);
    const linear = mulAdd(slope, b, both(this.constant));
    return sub(linear, mul(both(this.totalMean), factor));
  }

  /** A column's score is Σ x y - exp(c + z b) Σ x exp(x'β - c). */
  private setScore(index: i32, observed: f64, mean: f64, count: i32): void {
    const score = this.scores[index];
    for (let k = 0; k < count; k += 2) {
      const fitted = mul(both(mean), this.factors.pair(k));
      score.setPair(k, sub(both(observed), fitted));
    }
  }
}

/**
 * The same, seen only through the totals of subgroups, which each row carries. The
 * scores are those of rows that share their total in proportion to their means.
 */
@final
export class PoissonInterceptTotals extends PoissonIntercept {
  private readonly shares: Vector;
  private readonly subgroupMeans: Vector;

  constructor(design: Design, family: Family) {
    super(design, family);
    this.shares = Vector.zeros(design.largestCluster);
    this.subgroupMeans = Vector.zeros(design.largestCluster);
  }

  protected readResponses(): f64 {
    const subgroups = this.design.subgroups.from(this.firstRow);
    const means = this.subgroupMeans;
    means.fill(0, this.rows);
    for (let row = 0; row < this.rows; row++) {
      means[subgroups[row] as i32] += this.relativeMeans[row];
    }
    let constant = 0.0;
    for (let row = 0; row < this.rows; row++) {
      const total = this.responses[row];
      const mean = means[subgroups[row] as i32];
      const share = total > 0 ? (total * this.relativeMeans[row]) / mean : 0;
      this.shares[row] = share;
      if (total > 0) constant += share * (this.centre + Math.log(mean));
    }
    this.responses = this.shares;
    return constant;
  }
}
