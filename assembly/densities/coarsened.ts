import { Family } from "../families/family";
import { BLOCK, Strips } from "../math/block";
import { Lanes } from "../math/elementary";
import { both, div, mulAdd, neg, onePlus } from "../math/lanes";
import { Vector } from "../math/vector";
import { Design } from "./design";
import { StencilDensity } from "./stencil";

/**
 * Discrete responses seen only through their subgroups (Huang 2009, eq. 3).
 * Each row carries its subgroup's response. With A = Σⱼ log P(yⱼ = 0 | b):
 *
 *   none: ℓ = A        any: ℓ = log(1 - exp A)
 *   a Poisson total t: ℓ = t log(-A) + A
 */
@final
export class CoarsenedGlm extends StencilDensity {
  /** A for each subgroup, and then ∂ℓ/∂A in its place. */
  private readonly logNone: Strips;
  private readonly outcomes: Vector;
  private readonly slope: Vector = Vector.zeros(BLOCK);

  constructor(
    design: Design,
    private readonly family: Family,
    private readonly totals: bool,
    mostSubgroups: i32,
  ) {
    super(design, family.dispersed ? 1 : 0);
    this.logNone = Strips.zeros(mostSubgroups);
    this.outcomes = Vector.zeros(mostSubgroups);
  }

  setParameters(theta: Vector): void {
    super.setParameters(theta);
    if (this.family.dispersed) {
      this.family.setDispersion(theta[this.design.fixedCount]);
    }
  }

  evaluate(count: i32, logs: Vector): void {
    const subgroups = this.sumSubgroups(count);
    logs.fill(0, count);
    for (let subgroup = 0; subgroup < subgroups; subgroup++) {
      const outcome = this.outcomes[subgroup];
      const logNone = this.logNone[subgroup];
      if (outcome === 0) {
        logs.addScaled(1, logNone, count);
        continue;
      }
      for (let k = 0; k < count; k += 2) {
        const a = logNone.pair(k);
        if (this.totals) {
          logs.addPair(k, mulAdd(both(outcome), Lanes.log(neg(a)), a));
        } else logs.addPair(k, Lanes.logOneMinusExp(a));
      }
    }
  }

  differentiate(count: i32): void {
    const design = this.design;
    const family = this.family;
    const slope = this.slope;
    const subgroups = this.sumSubgroups(count);
    for (let subgroup = 0; subgroup < subgroups; subgroup++) {
      this.differentiateSubgroup(subgroup, count);
    }
    this.scores.clear(this.parameterCount + this.dimension, count);
    for (let row = this.firstRow; row < this.firstRow + this.rows; row++) {
      const outer = this.logNone[design.subgroups[row] as i32];
      this.loadZero(row, count);
      family.slopes(count);
      slope.setProduct(outer, family.first, count);
      for (let column = 0; column < design.fixedCount; column++) {
        this.scores[column].addScaled(design.x(column)[row], slope, count);
      }
      for (let i = 0; i < this.dimension; i++) {
        const score = this.scores[this.parameterCount + i];
        score.addScaled(design.z(i)[row], slope, count);
      }
      if (!family.dispersed) continue;
      family.dispersionSlopes(count);
      const score = this.scores[design.fixedCount];
      score.addProduct(outer, family.dispersionScore, count);
    }
  }

  private differentiateSubgroup(subgroup: i32, count: i32): void {
    const outcome = this.outcomes[subgroup];
    const strip = this.logNone[subgroup];
    if (outcome === 0) {
      strip.fill(1, count);
      return;
    }
    for (let k = 0; k < count; k += 2) {
      const a = strip.pair(k);
      if (this.totals) strip.setPair(k, onePlus(div(both(outcome), a)));
      else strip.setPair(k, div(Lanes.exp(a), Lanes.expm1(a)));
    }
  }

  /** Returns the number of subgroups. */
  private sumSubgroups(count: i32): i32 {
    let subgroups = 0;
    for (let row = 0; row < this.rows; row++) {
      const subgroup = this.design.subgroups[this.firstRow + row] as i32;
      while (subgroups <= subgroup) this.logNone[subgroups++].fill(0, count);
      this.outcomes[subgroup] = this.responses[row];
      this.loadZero(this.firstRow + row, count);
      this.family.values(count);
      this.logNone[subgroup].addScaled(1, this.family.value, count);
    }
    return subgroups;
  }

  /** Loads a row of the design with the response 0. */
  private loadZero(row: i32, count: i32): void {
    const eta = this.family.eta;
    eta.fill(this.predictors[row], count);
    for (let i = 0; i < this.dimension; i++) {
      eta.addScaled(this.design.z(i)[row], this.nodes[i], count);
    }
    this.family.useRow(0, this.design.extras[row]);
  }
}
