import { Logit } from "../families/binomial";
import { BLOCK } from "../math/block";
import { bounded, Lanes } from "../math/elementary";
import {
  both,
  div,
  mul,
  mulAdd,
  onePlus,
  reciprocal,
  sub,
} from "../math/lanes";
import { Vector } from "../math/vector";
import { CoarsenedGlm } from "./coarsened";
import { Design } from "./design";

function exponentiate(logs: Vector, out: Vector, count: i32): void {
  for (let k = 0; k < count; k += 2) {
    out.setPair(k, Lanes.exp(bounded(logs.pair(k))));
  }
}

/**
 * Any success among 0/1 rows with the logit link. A subgroup's summary is its
 * odds, q = Π (1 + exp ηⱼ) - 1, which takes one logarithm and loses no digits.
 * Rows with the same z share exp z'b, so an intercept takes no more exponentials.
 */
@final
export class CoarsenedLogit extends CoarsenedGlm {
  /** exp x'β for every row of the design. */
  private readonly rowOdds: Vector;
  /** exp z'b for the z of the row `loaded`. */
  private readonly nodeOdds: Vector = Vector.zeros(BLOCK);
  private loaded: i32 = -1;

  constructor(design: Design, mostSubgroups: i32) {
    super(design, new Logit(0), false, mostSubgroups);
    this.rowOdds = Vector.zeros(design.rows);
  }

  /** Each row must be a single trial. */
  static suits(design: Design): bool {
    for (let row = 0; row < design.rows; row++) {
      if (design.extras[row] !== 1) return false;
    }
    return true;
  }

  setParameters(theta: Vector): void {
    super.setParameters(theta);
    exponentiate(this.predictors, this.rowOdds, this.design.rows);
  }

  protected summarise(count: i32): i32 {
    this.loaded = -1;
    return super.summarise(count);
  }

  protected addRow(row: i32, summary: Vector, count: i32): void {
    const rowOdds = both(this.rowOdds[row]);
    const nodeOdds = this.loadNodeOdds(row, count);
    for (let k = 0; k < count; k += 2) {
      const q = summary.pair(k);
      summary.setPair(k, mulAdd(mul(rowOdds, nodeOdds.pair(k)), onePlus(q), q));
    }
  }

  /** Infinite odds make a success certain, and none impossible. */
  protected addLog(y: f64, summary: Vector, logs: Vector, count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const against = y === 0 ? summary.pair(k) : reciprocal(summary.pair(k));
      logs.setPair(k, sub(logs.pair(k), Lanes.log(onePlus(against))));
    }
  }

  protected toSlope(_y: f64, summary: Vector, count: i32): void {
    for (let k = 0; k < count; k += 2) {
      summary.setPair(k, div(both(-1), summary.pair(k)));
    }
  }

  protected rowSlope(row: i32, outer: Vector, out: Vector, count: i32): void {
    const rowOdds = both(this.rowOdds[row]);
    const nodeOdds = this.loadNodeOdds(row, count);
    for (let k = 0; k < count; k += 2) {
      const odds = mul(rowOdds, nodeOdds.pair(k));
      out.setPair(k, mul(outer.pair(k), div(odds, sub(both(-1), odds))));
    }
  }

  private loadNodeOdds(row: i32, count: i32): Vector {
    const nodeOdds = this.nodeOdds;
    let same = this.loaded >= 0;
    for (let i = 0; same && i < this.dimension; i++) {
      same = this.design.z(i)[row] === this.design.z(i)[this.loaded];
    }
    if (same) return nodeOdds;
    this.loaded = row;
    this.predict(row, 0, nodeOdds, count);
    exponentiate(nodeOdds, nodeOdds, count);
    return nodeOdds;
  }
}
