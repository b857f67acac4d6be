import { Family } from "../families/family";
import { NodeMatrix } from "../math/block";
import { Lanes } from "../math/elementary";
import { both, div, mulAdd, neg, onePlus } from "../math/lanes";
import { Vector } from "../math/vector";
import { ColumnScores } from "./column-scores";
import { Design, Sample } from "./design";
import { StencilDensity } from "./stencil";

/**
 * Discrete responses seen only through their subgroups (Huang 2009, eq. 3).
 * Each row carries its subgroup's response. With A = Σⱼ log P(yⱼ = 0 | b), a
 * subgroup with no event has the first ℓ, and one with any event the second:
 *
 *   none: ℓ = A        any: ℓ = log(1 - exp A)
 *   a Poisson total t: ℓ = t log(-A) + A
 */
export class CoarsenedGlm extends StencilDensity {
  /** For each subgroup, its summary of the rows, and then ∂ℓ/∂A in its place. */
  private readonly summaries: NodeMatrix;
  private readonly outcomes: Vector;
  /** The family is only ever asked for the chance of a 0. */
  private readonly zeros: Vector;
  private readonly columns!: ColumnScores;

  constructor(
    design: Design,
    private readonly family: Family,
    private readonly totals: bool,
    mostSubgroups: i32,
  ) {
    super(design);
    this.zeros = Vector.zeros(design.largestCluster);
    this.summaries = NodeMatrix.zeros(mostSubgroups);
    this.outcomes = Vector.zeros(mostSubgroups);
    this.columns = new ColumnScores(this);
  }

  select(sample: Sample, unit: i32): void {
    super.select(sample, unit);
    const trials = this.design.extras.from(this.firstRow);
    this.family.setRows(this.zeros, trials, this.design.auxiliary, this.rows);
  }

  evaluate(count: i32, logs: Vector): void {
    const subgroups = this.summarise(count);
    logs.fill(0, count);
    for (let i = 0; i < subgroups; i++) {
      this.addLog(this.outcomes[i], this.summaries[i], logs, count);
    }
  }

  differentiate(count: i32): void {
    const design = this.design;
    const first = this.firstRow;
    const subgroups = this.summarise(count);
    for (let i = 0; i < subgroups; i++) {
      if (this.outcomes[i] === 0) this.summaries[i].fill(1, count);
      else this.toSlope(this.outcomes[i], this.summaries[i], count);
    }
    this.columns.begin(count);
    for (let row = first; row < first + this.rows; row++) {
      const outer = this.summaries[design.subgroups[row] as i32];
      this.rowSlope(row, outer, this.columns.nextRow(), count);
    }
    this.columns.finish();
  }

  /** Here the summary is A. */
  protected addRow(row: i32, summary: Vector, count: i32): void {
    this.loadZero(row, count);
    this.family.values(count);
    summary.addScaled(1, this.family.value, count);
  }

  protected addLog(y: f64, summary: Vector, logs: Vector, count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const a = summary.pair(k);
      if (y === 0) logs.addPair(k, a);
      else if (!this.totals) logs.addPair(k, Lanes.logOneMinusExp(a));
      else logs.addPair(k, mulAdd(both(y), Lanes.log(neg(a)), a));
    }
  }

  /** Replaces the summary by ∂ℓ/∂A, for a response y above 0. */
  protected toSlope(y: f64, summary: Vector, count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const a = summary.pair(k);
      if (this.totals) summary.setPair(k, onePlus(div(both(y), a)));
      else summary.setPair(k, div(Lanes.exp(a), Lanes.expm1(a)));
    }
  }

  /** ∂ℓ/∂η of a row, from its subgroup's ∂ℓ/∂A. Adds to the scores in φ. */
  protected rowSlope(row: i32, outer: Vector, out: Vector, count: i32): void {
    const family = this.family;
    this.loadZero(row, count);
    family.slopes(count);
    out.setProduct(outer, family.first, count);
    family.auxiliarySlopes(count);
    for (let i = 0; i < family.auxiliaryCount; i++) {
      const score = family.score(i);
      score.setProduct(score, outer, count);
      this.addAuxiliaryScores(i, row - this.firstRow, 1, score, count);
    }
  }

  /** Returns the number of subgroups. */
  protected summarise(count: i32): i32 {
    let subgroups = 0;
    for (let row = 0; row < this.rows; row++) {
      const subgroup = this.design.subgroups[this.firstRow + row] as i32;
      while (subgroups <= subgroup) this.summaries[subgroups++].fill(0, count);
      this.outcomes[subgroup] = this.responses[row];
      this.addRow(this.firstRow + row, this.summaries[subgroup], count);
    }
    return subgroups;
  }

  /** out = base + z'b at each node. */
  protected predict(row: i32, base: f64, out: Vector, count: i32): void {
    out.fill(base, count);
    for (let i = 0; i < this.dimension; i++) {
      out.addScaled(this.design.z(i)[row], this.nodes[i], count);
    }
  }

  /** Loads a row of the design with the response 0. */
  private loadZero(row: i32, count: i32): void {
    this.predict(row, this.predictors[row], this.family.eta, count);
    this.family.row = row - this.firstRow;
  }
}
