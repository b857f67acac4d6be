import { bounded, Lanes } from "../math/elementary";
import { add, both, mul, onePlus, reciprocal, sub, total } from "../math/lanes";
import { Vector } from "../math/vector";
import { LogisticIntercept } from "./density";

const MAX_ITERATIONS: i32 = 200;
/** The squared distance to the mode, in posterior SDs. */
const CONVERGED: f64 = 1e-22;

/**
 * `Mode` and `MovingNodes` in scalars, for a logistic random intercept:
 * g(u) = ℓ(η + shift + scale u) - ½ u².
 */
@final
export class InterceptMode {
  scale: f64 = 0;
  shift: f64 = 0;
  /** û, and D = -g''(û). */
  point: f64 = 0;
  sharpness: f64 = 1;

  /** exp η by row, ending with a 0 that adds nothing to any sum. */
  private readonly odds: Vector;
  /** w = p (1 - p) and w' = w (1 - 2p) by row, and their sums. */
  readonly weights: Vector;
  readonly skews: Vector;
  weight: f64 = 0;
  skew: f64 = 0;
  /** Σ (y - p) */
  residual: f64 = 0;
  /** v and h of the last gain, which is the slope of v g' + h g''. */
  slopeFactor: f64 = 0;
  curvatureFactor: f64 = 0;

  constructor(private readonly density: LogisticIntercept) {
    const rows = density.design.largestCluster;
    this.odds = Vector.zeros(rows);
    this.weights = Vector.zeros(rows);
    this.skews = Vector.zeros(rows);
  }

  /** Halley's method, with bisection wherever it strays or stalls. */
  find(start: f64): bool {
    const density = this.density;
    const rows = density.rows;
    const scale = this.scale;
    const successes = density.responses.sum(rows);
    this.odds.copy(density.rowOdds.from(density.firstRow), rows);
    this.odds[rows] = 0;

    let high = abs(scale) * rows + 1;
    let low = -high;
    let stride = Infinity;
    let u = start;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.expand(u, successes);
      const slope = scale * this.residual - u;
      const sharpness = this.sharpness;
      if (slope * slope < CONVERGED * sharpness) return true;
      if (slope > 0) low = u;
      else high = u;
      const bend = (scale * scale * scale * this.skew * slope) / 2;
      const step = (slope * sharpness) / (sharpness * sharpness + bend);
      const sound = u + step > low && u + step < high && abs(step) < stride;
      stride = sound ? 0.75 * abs(step) : Infinity;
      u = sound ? u + step : (low + high) / 2;
    }
    return false;
  }

  /**
   * The gain m ∂û + B ∂log(D^-½) of `MovingNodes`. Adds its part in each row's
   * η to `byRow`, and returns its part in the scale.
   */
  addGain(meanSlope: f64, imbalance: f64, byRow: Vector): f64 {
    const scale = this.scale;
    const rows = this.density.rows;
    const half = imbalance / (2 * this.sharpness);
    const bySkew = -half * scale * scale;
    const v = (meanSlope + bySkew * scale * this.skew) / this.sharpness;
    this.slopeFactor = v;
    this.curvatureFactor = half;
    byRow.addScaled(-v * scale, this.weights, rows);
    byRow.addScaled(bySkew, this.skews, rows);
    const byShift = bySkew * this.skew - v * scale * this.weight;
    const direct = v * this.residual - 2 * half * scale * this.weight;
    return direct + this.point * byShift;
  }

  @inline private expand(u: f64, successes: f64): void {
    const nodeOdds = Lanes.exp(bounded(both(this.shift + this.scale * u)));
    let mean = both(0);
    let weight = both(0);
    let skew = both(0);
    for (let row = 0; row < this.density.rows; row += 2) {
      const odds = mul(nodeOdds, this.odds.pair(row));
      const failure = reciprocal(onePlus(odds));
      const success = mul(odds, failure);
      const variance = mul(success, failure);
      const third = mul(variance, sub(failure, success));
      this.weights.setPair(row, variance);
      this.skews.setPair(row, third);
      mean = add(mean, success);
      weight = add(weight, variance);
      skew = add(skew, third);
    }
    this.point = u;
    this.residual = successes - total(mean);
    this.weight = total(weight);
    this.skew = total(skew);
    this.sharpness = 1 + this.scale * this.scale * this.weight;
  }
}
