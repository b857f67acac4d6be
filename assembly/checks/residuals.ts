import { add, both, div, mul, mulAdd, square, sub, total } from "../math/lanes";
import { Vector } from "../math/vector";

/** A residual with less variance than this holds no information. */
const SMALLEST_VARIANCE: f64 = 1e-14;

/**
 * The residuals of the rows, or the predicted effects of a factor's levels. They
 * are divided by their own root mean square, so that the distribution of their
 * statistics hardly depends on the model's variances.
 */
@final
export class Residuals {
  /** The inputs: each residual, and its variance a² under the model. */
  readonly raw: Vector;
  readonly variances: Vector;
  /** After `standardise`: z = raw / (a scale), with a mean square of 1. */
  readonly values: Vector;
  scale: f64 = 1;
  /** How many of them hold information. */
  private informative: f64 = 0;

  constructor(public readonly count: i32) {
    this.raw = Vector.zeros(count);
    this.variances = Vector.zeros(count);
    this.values = Vector.zeros(count);
  }

  standardise(): void {
    const count = this.count;
    const values = this.values;
    const variances = this.variances;
    let informative = both(0);
    // The sums below read a whole last pair.
    variances[count] = 0;
    for (let k = 0; k < count; k += 2) {
      const counts = f64x2.gt(variances.pair(k), both(SMALLEST_VARIANCE));
      const z = div(this.raw.pair(k), f64x2.sqrt(variances.pair(k)));
      values.setPair(k, v128.and(z, counts));
      variances.setPair(k, v128.and(variances.pair(k), counts));
      informative = add(informative, v128.and(both(1), counts));
    }
    this.informative = total(informative);
    this.scale = Math.sqrt(values.dot(values, count) / this.informative);
    values.setScaled(1 / this.scale, values, count);
  }

  /** The score for a third cumulant: Σ a³ (z³ - 3z), over its SD. */
  skewness(): f64 {
    let sum = both(0);
    let variance = both(0);
    for (let k = 0; k < this.count; k += 2) {
      const z = this.values.pair(k);
      const a2 = this.variances.pair(k);
      const weight = mul(a2, f64x2.sqrt(a2));
      sum = mulAdd(weight, mul(z, sub(square(z), both(3))), sum);
      variance = mulAdd(weight, weight, variance);
    }
    return total(sum) / Math.sqrt(6 * total(variance));
  }

  /** The score for a fourth cumulant: Σ a⁴ (z⁴ - 6z² + 3), over its SD. */
  kurtosis(): f64 {
    let sum = both(0);
    let variance = both(0);
    for (let k = 0; k < this.count; k += 2) {
      const z2 = square(this.values.pair(k));
      const weight = square(this.variances.pair(k));
      sum = mulAdd(weight, mulAdd(z2, sub(z2, both(6)), both(3)), sum);
      variance = mulAdd(weight, weight, variance);
    }
    return total(sum) / Math.sqrt(24 * total(variance));
  }

  /** The score for the slope of the log variance on a column: Σ a² (z² - 1) c, over its SD. */
  varianceTrend(column: Vector): f64 {
    let sum = 0.0;
    let variance = 0.0;
    for (let k = 0; k < this.count; k++) {
      const weight = this.variances[k] * column[k];
      sum += weight * (this.values[k] * this.values[k] - 1);
      variance += weight * weight;
    }
    return sum / Math.sqrt(2 * variance);
  }

  /** The largest absolute residual, over the root mean square of the others. */
  maximum(): f64 {
    let largest = both(0);
    for (let k = 0; k < this.count; k += 2) {
      largest = f64x2.pmax(largest, f64x2.abs(this.values.pair(k)));
    }
    return this.studentise(
      max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)),
    );
  }

  /** Sets `out` to each residual over the root mean square of the others. */
  getStudentised(out: Vector): void {
    for (let k = 0; k < this.count; k++) {
      out[k] = this.studentise(this.values[k]);
    }
  }

  /** The score for the covariance of two effects of the same levels, up to its scale. */
  covarianceScore(other: Residuals): f64 {
    const product = this.raw.dot(other.raw, this.count);
    return other === this ? product - this.variances.sum(this.count) : product;
  }

  private studentise(z: f64): f64 {
    const others = max(this.informative - z * z, 1e-12);
    return z * Math.sqrt((this.informative - 1) / others);
  }
}
