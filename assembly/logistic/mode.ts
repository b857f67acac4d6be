import { bounded, Lanes } from "../math/elementary";
import { add, both, mul, onePlus, reciprocal, sub, total } from "../math/lanes";
import { Vector } from "../math/vector";
import { LogisticIntercept } from "./density";

const MAX_ITERATIONS: i32 = 200;
/**
 * The search has converged when the squared distance to the mode, in posterior
 * SDs, is below this.
 */
const CONVERGED: f64 = 1e-22;

/**
 * The scalar form of `Mode` and `MovingNodes` for a logistic random intercept.
 * The log of the integrand is g(u) = ℓ(η + shift + scale u) - ½ u².
 */
@final
export class InterceptMode {
  scale: f64 = 0;
  shift: f64 = 0;
  /** The mode û, and the posterior precision D = -g''(û). */
  point: f64 = 0;
  precision: f64 = 1;

  /**
   * exp η for each row. A final 0 pads the last pair and adds nothing to any
   * sum.
   */
  private readonly odds: Vector;
  /**
   * The variance w = p (1 - p) and its derivative w' = w (1 - 2p) for each row,
   * and their sums over the rows.
   */
  readonly weights: Vector;
  readonly weightSlopes: Vector;
  weight: f64 = 0;
  weightSlope: f64 = 0;
  /** Σ (y - p) */
  residual: f64 = 0;
  /**
   * The factors v and h of the last `addCorrection`. The correction is the
   * gradient of v g' + h g''.
   */
  slopeFactor: f64 = 0;
  curvatureFactor: f64 = 0;

  constructor(private readonly density: LogisticIntercept) {
    const rows = density.design.largestCluster;
    this.odds = Vector.zeros(rows);
    this.weights = Vector.zeros(rows);
    this.weightSlopes = Vector.zeros(rows);
  }

  /**
   * Finds the mode by Halley's method. It bisects whenever a step would leave
   * the bracket or shrinks too slowly.
   */
  find(start: f64): bool {
    const density = this.density;
    const rows = density.rows;
    const scale = this.scale;
    const successes = density.responses.sum(rows);
    this.odds.copy(density.rowOdds.from(density.firstRow), rows);
    this.odds[rows] = 0;

    let high = abs(scale) * rows + 1;
    let low = -high;
    let longestStep = Infinity;
    let u = start;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.expand(u, successes);
      const slope = scale * this.residual - u;
      const precision = this.precision;
      if (slope * slope < CONVERGED * precision) return true;
      if (slope > 0) low = u;
      else high = u;
      const halleyTerm = (scale * scale * scale * this.weightSlope * slope) / 2;
      const step = (slope * precision) / (precision * precision + halleyTerm);
      const acceptable =
        u + step > low && u + step < high && abs(step) < longestStep;
      longestStep = acceptable ? 0.75 * abs(step) : Infinity;
      u = acceptable ? u + step : (low + high) / 2;
    }
    return false;
  }

  /**
   * Computes the correction m ∂û + B ∂log(D^-½) that the score needs because
   * the nodes move (see `MovingNodes`). Adds its part in each row's η to
   * `byRow`, and returns its part in the scale.
   */
  addCorrection(meanSlope: f64, scaleError: f64, byRow: Vector): f64 {
    const scale = this.scale;
    const rows = this.density.rows;
    const half = scaleError / (2 * this.precision);
    const byWeightSlope = -half * scale * scale;
    const v =
      (meanSlope + byWeightSlope * scale * this.weightSlope) / this.precision;
    this.slopeFactor = v;
    this.curvatureFactor = half;
    byRow.addScaled(-v * scale, this.weights, rows);
    byRow.addScaled(byWeightSlope, this.weightSlopes, rows);
    const byShift = byWeightSlope * this.weightSlope - v * scale * this.weight;
    const direct = v * this.residual - 2 * half * scale * this.weight;
    return direct + this.point * byShift;
  }

  /** Evaluates the sums that give g', g'' and g''' at u. */
  @inline private expand(u: f64, successes: f64): void {
    const nodeOdds = Lanes.exp(bounded(both(this.shift + this.scale * u)));
    let mean = both(0);
    let weight = both(0);
    let weightSlope = both(0);
    for (let row = 0; row < this.density.rows; row += 2) {
      const odds = mul(nodeOdds, this.odds.pair(row));
      const failure = reciprocal(onePlus(odds));
      const success = mul(odds, failure);
      const variance = mul(success, failure);
      const third = mul(variance, sub(failure, success));
      this.weights.setPair(row, variance);
      this.weightSlopes.setPair(row, third);
      mean = add(mean, success);
      weight = add(weight, variance);
      weightSlope = add(weightSlope, third);
    }
    this.point = u;
    this.residual = successes - total(mean);
    this.weight = total(weight);
    this.weightSlope = total(weightSlope);
    this.precision = 1 + this.scale * this.scale * this.weight;
  }
}
