import { Sample } from "../densities/design";
import { Effects } from "../integral/effects";
import { Integrator } from "../integral/integrator";
import { Rule } from "../integral/rule";
import { BLOCK, roundUpToPair } from "../math/block";
import { Lanes } from "../math/elementary";
import {
  add,
  both,
  div,
  mul,
  mulAdd,
  onePlus,
  square,
  sub,
  total,
} from "../math/lanes";
import { ABSENT, Vector } from "../math/vector";
import { LogisticIntercept } from "./density";
import { InterceptMode } from "./mode";
import { NodeMotion } from "./motion";

/**
 * Below this, a cluster's likelihood is close to underflow and must be computed
 * on the log scale.
 */
export const SMALLEST_LIKELIHOOD: f64 = 1e-250;
/**
 * Nodes at either end whose posterior weight is below this are left out of the
 * derivatives.
 */
export const NEGLIGIBLE: f64 = 1e-13;

/**
 * Integrates the logistic random-intercept model several times faster than
 * `Integrator`, on which it falls back for any cluster or rule that it cannot
 * handle.
 *
 * It multiplies probabilities instead of adding their logarithms, so a
 * non-adaptive rule, whose nodes are the same for all clusters, needs no
 * exponentials per cluster.
 */
@final
export class InterceptIntegrator extends Integrator {
  private readonly interceptMode: InterceptMode;
  private readonly motion!: NodeMotion;
  /**
   * At each node: the standardised effect u, its weight under the rule, and
   * that weight times f(y | u).
   */
  private readonly u: Vector = Vector.zeros(BLOCK);
  private readonly prior: Vector = Vector.zeros(BLOCK);
  private readonly joint: Vector = Vector.zeros(BLOCK);
  private readonly byRow: Vector;
  /**
   * At the nodes that `keepWeightedNodes` kept: the odds exp(z b), and the
   * posterior weight times u.
   */
  private odds: Vector = ABSENT;
  private readonly weightedU: Vector = Vector.zeros(BLOCK);
  /** The sum of `joint`, or 0 if the cluster was left to `Integrator`. */
  private jointSum: f64 = 0;
  /** Whether the current nodes can be reused for the next cluster. */
  private nodesReusable: bool = false;

  constructor(
    private readonly logistic: LogisticIntercept,
    sample: Sample,
    effects: Effects,
  ) {
    super(logistic, sample, effects, false);
    this.interceptMode = new InterceptMode(logistic);
    this.byRow = Vector.zeros(logistic.design.largestCluster);
    this.motion = new NodeMotion(logistic, this.interceptMode, this.quadrature);
  }

  protected setEntries(entries: Vector, scale: f64): void {
    super.setEntries(entries, scale);
    const z = this.logistic.design.z(0)[0];
    this.interceptMode.scale = z * this.effects.factor[0];
    this.interceptMode.shift = z * this.effects.shift[0];
    this.nodesReusable = false;
  }

  protected integrate(rule: Rule, start: Vector): f64 {
    const interceptMode = this.interceptMode;
    if (
      rule.count <= BLOCK &&
      (!rule.adaptive || interceptMode.find(start[0]))
    ) {
      if (rule.adaptive) start[0] = interceptMode.point;
      const posteriorSd = rule.adaptive
        ? 1 / Math.sqrt(interceptMode.precision)
        : 1;
      if (!this.nodesReusable) this.placeNodes(rule, posteriorSd);
      this.jointSum = this.sumJoint(roundUpToPair(rule.count));
      if (this.jointSum > SMALLEST_LIKELIHOOD) {
        return Math.log(this.jointSum * posteriorSd);
      }
    }
    this.jointSum = 0;
    this.nodesReusable = false;
    return super.integrate(rule, start);
  }

  protected describePosterior(rule: Rule, start: Vector, out: Vector): void {
    this.nodesReusable = false;
    super.integrate(rule, start);
    super.describePosterior(rule, start, out);
  }

  /**
   * Returns 0 as the Hessian's error, because this Hessian is the exact second
   * derivative of the rule's approximation.
   */
  protected differentiate(
    rule: Rule,
    score: Vector,
    weight: f64,
    hessian: Vector,
  ): f64 {
    if (this.jointSum === 0) {
      return super.differentiate(rule, score, weight, hessian);
    }
    const count = this.keepWeightedNodes(roundUpToPair(rule.count));
    if (hessian.given) {
      this.addInformation(score, weight, hessian, count);
      if (!rule.adaptive) return 0;
    }
    const byRow = this.byRow;
    let byScale = this.averageResiduals(count);
    if (!rule.adaptive) {
      this.writeScore(byScale, score);
      return 0;
    }

    // With g' = scale Σ (y - p) - u, the terms of `MovingNodes` are the mean
    // slope m = E[g'] and the scale error B = 1 + E[(u - û) g'].
    const interceptMode = this.interceptMode;
    const u = this.quadrature.u[0];
    const mean = this.weightedU.sum(count);
    const meanSlope =
      interceptMode.scale * byRow.sum(this.logistic.rows) - mean;
    const moment = interceptMode.scale * byScale - this.weightedU.dot(u, count);
    const scaleError = 1 + moment - interceptMode.point * meanSlope;
    byScale += interceptMode.addCorrection(meanSlope, scaleError, byRow);
    this.writeScore(byScale, score);
    if (hessian.given) {
      const expected = this.getInformation().expected;
      this.motion.addTo(hessian, expected, weight, this.odds, count);
    }
    return 0;
  }

  private placeNodes(rule: Rule, posteriorSd: f64): void {
    const centre = both(rule.adaptive ? this.interceptMode.point : 0);
    const factor = both(this.effects.factor[0]);
    const shift = both(this.effects.shift[0]);
    const b = this.logistic.nodes[0];
    const count = roundUpToPair(rule.count);
    for (let k = 0; k < count; k += 2) {
      const z = rule.nodes.pair(k);
      const u = mulAdd(both(posteriorSd), z, centre);
      const ratio = mul(both(0.5), sub(square(z), square(u)));
      this.u.setPair(k, u);
      this.prior.setPair(k, Lanes.exp(add(rule.logWeights.pair(k), ratio)));
      b.setPair(k, mulAdd(factor, u, shift));
    }
    if (rule.isLaplace) this.prior[1] = 0;
    this.logistic.exponentiateNodes(count);
    this.nodesReusable = !rule.adaptive;
  }

  /** Fills `joint` and returns its sum. */
  private sumJoint(count: i32): f64 {
    const logistic = this.logistic;
    const inverse = logistic.inverseLikelihood(0, logistic.rows, count);
    const prior = this.prior;
    const joint = this.joint;
    let jointSum = both(0);
    for (let k = 0; k < count; k += 2) {
      const value = div(prior.pair(k), inverse.pair(k));
      joint.setPair(k, value);
      jointSum = add(jointSum, value);
    }
    return total(jointSum);
  }

  /**
   * Copies the nodes with non-negligible posterior weight to the quadrature's
   * block, and returns their number.
   */
  private keepWeightedNodes(count: i32): i32 {
    const joint = this.joint;
    const threshold = both(NEGLIGIBLE * this.jointSum);
    let first = 0;
    while (!v128.any_true(f64x2.gt(joint.pair(first), threshold))) first += 2;
    while (!v128.any_true(f64x2.gt(joint.pair(count - 2), threshold))) {
      count -= 2;
    }
    count -= first;

    const scale = both(1 / this.jointSum);
    const nodes = this.u.from(first);
    const posterior = this.quadrature.posterior;
    const u = this.quadrature.u[0];
    const weightedU = this.weightedU;
    for (let k = 0; k < count; k += 2) {
      const weight = mul(scale, joint.pair(first + k));
      posterior.setPair(k, weight);
      u.setPair(k, nodes.pair(k));
      weightedU.setPair(k, mul(weight, nodes.pair(k)));
    }
    this.odds = this.logistic.nodeOdds.from(first);
    return count;
  }

  /** Puts each row's E[y - p] in `byRow`, and returns E[u Σ (y - p)]. */
  private averageResiduals(count: i32): f64 {
    const logistic = this.logistic;
    const nodeOdds = this.odds;
    const posterior = this.quadrature.posterior;
    const weightedU = this.weightedU;
    let moment = both(0);
    for (let row = 0; row < logistic.rows; row++) {
      const rowOdds = both(logistic.rowOdds[logistic.firstRow + row]);
      const y = both(logistic.responses[row]);
      let mean = both(0);
      for (let k = 0; k < count; k += 2) {
        const odds = mul(rowOdds, nodeOdds.pair(k));
        const residual = sub(y, div(odds, onePlus(odds)));
        mean = mulAdd(residual, posterior.pair(k), mean);
        moment = mulAdd(residual, weightedU.pair(k), moment);
      }
      this.byRow[row] = total(mean);
    }
    return total(moment);
  }

  /**
   * Writes the score from its part in each row's η, which is in `byRow`, and
   * its part in the scale.
   */
  private writeScore(byScale: f64, score: Vector): void {
    const logistic = this.logistic;
    const design = logistic.design;
    const rows = logistic.rows;
    score.fill(0, design.fixedCount);
    design.addFixedCrossProduct(score, 1, this.byRow, logistic.firstRow, rows);
    const z = design.z(0)[0];
    for (let entry = 0; entry < this.effects.entryCount; entry++) {
      const isShift = this.effects.entryColumns[entry] === 1;
      score[design.fixedCount + entry] =
        z * (isShift ? this.byRow.sum(rows) : byScale);
    }
  }

  /**
   * Adds the cluster's terms of Louis's formula to `hessian`, and leaves the
   * posterior mean of the conditional score in `score`.
   */
  private addInformation(
    score: Vector,
    weight: f64,
    hessian: Vector,
    count: i32,
  ): void {
    const information = this.getInformation();
    information.weightBlock(weight, count);
    this.logistic.differentiateAt(this.odds, count);
    this.addPosteriorScore(score, count);
    information.addBlock(hessian, count);
    information.subtractMeanProduct(hessian, weight, score);
  }
}
