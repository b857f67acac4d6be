import { Logit } from "../families/binomial";
import { BLOCK } from "../math/block";
import { Lanes } from "../math/elementary";
import {
  both,
  mul,
  mulAdd,
  neg,
  oneMinus,
  onePlus,
  reciprocal,
  sub,
  total,
} from "../math/lanes";
import { Vector } from "../math/vector";
import { Design } from "./design";
import { Glm } from "./glm";

/**
 * A product of this many 1/P(y | b) overflows only where the likelihood is
 * below 1e-308, and such a node then counts as impossible.
 */
const ROWS_A_LOGARITHM: i32 = 16;
/** Keeps the product of two exponentials finite. */
const LARGEST_EXPONENT: f64 = 350;

function boundedExp(x: v128): v128 {
  const limit = both(LARGEST_EXPONENT);
  return Lanes.exp(f64x2.pmax(f64x2.pmin(x, limit), neg(limit)));
}

/**
 * A 0/1 response, the logit link and a random intercept: the commonest model.
 *
 * P(y | b) = 1 / (1 + exp(∓η) exp(∓b)) takes rows + nodes exponentials, not
 * rows × nodes, and the product over rows takes one logarithm.
 */
@final
export class LogisticIntercept extends Glm {
  /** exp η for every row of the design. */
  private readonly rowOdds: Vector;
  private readonly nodeOdds: Vector = Vector.zeros(BLOCK);
  private readonly inverseNodeOdds: Vector = Vector.zeros(BLOCK);
  private readonly product: Vector = Vector.zeros(BLOCK);

  constructor(design: Design) {
    super(design, new Logit(max(design.largestCluster, BLOCK), false));
    this.rowOdds = Vector.zeros(design.rows);
  }

  setParameters(theta: Vector): void {
    super.setParameters(theta);
    for (let row = 0; row < this.design.rows; row += 2) {
      this.rowOdds.setPair(row, boundedExp(this.predictors.pair(row)));
    }
  }

  evaluate(count: i32, logs: Vector): void {
    const product = this.product;
    this.exponentiateNodes(count);
    logs.fill(0, count);
    for (let start = 0; start < this.rows; start += ROWS_A_LOGARITHM) {
      const end = min(start + ROWS_A_LOGARITHM, this.rows);
      product.fill(1, count);
      for (let row = start; row < end; row++) {
        const rowOdds = both(this.oddsAgainst(row));
        const nodeOdds = this.nodeOddsAgainst(row);
        for (let k = 0; k < count; k += 2) {
          const inverse = onePlus(mul(rowOdds, nodeOdds.pair(k)));
          product.setPair(k, mul(product.pair(k), inverse));
        }
      }
      for (let k = 0; k < count; k += 2) {
        logs.setPair(k, sub(logs.pair(k), Lanes.log(product.pair(k))));
      }
    }
  }

  differentiate(count: i32): void {
    this.exponentiateNodes(count);
    super.differentiate(count);
  }

  protected rowSlopes(row: i32, count: i32): void {
    const rowOdds = both(this.oddsAgainst(row));
    const nodeOdds = this.nodeOddsAgainst(row);
    const sign = both(2 * this.responses[row] - 1);
    const first = this.family.first;
    const second = this.family.second;
    for (let k = 0; k < count; k += 2) {
      const odds = mul(rowOdds, nodeOdds.pair(k));
      const missed = mul(odds, reciprocal(onePlus(odds)));
      first.setPair(k, mul(sign, missed));
      second.setPair(k, mul(missed, oneMinus(missed)));
    }
    const expected = this.expected;
    if (!expected) return;

    const basis = expected.basis;
    let quadratic = both(0);
    let linear = both(0);
    let constant = both(0);
    for (let k = 0; k < count; k += 2) {
      const variance = second.pair(k);
      quadratic = mulAdd(variance, basis[0].pair(k), quadratic);
      linear = mulAdd(variance, basis[1].pair(k), linear);
      constant = mulAdd(variance, basis[2].pair(k), constant);
    }
    expected.add(0, this.firstRow + row, -total(quadratic));
    expected.add(1, this.firstRow + row, -total(linear));
    expected.add(2, this.firstRow + row, -total(constant));
  }

  private exponentiateNodes(count: i32): void {
    const z = both(this.design.z(0)[this.firstRow]);
    for (let k = 0; k < count; k += 2) {
      const odds = boundedExp(mul(z, this.nodes[0].pair(k)));
      this.nodeOdds.setPair(k, odds);
      this.inverseNodeOdds.setPair(k, reciprocal(odds));
    }
  }

  /** The odds against the observed outcome are this times the next. */
  @inline private oddsAgainst(row: i32): f64 {
    const odds = this.rowOdds[this.firstRow + row];
    return this.responses[row] === 0 ? odds : 1 / odds;
  }

  @inline private nodeOddsAgainst(row: i32): Vector {
    return this.responses[row] === 0 ? this.nodeOdds : this.inverseNodeOdds;
  }
}
