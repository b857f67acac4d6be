import { Density } from "../densities/density";
import { Sample } from "../densities/design";
import { Effects } from "../integral/effects";
import { Integrator } from "../integral/integrator";
import { Rule } from "../integral/rule";
import { BLOCK } from "../math/block";
import { Lanes } from "../math/elementary";
import { add, both, div, mul, mulAdd, onePlus } from "../math/lanes";
import { ABSENT, Indices, Vector } from "../math/vector";
import { NEGLIGIBLE, SMALLEST_LIKELIHOOD } from "./integrator";
import { OddsGrid } from "./odds-grid";

/** The likelihood of a larger cluster is likely to underflow. */
const MOST_ROWS: i32 = 600;
/** Each factor of a row's odds must have an exponent within this. */
const LARGEST_EXPONENT: f64 = 600;

/**
 * Integrates 0/1 rows with the logit link over two effects, by any adaptive
 * product rule. It takes no exponential or logarithm for each row and node, and
 * falls back on `Integrator` for any cluster or rule that it cannot handle.
 *
 * A row seen on its own has the likelihood 1/(1 + odds), with the odds against
 * its outcome. In coarsened data, so has each row of a subgroup without events,
 * and a subgroup with any event has q/(1 + q), where q is the odds of that.
 */
@final
export class TwoEffectIntegrator extends Integrator {
  private readonly grid: OddsGrid;
  /** The cluster's rows as the grid numbers them: single rows, then subgroups with events. */
  private readonly order: Indices;
  /** Where each of those subgroups starts in `order`, and then the number of rows. */
  private readonly starts: Indices;
  private subgroups: i32 = 0;
  /** u = A (z₁, z₂, 1)', and b in the same way; both are 2 × 3. */
  private readonly toU: Vector = Vector.zeros(6);
  private readonly toB: Vector = Vector.zeros(6);
  /** On the grid: a rule's weight times the integrand, and work space. */
  private joint: Vector = ABSENT;
  private shares: Vector = ABSENT;
  private capacity: i32 = 0;
  /** The sum of `joint`, or 0 if the cluster was left to `Integrator`. */
  private jointSum: f64 = 0;
  private readonly line: Vector = Vector.zeros(BLOCK);
  private readonly axisLogs: Vector = Vector.zeros(BLOCK);
  /** E[ℓ'] in each row; E[∂ℓ/∂b (z₁, z₂, 1)], 2 × 3; and room for other sums. */
  private readonly byRow: Vector;
  private readonly effectMoments: Vector = Vector.zeros(6);
  private readonly sums: Vector = Vector.zeros(9);

  constructor(density: Density, sample: Sample, effects: Effects) {
    super(density, sample, effects, false);
    const rows = min(density.design.largestCluster, MOST_ROWS);
    this.grid = new OddsGrid(rows);
    this.order = Indices.zeros(rows);
    this.starts = Indices.zeros(rows + 1);
    this.byRow = Vector.zeros(rows);
  }

  protected integrate(rule: Rule, start: Vector): f64 {
    this.jointSum = 0;
    if (!this.suits(rule)) return super.integrate(rule, start);
    if (!this.mode.find(start)) return NaN;
    start.copy(this.mode.point, 2);
    this.placeGrid(rule);
    this.arrangeRows();
    const sum = this.setOdds() ? this.sumJoint(rule) : 0;
    if (!(sum > SMALLEST_LIKELIHOOD)) return this.quadrature.integrate(rule);
    this.jointSum = sum;
    return Math.log(sum) + this.mode.logVolume();
  }

  protected describePosterior(rule: Rule, start: Vector, out: Vector): void {
    this.sharePosterior(rule);
    super.describePosterior(rule, start, out);
  }

  protected differentiate(
    rule: Rule,
    score: Vector,
    weight: f64,
    hessian: Vector,
  ): f64 {
    if (this.jointSum === 0 || hessian.given) {
      this.sharePosterior(rule);
      return super.differentiate(rule, score, weight, hessian);
    }
    this.grid.keepAbove(NEGLIGIBLE * this.jointSum, this.joint);
    this.averageSlopes();
    const density = this.density;
    const effects = this.effects;
    density.design.addFixedCrossProduct(
      score,
      1,
      this.byRow,
      density.firstRow,
      density.rows,
    );
    for (let entry = 0; entry < effects.entryCount; entry++) {
      const moments = this.effectMoments.from(3 * effects.entryRows[entry]);
      const column = effects.entryColumns[entry];
      score[density.parameterCount + entry] =
        column === 2 ? moments[2] : moments.dot(this.toU.from(3 * column), 3);
    }
    this.setMovingMoments();
    return this.moving.addTo(score, 0);
  }

  private suits(rule: Rule): bool {
    const density = this.density;
    if (!rule.adaptive || rule.axisPoints < 2 || rule.axisPoints > BLOCK) {
      return false;
    }
    if (density.rows > MOST_ROWS) return false;
    const trials = density.design.extras.from(density.firstRow);
    for (let row = 0; row < density.rows; row++) {
      if (trials[row] !== 1) return false;
    }
    return true;
  }

  private placeGrid(rule: Rule): void {
    const toU = this.toU;
    const factor = this.effects.factor;
    this.grid.setAxis(rule.nodes, rule.axisPoints);
    const size = this.grid.points * this.grid.lineLength;
    if (size > this.capacity) {
      this.joint = Vector.zeros(size);
      this.shares = Vector.zeros(size);
      this.capacity = size;
    }
    for (let i = 0; i < 2; i++) {
      toU.from(3 * i).copy(this.mode.covarianceRoot.from(2 * i), 2);
      toU[3 * i + 2] = this.mode.point[i];
    }
    for (let i = 0; i < 2; i++) {
      const b = this.toB.from(3 * i);
      b.setScaled(factor[2 * i], toU, 3);
      b.addScaled(factor[2 * i + 1], toU.from(3), 3);
      b[2] += this.effects.shift[i];
    }
  }

  private arrangeRows(): void {
    const density = this.density;
    const coarsened = density.design.subgroups.given;
    const subgroups = density.design.subgroups.from(density.firstRow);
    let placed = 0;
    for (let row = 0; row < density.rows; row++) {
      if (!coarsened || density.responses[row] === 0) {
        this.order[placed++] = row;
      }
    }
    this.subgroups = 0;
    this.starts[0] = placed;
    for (let subgroup = 0.0; placed < density.rows; subgroup += 1) {
      for (let row = 0; row < density.rows; row++) {
        const isMember = subgroups[row] === subgroup;
        if (isMember && density.responses[row] !== 0) {
          this.order[placed++] = row;
        }
      }
      if (placed > this.starts[this.subgroups]) {
        this.starts[++this.subgroups] = placed;
      }
    }
  }

  /** -1 where the grid holds the odds of a failure, and 1 where those of a success. */
  @inline private sign(place: i32): f64 {
    return place < this.starts[0]
      ? 1 - 2 * this.density.responses[this.order[place]]
      : 1;
  }

  /** Returns false if some factor of the odds would overflow. */
  private setOdds(): bool {
    const density = this.density;
    const reach = abs(this.grid.axis[0]);
    const eta = this.sums;
    for (let place = 0; place < density.rows; place++) {
      const row = density.firstRow + this.order[place];
      const sign = this.sign(place);
      eta.setScaled(sign * density.design.z(0)[row], this.toB, 3);
      eta.addScaled(sign * density.design.z(1)[row], this.toB.from(3), 3);
      eta[2] += sign * density.predictors[row];
      const largest = max(
        abs(eta[2]) + reach * abs(eta[0]),
        reach * abs(eta[1]),
      );
      if (!(largest < LARGEST_EXPONENT)) return false;
      this.grid.setRow(place, eta[2], eta[0], eta[1]);
    }
    return true;
  }

  /**
   * Fills `joint` and returns its sum. The log of a node's weight times
   * φ(u)/φ(z) is a term in z₁, plus a line in z₁ that depends on z₂.
   */
  private sumJoint(rule: Rule): f64 {
    const grid = this.grid;
    const toU = this.toU;
    const length = grid.lineLength;
    const work = this.line;
    const axisLogs = this.axisLogs;
    const curvature = 1 - toU[0] * toU[0] - toU[3] * toU[3];
    axisLogs[length - 1] = -Infinity;
    for (let k = 0; k < grid.points; k++) {
      const z = grid.axis[k];
      axisLogs[k] = rule.logWeights[k] + 0.5 * curvature * z * z;
    }
    for (let line = 0; line < grid.points; line++) {
      const z = grid.axis[line];
      const first = toU[1] * z + toU[2];
      const second = toU[4] * z + toU[5];
      const level = both(
        rule.logWeights[line] -
          rule.logWeights[0] +
          0.5 * (z * z - first * first - second * second),
      );
      const slope = both(-toU[0] * first - toU[3] * second);
      const joint = this.joint.from(line * length);
      grid.setProducts(this.starts[0], line, work);
      for (let k = 0; k < length; k += 2) {
        const log = add(
          mulAdd(slope, grid.axis.pair(k), level),
          axisLogs.pair(k),
        );
        joint.setPair(k, div(Lanes.exp(log), work.pair(k)));
      }
      for (let i = 0; i < this.subgroups; i++) {
        grid.setOddsOfAny(this.starts[i], this.starts[i + 1], line, work);
        for (let k = 0; k < length; k += 2) {
          const odds = work.pair(k);
          joint.setPair(k, mul(joint.pair(k), div(odds, onePlus(odds))));
        }
      }
    }
    return this.joint.sum(grid.points * length);
  }

  /** Hands the posterior weights to the general code. */
  private sharePosterior(rule: Rule): void {
    if (this.jointSum === 0) return;
    const grid = this.grid;
    for (let line = 0; line < grid.points; line++) {
      rule.posterior
        .from(line * grid.points)
        .setScaled(
          1 / this.jointSum,
          this.joint.from(line * grid.lineLength),
          grid.points,
        );
    }
    this.quadrature.usePosterior();
  }

  /** With p from the grid's odds, ℓ' is ∓p in a single row, and p/q in a subgroup. */
  private averageSlopes(): void {
    const grid = this.grid;
    this.effectMoments.fill(0, 6);
    for (let place = 0; place < this.starts[0]; place++) {
      this.addRow(place, -this.sign(place), this.joint);
    }
    for (let i = 0; i < this.subgroups; i++) {
      for (let line = 0; line < grid.points; line++) {
        if (grid.firsts[line] === grid.ends[line]) continue;
        const joint = this.joint.from(line * grid.lineLength);
        const shares = this.shares.from(line * grid.lineLength);
        grid.setOddsOfAny(this.starts[i], this.starts[i + 1], line, shares);
        for (let k = grid.firsts[line]; k < grid.ends[line]; k += 2) {
          shares.setPair(k, div(joint.pair(k), shares.pair(k)));
        }
      }
      for (let place = this.starts[i]; place < this.starts[i + 1]; place++) {
        this.addRow(place, 1, this.shares);
      }
    }
  }

  private addRow(place: i32, sign: f64, weights: Vector): void {
    const density = this.density;
    const row = this.order[place];
    const scale = sign / this.jointSum;
    this.grid.sumChances(place, weights, this.sums);
    this.byRow[row] = scale * this.sums[2];
    for (let i = 0; i < 2; i++) {
      const z = density.design.z(i)[density.firstRow + row];
      this.effectMoments.from(3 * i).addScaled(scale * z, this.sums, 3);
    }
  }

  /** E[∇g] and E[z ∇g'], where ∇g = Λ' ∂ℓ/∂b - u. */
  private setMovingMoments(): void {
    const factor = this.effects.factor;
    this.grid.sumNodeProducts(this.joint, this.sums);
    for (let i = 0; i < 3; i++) {
      const out =
        i < 2 ? this.moving.slopeMoments.from(2 * i) : this.moving.meanSlope;
      for (let j = 0; j < 2; j++) {
        out[j] =
          factor[j] * this.effectMoments[i] +
          factor[2 + j] * this.effectMoments[3 + i] -
          this.sums.from(3 * i).dot(this.toU.from(3 * j), 3) / this.jointSum;
      }
    }
  }
}
