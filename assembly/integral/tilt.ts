import { BLOCK, NodeMatrix } from "../math/block";
import { Lanes } from "../math/elementary";
import { both, div, square } from "../math/lanes";
import { ABSENT, Vector } from "../math/vector";

/**
 * The factor P(u)² that turns the normal density into a seminonparametric
 * one. P has a coefficient for each product uᵢuⱼ, in `pairIndex` order.
 */
@final
export class Tilt {
  coefficients: Vector = ABSENT;
  private readonly polynomial: Vector = Vector.zeros(BLOCK);
  private readonly product: Vector = Vector.zeros(BLOCK);

  constructor(private readonly dimension: i32) {}

  addLogs(u: NodeMatrix, logs: Vector, count: i32): void {
    this.evaluate(u, count);
    for (let k = 0; k < count; k += 2) {
      logs.addPair(k, Lanes.log(square(this.polynomial.pair(k))));
    }
  }

  /**
   * Adds the posterior mean of each coefficient's score to `scores`, and
   * ∇ log P², weighted by the posterior, to `slopes`.
   */
  differentiate(
    u: NodeMatrix,
    posterior: Vector,
    scores: Vector,
    slopes: NodeMatrix,
    count: i32,
  ): void {
    const weights = this.polynomial;
    const product = this.product;
    this.evaluate(u, count);
    for (let k = 0; k < count; k += 2) {
      const half = div(weights.pair(k), both(2));
      weights.setPair(k, div(posterior.pair(k), half));
    }
    for (let i = 0, pair = 0; i <= this.dimension; i++) {
      for (let j = 0; j <= i; j++, pair++) {
        product.setProduct(weights, u[j], count);
        scores[pair] += product.dot(u[i], count);
        slopes[i].addScaled(this.coefficients[pair], product, count);
        product.setProduct(weights, u[i], count);
        slopes[j].addScaled(this.coefficients[pair], product, count);
      }
    }
  }

  private evaluate(u: NodeMatrix, count: i32): void {
    this.polynomial.fill(0, count);
    for (let i = 0, pair = 0; i <= this.dimension; i++) {
      for (let j = 0; j <= i; j++, pair++) {
        this.product.setProduct(u[i], u[j], count);
        this.polynomial.addScaled(this.coefficients[pair], this.product, count);
      }
    }
  }
}
