import { ExpectedCurvature } from "../densities/expected-curvature";
import { Quadrature } from "../integral/quadrature";
import { BLOCK } from "../math/block";
import { addSymmetric } from "../math/dense";
import {
  add,
  both,
  mul,
  mulAdd,
  onePlus,
  reciprocal,
  square,
  sub,
  total,
} from "../math/lanes";
import { Vector } from "../math/vector";
import { LogisticIntercept } from "./density";
import { InterceptMode } from "./mode";

/**
 * What an adaptive rule's Hessian gains over Louis's because its nodes move.
 * g, û, D and w are `InterceptMode`'s, and s is its scale. A prime is a
 * derivative in u or η, and ∂ one in θ, which is β and then s's own parameter.
 *
 * The rule is F(θ, û, τ) = τ + log Σ weight × exp g(û + d), where d is the node
 * times exp τ and τ = -½ log D. With a = ∂û, c = ∂τ and [x, y] = x yᵀ + y xᵀ,
 *
 *   gain = [F_θû + ½ F_ûû a, a] + [F_θτ + F_ûτ a + (½ F_ττ + F_τ) c, c] + rest.
 *
 * Each second derivative of F is a posterior mean plus a covariance of first
 * ones, which are g' for û and d g' for τ.
 *
 * The rest is F_û ∂²û + h ∂²g'', with h = F_τ / 2D. Since g' is 0 at every mode,
 * v ∂²g' may be added, and v = (F_û + h g''') / D cancels every ∂²û. That leaves
 * the curvature of Φ = v g' + h g'', with v and h held, as û moves along a.
 */
@final
export class NodeMotion {
  /** a, c and ∂s, and the vector that is paired with each. */
  private readonly shift: Vector;
  private readonly stretch: Vector;
  private readonly scaleSlope: Vector;
  private readonly withShift: Vector;
  private readonly withStretch: Vector;
  private readonly withScale: Vector;
  /** By row: E[w] and E[w d], then ∂²Φ in η and in η and s. */
  private readonly variances: Vector;
  private readonly leanings: Vector;
  private readonly bends: Vector;
  private readonly twists: Vector;
  /** By node: d, Σ (y - p), and g' and d g' less their means. */
  private readonly offsets: Vector = Vector.zeros(BLOCK);
  private readonly residuals: Vector = Vector.zeros(BLOCK);
  private readonly slopes: Vector = Vector.zeros(BLOCK);
  private readonly moments: Vector = Vector.zeros(BLOCK);
  private readonly weighted: Vector = Vector.zeros(BLOCK);

  constructor(
    private readonly logistic: LogisticIntercept,
    private readonly peak: InterceptMode,
    private readonly quadrature: Quadrature,
  ) {
    const size = logistic.design.fixedCount + 1;
    const rows = logistic.design.largestCluster;
    this.shift = Vector.zeros(size);
    this.stretch = Vector.zeros(size);
    const scaleSlope = Vector.zeros(size);
    scaleSlope[size - 1] = logistic.design.z(0)[0];
    this.scaleSlope = scaleSlope;
    this.withShift = Vector.zeros(size);
    this.withStretch = Vector.zeros(size);
    this.withScale = Vector.zeros(size);
    this.variances = Vector.zeros(rows);
    this.leanings = Vector.zeros(rows);
    this.bends = Vector.zeros(rows);
    this.twists = Vector.zeros(rows);
  }

  /** Call once the density is differentiated at `odds`, and the gain added. */
  addTo(
    hessian: Vector,
    expected: ExpectedCurvature,
    weight: f64,
    odds: Vector,
    count: i32,
  ): void {
    const size = this.size;
    this.followMode();
    this.differentiateRule(odds, count);
    this.differentiateGain(expected, weight);
    addSymmetric(hessian, weight, this.withShift, this.shift, size);
    addSymmetric(hessian, weight, this.withStretch, this.stretch, size);
    addSymmetric(hessian, weight, this.withScale, this.scaleSlope, size);
  }

  /** a = ∂g' / D and c = -∂D / 2D, where D = 1 + s² Σ w. */
  private followMode(): void {
    const peak = this.peak;
    const s = peak.scale;
    const inverse = 1 / peak.sharpness;
    const bySkew = -0.5 * s * s * inverse;
    this.shift.fill(0, this.size);
    this.addRows(
      this.shift,
      -s * inverse,
      peak.weights,
      peak.residual * inverse,
    );
    this.stretch.setScaled(bySkew * s * peak.skew, this.shift, this.size);
    this.addRows(this.stretch, bySkew, peak.skews, -s * peak.weight * inverse);
  }

  /** The terms in F, from g' = s Σ (y - p) - u and g'' = -s² Σ w - 1. */
  private differentiateRule(odds: Vector, count: i32): void {
    const s = this.peak.scale;
    const rows = this.logistic.rows;
    const posterior = this.quadrature.posterior;
    const d = this.offsets;
    const slopes = this.slopes;
    const moments = this.moments;
    const meanMoment = this.describeNodes(count);
    const inertia = this.averageVariances(odds, count);
    const leaning = this.leanings.sum(rows);

    const shiftShift =
      slopes.weightedDot(slopes, posterior, count) -
      (s * s * this.variances.sum(rows) + 1);
    const shiftStretch =
      slopes.weightedDot(moments, posterior, count) -
      (s * s * leaning + d.dot(posterior, count));
    const stretchStretch =
      moments.weightedDot(moments, posterior, count) -
      (s * s * inertia + d.weightedDot(d, posterior, count)) +
      meanMoment;

    const withShift = this.withShift;
    const residual = this.residuals.dot(posterior, count);
    withShift.setScaled(shiftShift / 2, this.shift, this.size);
    this.addRows(withShift, -s, this.variances, residual - s * leaning);
    this.addCovariance(withShift, slopes, count);

    const withStretch = this.withStretch;
    const lever = this.residuals.weightedDot(d, posterior, count);
    const byStretch = 1 + meanMoment;
    withStretch.setScaled(
      stretchStretch / 2 + byStretch,
      this.stretch,
      this.size,
    );
    withStretch.addScaled(shiftStretch, this.shift, this.size);
    this.addRows(withStretch, -s, this.leanings, lever - s * inertia);
    this.addCovariance(withStretch, moments, count);
  }

  /** Φ = Σ v s (y - p) - h s² w, at predictors η + s û that move with a too. */
  private differentiateGain(expected: ExpectedCurvature, weight: f64): void {
    const peak = this.peak;
    const s = peak.scale;
    const u = peak.point;
    const v = peak.slopeFactor;
    const h = peak.curvatureFactor;
    const rows = this.logistic.rows;
    for (let row = 0; row < rows; row++) {
      const w = peak.weights[row];
      const kurtosis = w * (1 - 6 * w); // w''
      const bend = -s * (v * peak.skews[row] + h * s * kurtosis);
      this.bends[row] = bend;
      this.twists[row] = -(v * w + 2 * h * s * peak.skews[row]);
      // The terms without a are a row's moments of u², u and 1, as in Louis's.
      const at = this.logistic.firstRow + row;
      expected.add(0, at, weight * bend * u * u);
      expected.add(1, at, weight * bend * u);
      expected.add(2, at, weight * bend);
    }
    const slope = -s * (v * peak.weight + h * s * peak.skew);
    const own = 0.5 * s * s * this.bends.sum(rows);
    this.withShift.addScaled(own, this.shift, this.size);
    this.addRows(
      this.withShift,
      s,
      this.bends,
      slope + s * this.twists.sum(rows),
    );
    this.withScale.fill(0, this.size);
    this.addRows(this.withScale, 1, this.twists, -h * peak.weight);
  }

  /** Fills the vectors by node, and returns E[d g']. */
  private describeNodes(count: i32): f64 {
    const logistic = this.logistic;
    const posterior = this.quadrature.posterior;
    const u = this.quadrature.u[0];
    const pull = logistic.scores[logistic.parameterCount];
    this.residuals.setScaled(1 / logistic.design.z(0)[0], pull, count);
    for (let k = 0; k < count; k += 2) {
      const d = sub(u.pair(k), both(this.peak.point));
      const pulled = mul(both(this.peak.scale), this.residuals.pair(k));
      const slope = sub(pulled, u.pair(k));
      this.offsets.setPair(k, d);
      this.slopes.setPair(k, slope);
      this.moments.setPair(k, mul(d, slope));
    }
    const meanSlope = this.slopes.dot(posterior, count);
    const meanMoment = this.moments.dot(posterior, count);
    for (let k = 0; k < count; k += 2) {
      this.slopes.addPair(k, both(-meanSlope));
      this.moments.addPair(k, both(-meanMoment));
    }
    return meanMoment;
  }

  /** Fills `variances` and `leanings`, and returns E[d² Σ w]. */
  private averageVariances(nodeOdds: Vector, count: i32): f64 {
    const logistic = this.logistic;
    const posterior = this.quadrature.posterior;
    const offsets = this.offsets;
    let inertia = both(0);
    for (let row = 0; row < logistic.rows; row++) {
      const rowOdds = both(logistic.rowOdds[logistic.firstRow + row]);
      let variance = both(0);
      let leaning = both(0);
      for (let k = 0; k < count; k += 2) {
        const odds = mul(rowOdds, nodeOdds.pair(k));
        const failure = reciprocal(onePlus(odds));
        const w = mul(mul(odds, failure), mul(failure, posterior.pair(k)));
        variance = add(variance, w);
        leaning = mulAdd(w, offsets.pair(k), leaning);
        inertia = mulAdd(w, square(offsets.pair(k)), inertia);
      }
      this.variances[row] = total(variance);
      this.leanings[row] = total(leaning);
    }
    return total(inertia);
  }

  /** out += factor × Σ byRow × ∂(η + s û) + own × ∂s, with û held. */
  private addRows(out: Vector, factor: f64, byRow: Vector, own: f64): void {
    const logistic = this.logistic;
    const design = logistic.design;
    const rows = logistic.rows;
    design.addFixedCrossProduct(out, factor, byRow, logistic.firstRow, rows);
    const byScale = factor * this.peak.point * byRow.sum(rows) + own;
    out[design.fixedCount] += design.z(0)[0] * byScale;
  }

  /** Adds the posterior covariance of ∂g with a quantity whose mean is 0. */
  private addCovariance(out: Vector, centred: Vector, count: i32): void {
    const scores = this.logistic.scores;
    const last = this.logistic.parameterCount;
    const weighted = this.weighted;
    weighted.setProduct(this.quadrature.posterior, centred, count);
    scores.addDots(weighted, last, count, out);
    out[last] += scores[last].weightedDot(
      this.quadrature.u[0],
      weighted,
      count,
    );
  }

  @inline private get size(): i32 {
    return this.logistic.parameterCount + 1;
  }
}
