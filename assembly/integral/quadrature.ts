import { Density } from "../densities/density";
import { BLOCK, NodeMatrix } from "../math/block";
import { Lanes } from "../math/elementary";
import { add, both, choose, mul, square, sub, total } from "../math/lanes";
import { Vector } from "../math/vector";
import { Effects, mapAffine } from "./effects";
import { Mode } from "./mode";
import { Rule } from "./rule";
import { Tilt } from "./tilt";

/** Nodes with less posterior weight are left out of the derivatives. */
const NEGLIGIBLE: f64 = 1e-15;
/**
 * On a sharper peak, rounding in the mode spoils the posterior moments. The
 * general route corrects the score for that, and reports it as drift.
 */
const SHARPEST_EXACT: f64 = 1e4;

/** Lays a rule over the selected cluster, a block of nodes at a time. */
@final
export class Quadrature {
  /** The current block: z, u with its extra 1, and the posterior weights. */
  readonly z: NodeMatrix;
  readonly u: NodeMatrix;
  readonly posterior: Vector = Vector.zeros(BLOCK);
  private cursor: i32 = 0;
  private mass: f64 = 0;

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
      rule.exact && !rule.isLaplace && this.mode.sharpness < SHARPEST_EXACT
    );
  }

  /** Whether the result depends on how the nodes follow the parameters. */
  @inline drifts(rule: Rule): bool {
    return rule.adaptive && !this.isExact(rule);
  }

  /** log ∫ f(y | Λu + μ) φ(u) du. Also readies `nextBlock`. */
  integrate(rule: Rule): f64 {
    this.cursor = 0;
    const exact = this.isExact(rule);
    if (exact) {
      rule.posterior.copy(rule.logWeights, rule.count);
      this.exponentiate(rule.posterior, rule.count);
    }
    if (exact || rule.isLaplace) {
      return this.mode.height() + this.mode.logVolume();
    }
    for (let start = 0; start < rule.count; start += BLOCK) {
      const count = min(BLOCK, rule.count - start);
      for (let i = 0; i < this.effects.dimension; i++) {
        this.z[i].copy(rule.nodes.from(i * rule.count + start), count);
      }
      this.place(rule, count);
      const logs = rule.posterior.from(start);
      this.density.evaluate(count, logs);
      logs.addScaled(1, rule.logWeights.from(start), count);
      if (rule.adaptive) this.addPriorRatio(logs, count);
      if (this.tilt.coefficients.given) this.tilt.addLogs(this.u, logs, count);
    }
    const log = this.exponentiate(rule.posterior, rule.count);
    return rule.adaptive ? log + this.mode.logVolume() : log;
  }

  /**
   * Gathers the next nodes that carry weight and returns their (even) number,
   * or 0 at the end. So no derivative is taken where the density vanishes.
   */
  nextBlock(rule: Rule): i32 {
    const dimension = this.effects.dimension;
    const posterior = this.posterior;
    const scale = 1 / this.mass;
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
    if (count > 0) this.place(rule, count);
    return count;
  }

  private place(rule: Rule, count: i32): void {
    const dimension = this.effects.dimension;
    if (rule.adaptive) {
      mapAffine(
        this.mode.spread,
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

  /** Turns logs into weights relative to the largest; returns log Σ exp. */
  private exponentiate(logs: Vector, count: i32): f64 {
    let peaks = both(-Infinity);
    for (let k = 0; k < count; k += 2) {
      // A node where the density is undefined counts as impossible.
      const log = logs.pair(k);
      const defined = choose(f64x2.eq(log, log), log, both(-Infinity));
      logs.setPair(k, defined);
      peaks = f64x2.pmax(peaks, defined);
    }
    const peak = max(
      f64x2.extract_lane(peaks, 0),
      f64x2.extract_lane(peaks, 1),
    );
    let sums = both(0);
    for (let k = 0; k < count; k += 2) {
      const weight = Lanes.exp(sub(logs.pair(k), both(peak)));
      logs.setPair(k, weight);
      sums = add(sums, weight);
    }
    this.mass = total(sums);
    return peak + Math.log(this.mass);
  }
}
