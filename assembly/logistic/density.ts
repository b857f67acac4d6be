import { Design } from "../densities/design";
import { Glm } from "../densities/glm";
import { Logit } from "../families/binomial";
import { BLOCK } from "../math/block";
import { bounded, Lanes } from "../math/elementary";
import {
  both,
  mul,
  mulAdd,
  onePlus,
  reciprocal,
  sub,
  total,
} from "../math/lanes";
import { Vector } from "../math/vector";

/**
 * One logarithm is taken for each product of this many values of 1/P(y | b).
 * The product overflows only where the likelihood is below 1e-308, and such a
 * node then counts as impossible.
 */
const ROWS_PER_LOGARITHM: i32 = 16;

/**
 * The density of the commonest model: a 0/1 response, the logit link and a
 * random intercept.
 *
 * Written as P(y | b) = 1 / (1 + exp(∓η) exp(∓b)), it needs rows + nodes
 * exponentials rather than rows × nodes, and the product over rows needs one
 * logarithm.
 */
@final
export class LogisticIntercept extends Glm {
  /** exp η for every row of the design. */
  readonly rowOdds: Vector;
  /** exp(z b) at each node, and its reciprocal. */
  readonly nodeOdds: Vector = Vector.zeros(BLOCK);
  private readonly inverseNodeOdds: Vector = Vector.zeros(BLOCK);
  private readonly product: Vector = Vector.zeros(BLOCK);

  constructor(design: Design) {
    super(design, new Logit(max(design.largestCluster, BLOCK)));
    this.rowOdds = Vector.zeros(design.rows);
  }

  setParameters(theta: Vector): void {
    super.setParameters(theta);
    for (let row = 0; row < this.design.rows; row += 2) {
      this.rowOdds.setPair(row, Lanes.exp(bounded(this.predictors.pair(row))));
    }
  }

  evaluate(count: i32, logs: Vector): void {
    const product = this.product;
    this.exponentiateNodes(count);
    logs.fill(0, count);
    for (let start = 0; start < this.rows; start += ROWS_PER_LOGARITHM) {
      const end = min(start + ROWS_PER_LOGARITHM, this.rows);
      this.inverseLikelihood(start, end, count);
      for (let k = 0; k < count; k += 2) {
        logs.setPair(k, sub(logs.pair(k), Lanes.log(product.pair(k))));
      }
    }
  }

  differentiate(count: i32): void {
    this.exponentiateNodes(count);
    this.differentiateAt(this.nodeOdds, count);
  }

  differentiateAt(odds: Vector, count: i32): void {
    this.columns.begin(count);
    for (let row = 0; row < this.rows; row++) this.addRowAt(row, odds, count);
    this.columns.finish();
  }

  exponentiateNodes(count: i32): void {
    const z = both(this.design.z(0)[0]);
    const b = this.nodes[0];
    const odds = this.nodeOdds;
    const inverses = this.inverseNodeOdds;
    for (let k = 0; k < count; k += 2) {
      const value = Lanes.exp(bounded(mul(z, b.pair(k))));
      odds.setPair(k, value);
      inverses.setPair(k, reciprocal(value));
    }
  }

  /**
   * Returns 1 / Π P(yⱼ | b) over the rows from `start` up to `end`, at the
   * nodes of the last call to `exponentiateNodes`.
   */
  inverseLikelihood(start: i32, end: i32, count: i32): Vector {
    const product = this.product;
    product.fill(1, count);
    let row = start;
    for (; row + 1 < end; row += 2) {
      const first = both(this.oddsAgainst(row));
      const second = both(this.oddsAgainst(row + 1));
      const firstNodes = this.nodeOddsAgainst(row);
      const secondNodes = this.nodeOddsAgainst(row + 1);
      for (let k = 0; k < count; k += 2) {
        const two = mul(
          onePlus(mul(first, firstNodes.pair(k))),
          onePlus(mul(second, secondNodes.pair(k))),
        );
        product.setPair(k, mul(product.pair(k), two));
      }
    }
    if (row === end) return product;
    const last = both(this.oddsAgainst(row));
    const lastNodes = this.nodeOddsAgainst(row);
    for (let k = 0; k < count; k += 2) {
      const one = onePlus(mul(last, lastNodes.pair(k)));
      product.setPair(k, mul(product.pair(k), one));
    }
    return product;
  }

  @inline private addRowAt(row: i32, nodeOdds: Vector, count: i32): void {
    const rowOdds = both(this.rowOdds[this.firstRow + row]);
    const y = both(this.responses[row]);
    const slopes = this.columns.nextRow();
    const expected = this.expected;
    // Without a Hessian the moments are discarded, so any matrix of the right
    // size can stand in for the basis.
    const basis = expected ? expected.basis : this.scores;
    let quadratic = both(0);
    let linear = both(0);
    let constant = both(0);
    for (let k = 0; k < count; k += 2) {
      const odds = mul(rowOdds, nodeOdds.pair(k));
      const failure = reciprocal(onePlus(odds));
      const success = mul(odds, failure);
      const variance = mul(success, failure);
      slopes.setPair(k, sub(y, success));
      quadratic = mulAdd(variance, basis[0].pair(k), quadratic);
      linear = mulAdd(variance, basis[1].pair(k), linear);
      constant = mulAdd(variance, basis[2].pair(k), constant);
    }
    if (!expected) return;
    expected.add(0, this.firstRow + row, -total(quadratic));
    expected.add(1, this.firstRow + row, -total(linear));
    expected.add(2, this.firstRow + row, -total(constant));
  }

  /**
   * The odds against the observed outcome are the product of this factor for
   * the row and `nodeOddsAgainst` for the node.
   */
  @inline private oddsAgainst(row: i32): f64 {
    const odds = this.rowOdds[this.firstRow + row];
    return this.responses[row] === 0 ? odds : 1 / odds;
  }

  @inline private nodeOddsAgainst(row: i32): Vector {
    return this.responses[row] === 0 ? this.nodeOdds : this.inverseNodeOdds;
  }
}
