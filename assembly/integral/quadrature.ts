import { Density } from "../densities/density";
import { BLOCK, NodeMatrix } from "../math/block";
import { Lanes } from "../math/elementary";
import { add, both, choose, mul, square, sub, total } from "../math/lanes";
import { Vector } from "../math/vector";
import { Effects, mapAffine } from "./effects";
import { Mode } from "./mode";
import { Rule } from "./rule";
import { Tilt } from "./tilt";

/**
 * Nodes whose posterior weight is below this are left out of the derivatives.
 */
const NEGLIGIBLE: f64 = 1e-15;
/**
 * Above this posterior precision, rounding in the mode spoils the posterior
 * moments of an exact rule. The rule is then treated as inexact, so that
 * `MovingNodes` corrects the score and reports the error.
 */
const LARGEST_EXACT_PRECISION: f64 = 1e4;

/** Applies a rule to the selected cluster, one block of nodes at a time. */
@final
export class Quadrature {
  /**
   * The current block: the rule's nodes z, the standardised effects u extended
   * by a final 1, and the posterior weights.
   */
  readonly z: NodeMatrix;
  readonly u: NodeMatrix;
  readonly posterior: Vector = Vector.zeros(BLOCK);
  private cursor: i32 = 0;
  private weightSum: f64 = 0;

  constructor(
    private readonly density: Density,
    private readonly effects: Effects,
    private readonly mode: Mode,
    private readonly tilt: Tilt,
  ) {
    this.z = NodeMatrix.zeros(effects.dimension);
    this.u = NodeMatrix.zeros(effects.dimension + 1);
    this.u[effects.dimension].fill(1, BLOCK);
  }

  /** Whether the rule's own weights are this cluster's posterior. */
  @inline private isExact(rule: Rule): bool {
    return (
      rule.exact &&
      !rule.isLaplace &&
      this.mode.precisionTrace < LARGEST_EXACT_PRECISION
    );
  }

  /** Whether the result depends on how the nodes move with the parameters. */
  @inline needsCorrection(rule: Rule): bool {
    return rule.adaptive && !this.isExact(rule);
  }

  /** Returns log ∫ f(y | Λu + μ) φ(u) du, and prepares for `nextBlock`. */
  integrate(rule: Rule): f64 {
    this.cursor = 0;
    const exact = this.isExact(rule);
    if (exact) {
      rule.posterior.copy(rule.logWeights, rule.count);
      this.exponentiate(rule.posterior, rule.count);
    }
    if (exact || rule.isLaplace) {
      return this.mode.valueAtMode() + this.mode.logVolume();
    }
    for (let start = 0; start < rule.count; start += BLOCK) {
      const count = min(BLOCK, rule.count - start);
      for (let i = 0; i < this.effects.dimension; i++) {
        this.z[i].copy(rule.nodes.from(i * rule.count + start), count);
      }
      this.placeNodes(rule, count);
      const logs = rule.posterior.from(start);
      this.density.evaluate(count, logs);
      logs.addScaled(1, rule.logWeights.from(start), count);
      if (rule.adaptive) this.addPriorRatio(logs, count);
      if (this.tilt.coefficients.given) this.tilt.addLogs(this.u, logs, count);
    }
    const log = this.exponentiate(rule.posterior, rule.count);
    return rule.adaptive ? log + this.mode.logVolume() : log;
  }

  /** Prepares for `nextBlock`, where the caller has put weights that sum to 1 in the rule. */
  usePosterior(): void {
    this.cursor = 0;
    this.weightSum = 1;
  }

  /**
   * Gathers the next nodes with non-negligible weight, so that no derivative is
   * taken where the density vanishes. Returns their number, which is even, or 0
   * at the end.
   */
  nextBlock(rule: Rule): i32 {
    const dimension = this.effects.dimension;
    const posterior = this.posterior;
    const scale = 1 / this.weightSum;
    let count = 0;
    let node = this.cursor;
    for (; node < rule.count && count < BLOCK; node++) {
      const weight = rule.posterior[node];
      if (weight < NEGLIGIBLE) continue;
      for (let i = 0; i < dimension; i++) {
        this.z[i][count] = rule.nodes[i * rule.count + node];
      }
      posterior[count++] = weight * scale;
    }
    this.cursor = node;
    if (count & 1) {
      for (let i = 0; i < dimension; i++) this.z[i][count] = this.z[i][0];
      posterior[count++] = 0;
    }
    if (count > 0) this.placeNodes(rule, count);
    return count;
  }

  private placeNodes(rule: Rule, count: i32): void {
    const dimension = this.effects.dimension;
    if (rule.adaptive) {
      mapAffine(
        this.mode.covarianceRoot,
        this.mode.point,
        this.z,
        this.u,
        dimension,
        count,
      );
    } else {
      for (let i = 0; i < dimension; i++) this.u[i].copy(this.z[i], count);
    }
    this.effects.mapNodes(this.u, this.density.nodes, count);
  }

  /** log φ(u) - log φ(z) */
  private addPriorRatio(logs: Vector, count: i32): void {
    for (let i = 0; i < this.effects.dimension; i++) {
      const z = this.z[i];
      const u = this.u[i];
      for (let k = 0; k < count; k += 2) {
        logs.addPair(
          k,
          mul(both(0.5), sub(square(z.pair(k)), square(u.pair(k)))),
        );
      }
    }
  }

  /**
   * Replaces logarithms by weights relative to the largest, and returns the log
   * of the sum of their exponentials.
   */
  private exponentiate(logs: Vector, count: i32): f64 {
    let maxima = both(-Infinity);
    for (let k = 0; k < count; k += 2) {
      // A node where the density is undefined counts as impossible.
      const log = logs.pair(k);
      const defined = choose(f64x2.eq(log, log), log, both(-Infinity));
      logs.setPair(k, defined);
      maxima = f64x2.pmax(maxima, defined);
    }
    const largest = max(
      f64x2.extract_lane(maxima, 0),
      f64x2.extract_lane(maxima, 1),
    );
    let sums = both(0);
    for (let k = 0; k < count; k += 2) {
      const weight = Lanes.exp(sub(logs.pair(k), both(largest)));
      logs.setPair(k, weight);
      sums = add(sums, weight);
    }
    this.weightSum = total(sums);
    return largest + Math.log(this.weightSum);
  }
}
