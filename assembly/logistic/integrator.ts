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

/** Below this a cluster's likelihood nears underflow, and needs logarithms. */
const SMALLEST_MASS: f64 = 1e-250;
/** Nodes at either end with less posterior weight add nothing to derivatives. */
const NEGLIGIBLE: f64 = 1e-13;

/**
 * The logistic random intercept, several times faster than by the general
 * route, to which it leaves every cluster and rule that it cannot serve.
 *
 * It multiplies probabilities and never takes their logarithms, so a rule
 * that clusters share costs no exponential at all.
 */
@final
export class InterceptIntegrator extends Integrator {
  private readonly peak: InterceptMode;
  private readonly motion!: NodeMotion;
  /** At each node: u, the rule's weight on it, and that times f(y | u). */
  private readonly u: Vector = Vector.zeros(BLOCK);
  private readonly prior: Vector = Vector.zeros(BLOCK);
  private readonly joint: Vector = Vector.zeros(BLOCK);
  private readonly byRow: Vector;
  /** At the nodes that `trim` kept: the odds, and the posterior times u. */
  private odds: Vector = ABSENT;
  private readonly weightedU: Vector = Vector.zeros(BLOCK);
  /** Σ joint; 0 where the general route took the cluster. */
  private mass: f64 = 0;
  /** Whether the nodes in place serve the next cluster too. */
  private placed: bool = false;

  constructor(
    private readonly logistic: LogisticIntercept,
    sample: Sample,
    effects: Effects,
  ) {
    super(logistic, sample, effects, false);
    this.peak = new InterceptMode(logistic);
    this.byRow = Vector.zeros(logistic.design.largestCluster);
    this.motion = new NodeMotion(logistic, this.peak, this.quadrature);
  }

  protected setEntries(entries: Vector, scale: f64): void {
    super.setEntries(entries, scale);
    const z = this.logistic.design.z(0)[0];
    this.peak.scale = z * this.effects.factor[0];
    this.peak.shift = z * this.effects.shift[0];
    this.placed = false;
  }

  protected integrate(rule: Rule, start: Vector): f64 {
    const peak = this.peak;
    if (rule.count <= BLOCK && (!rule.adaptive || peak.find(start[0]))) {
      if (rule.adaptive) start[0] = peak.point;
      const spread = rule.adaptive ? 1 / Math.sqrt(peak.sharpness) : 1;
      if (!this.placed) this.place(rule, spread);
      this.mass = this.weigh(roundUpToPair(rule.count));
      if (this.mass > SMALLEST_MASS) return Math.log(this.mass * spread);
    }
    this.mass = 0;
    this.placed = false;
    return super.integrate(rule, start);
  }

  protected describePosterior(rule: Rule, start: Vector, out: Vector): void {
    this.placed = false;
    super.integrate(rule, start);
    super.describePosterior(rule, start, out);
  }

  /** The Hessian is that of the rule itself, so there is no drift. */
  protected differentiate(
    rule: Rule,
    score: Vector,
    weight: f64,
    hessian: Vector,
  ): f64 {
    if (this.mass === 0) {
      return super.differentiate(rule, score, weight, hessian);
    }
    const count = this.trim(roundUpToPair(rule.count));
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

    // With g' = scale Σ (y - p) - u: m = E[g'], and B = 1 + E[(u - û) g'].
    const peak = this.peak;
    const u = this.quadrature.u[0];
    const mean = this.weightedU.sum(count);
    const meanSlope = peak.scale * byRow.sum(this.logistic.rows) - mean;
    const moment = peak.scale * byScale - this.weightedU.dot(u, count);
    const imbalance = 1 + moment - peak.point * meanSlope;
    byScale += peak.addGain(meanSlope, imbalance, byRow);
    this.writeScore(byScale, score);
    if (hessian.given) {
      const expected = this.louis().expected;
      this.motion.addTo(hessian, expected, weight, this.odds, count);
    }
    return 0;
  }

  private place(rule: Rule, spread: f64): void {
    const centre = both(rule.adaptive ? this.peak.point : 0);
    const factor = both(this.effects.factor[0]);
    const shift = both(this.effects.shift[0]);
    const b = this.logistic.nodes[0];
    const count = roundUpToPair(rule.count);
    for (let k = 0; k < count; k += 2) {
      const z = rule.nodes.pair(k);
      const u = mulAdd(both(spread), z, centre);
      const ratio = mul(both(0.5), sub(square(z), square(u)));
      this.u.setPair(k, u);
      this.prior.setPair(k, Lanes.exp(add(rule.logWeights.pair(k), ratio)));
      b.setPair(k, mulAdd(factor, u, shift));
    }
    if (rule.isLaplace) this.prior[1] = 0;
    this.logistic.exponentiateNodes(count);
    this.placed = !rule.adaptive;
  }

  private weigh(count: i32): f64 {
    const logistic = this.logistic;
    const inverse = logistic.inverseLikelihood(0, logistic.rows, count);
    const prior = this.prior;
    const joint = this.joint;
    let mass = both(0);
    for (let k = 0; k < count; k += 2) {
      const value = div(prior.pair(k), inverse.pair(k));
      joint.setPair(k, value);
      mass = add(mass, value);
    }
    return total(mass);
  }

  /** Hands the nodes that carry weight to the quadrature's block. */
  private trim(count: i32): i32 {
    const joint = this.joint;
    const least = both(NEGLIGIBLE * this.mass);
    let first = 0;
    while (!v128.any_true(f64x2.gt(joint.pair(first), least))) first += 2;
    while (!v128.any_true(f64x2.gt(joint.pair(count - 2), least))) count -= 2;
    count -= first;

    const scale = both(1 / this.mass);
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

  /** Leaves the posterior mean of the conditional score in `score`. */
  private addInformation(
    score: Vector,
    weight: f64,
    hessian: Vector,
    count: i32,
  ): void {
    const louis = this.louis();
    louis.weighBlock(weight, count);
    this.logistic.differentiateAt(this.odds, count);
    this.addPosteriorScore(score, count);
    louis.addBlock(hessian, count);
    louis.centre(hessian, weight, score);
  }
}
