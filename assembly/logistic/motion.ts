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
 * The correction to Louis's Hessian that an adaptive rule needs because its
 * nodes move with the parameters. The symbols g, û, D and w are those of
 * `InterceptMode`, and s is its scale. A prime is a derivative in u or η, and ∂
 * is a derivative in θ, which holds β and then the parameter of s.
 *
 * The rule's value is F(θ, û, τ) = τ + log Σ weight × exp g(û + d), where d is
 * the node times exp τ and τ = -½ log D. With a = ∂û, c = ∂τ and [x, y] = x yᵀ
 * + y xᵀ, the correction is
 *
 *   [F_θû + ½ F_ûû a, a] + [F_θτ + F_ûτ a + (½ F_ττ + F_τ) c, c] + remainder.
 *
 * Each second derivative of F is a posterior mean plus a covariance of first
 * derivatives, which are g' for û and d g' for τ.
 *
 * The remainder is F_û ∂²û + h ∂²g'', with h = F_τ / 2D. Since g' is 0 at every
 * mode, v ∂²g' may be added, and v = (F_û + h g''') / D cancels every ∂²û. That
 * leaves the curvature of Φ = v g' + h g'' as û moves along a, with v and h
 * held fixed.
 */
@final
export class NodeMotion {
  /**
   * The gradients a, c and ∂s, and then the vector that each is paired with in
   * a product [x, y].
   */
  private readonly modeSlope: Vector;
  private readonly logSdSlope: Vector;
  private readonly scaleSlope: Vector;
  private readonly withMode: Vector;
  private readonly withLogSd: Vector;
  private readonly withScale: Vector;
  /** For each row: E[w], E[w d], ∂²Φ/∂η² and ∂²Φ/∂η∂s. */
  private readonly variances: Vector;
  private readonly varianceMoments: Vector;
  private readonly etaCurvatures: Vector;
  private readonly mixedCurvatures: Vector;
  /**
   * For each node: d, Σ (y - p), and g' and d g' minus their posterior means.
   */
  private readonly offsets: Vector = Vector.zeros(BLOCK);
  private readonly residuals: Vector = Vector.zeros(BLOCK);
  private readonly slopes: Vector = Vector.zeros(BLOCK);
  private readonly moments: Vector = Vector.zeros(BLOCK);
  private readonly weighted: Vector = Vector.zeros(BLOCK);

  constructor(
    private readonly logistic: LogisticIntercept,
    private readonly mode: InterceptMode,
    private readonly quadrature: Quadrature,
  ) {
    const size = logistic.design.fixedCount + 1;
    const rows = logistic.design.largestCluster;
    this.modeSlope = Vector.zeros(size);
    this.logSdSlope = Vector.zeros(size);
    const scaleSlope = Vector.zeros(size);
    scaleSlope[size - 1] = logistic.design.z(0)[0];
    this.scaleSlope = scaleSlope;
    this.withMode = Vector.zeros(size);
    this.withLogSd = Vector.zeros(size);
    this.withScale = Vector.zeros(size);
    this.variances = Vector.zeros(rows);
    this.varianceMoments = Vector.zeros(rows);
    this.etaCurvatures = Vector.zeros(rows);
    this.mixedCurvatures = Vector.zeros(rows);
  }

  /**
   * Adds the correction to `hessian`. The density must have been differentiated
   * at `odds`, and `InterceptMode.addCorrection` must have been called.
   */
  addTo(
    hessian: Vector,
    expected: ExpectedCurvature,
    weight: f64,
    odds: Vector,
    count: i32,
  ): void {
    const size = this.size;
    this.differentiateMode();
    this.differentiateRule(odds, count);
    this.differentiateRemainder(expected, weight);
    addSymmetric(hessian, weight, this.withMode, this.modeSlope, size);
    addSymmetric(hessian, weight, this.withLogSd, this.logSdSlope, size);
    addSymmetric(hessian, weight, this.withScale, this.scaleSlope, size);
  }

  /** Computes a = ∂g' / D and c = -∂D / 2D, where D = 1 + s² Σ w. */
  private differentiateMode(): void {
    const mode = this.mode;
    const s = mode.scale;
    const inverse = 1 / mode.precision;
    const byWeightSlope = -0.5 * s * s * inverse;
    this.modeSlope.fill(0, this.size);
    this.addRowGradients(
      this.modeSlope,
      -s * inverse,
      mode.weights,
      mode.residual * inverse,
    );
    this.logSdSlope.setScaled(
      byWeightSlope * s * mode.weightSlope,
      this.modeSlope,
      this.size,
    );
    this.addRowGradients(
      this.logSdSlope,
      byWeightSlope,
      mode.weightSlopes,
      -s * mode.weight * inverse,
    );
  }

  /**
   * Computes the terms in F, from g' = s Σ (y - p) - u and g'' = -s² Σ w - 1.
   */
  private differentiateRule(odds: Vector, count: i32): void {
    const s = this.mode.scale;
    const rows = this.logistic.rows;
    const posterior = this.quadrature.posterior;
    const d = this.offsets;
    const slopes = this.slopes;
    const moments = this.moments;
    const meanMoment = this.describeNodes(count);
    const secondMoment = this.averageVariances(odds, count);
    const firstMoment = this.varianceMoments.sum(rows);

    const byModeTwice =
      slopes.weightedDot(slopes, posterior, count) -
      (s * s * this.variances.sum(rows) + 1);
    const byModeAndLogSd =
      slopes.weightedDot(moments, posterior, count) -
      (s * s * firstMoment + d.dot(posterior, count));
    const byLogSdTwice =
      moments.weightedDot(moments, posterior, count) -
      (s * s * secondMoment + d.weightedDot(d, posterior, count)) +
      meanMoment;

    const withMode = this.withMode;
    const residual = this.residuals.dot(posterior, count);
    withMode.setScaled(byModeTwice / 2, this.modeSlope, this.size);
    this.addRowGradients(
      withMode,
      -s,
      this.variances,
      residual - s * firstMoment,
    );
    this.addCovariance(withMode, slopes, count);

    const withLogSd = this.withLogSd;
    const residualMoment = this.residuals.weightedDot(d, posterior, count);
    const byLogSd = 1 + meanMoment;
    withLogSd.setScaled(byLogSdTwice / 2 + byLogSd, this.logSdSlope, this.size);
    withLogSd.addScaled(byModeAndLogSd, this.modeSlope, this.size);
    this.addRowGradients(
      withLogSd,
      -s,
      this.varianceMoments,
      residualMoment - s * secondMoment,
    );
    this.addCovariance(withLogSd, moments, count);
  }

  /**
   * Computes the remainder from Φ = Σ v s (y - p) - h s² w. Its predictors η +
   * s û also move along a.
   */
  private differentiateRemainder(
    expected: ExpectedCurvature,
    weight: f64,
  ): void {
    const mode = this.mode;
    const s = mode.scale;
    const u = mode.point;
    const v = mode.slopeFactor;
    const h = mode.curvatureFactor;
    const rows = this.logistic.rows;
    for (let row = 0; row < rows; row++) {
      const w = mode.weights[row];
      const weightCurvature = w * (1 - 6 * w); // w''
      const etaCurvature =
        -s * (v * mode.weightSlopes[row] + h * s * weightCurvature);
      this.etaCurvatures[row] = etaCurvature;
      this.mixedCurvatures[row] = -(v * w + 2 * h * s * mode.weightSlopes[row]);
      // The terms without a are multiples of u², u and 1 for each row, so they
      // are accumulated with those of Louis's formula.
      const at = this.logistic.firstRow + row;
      expected.add(0, at, weight * etaCurvature * u * u);
      expected.add(1, at, weight * etaCurvature * u);
      expected.add(2, at, weight * etaCurvature);
    }
    const slope = -s * (v * mode.weight + h * s * mode.weightSlope);
    const direct = 0.5 * s * s * this.etaCurvatures.sum(rows);
    this.withMode.addScaled(direct, this.modeSlope, this.size);
    this.addRowGradients(
      this.withMode,
      s,
      this.etaCurvatures,
      slope + s * this.mixedCurvatures.sum(rows),
    );
    this.withScale.fill(0, this.size);
    this.addRowGradients(
      this.withScale,
      1,
      this.mixedCurvatures,
      -h * mode.weight,
    );
  }

  /** Fills the vectors that have a value for each node, and returns E[d g']. */
  private describeNodes(count: i32): f64 {
    const logistic = this.logistic;
    const posterior = this.quadrature.posterior;
    const u = this.quadrature.u[0];
    const effectScore = logistic.scores[logistic.parameterCount];
    this.residuals.setScaled(1 / logistic.design.z(0)[0], effectScore, count);
    for (let k = 0; k < count; k += 2) {
      const d = sub(u.pair(k), both(this.mode.point));
      const scaled = mul(both(this.mode.scale), this.residuals.pair(k));
      const slope = sub(scaled, u.pair(k));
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

  /** Fills `variances` and `varianceMoments`, and returns E[d² Σ w]. */
  private averageVariances(nodeOdds: Vector, count: i32): f64 {
    const logistic = this.logistic;
    const posterior = this.quadrature.posterior;
    const offsets = this.offsets;
    let secondMoment = both(0);
    for (let row = 0; row < logistic.rows; row++) {
      const rowOdds = both(logistic.rowOdds[logistic.firstRow + row]);
      let variance = both(0);
      let firstMoment = both(0);
      for (let k = 0; k < count; k += 2) {
        const odds = mul(rowOdds, nodeOdds.pair(k));
        const failure = reciprocal(onePlus(odds));
        const w = mul(mul(odds, failure), mul(failure, posterior.pair(k)));
        variance = add(variance, w);
        firstMoment = mulAdd(w, offsets.pair(k), firstMoment);
        secondMoment = mulAdd(w, square(offsets.pair(k)), secondMoment);
      }
      this.variances[row] = total(variance);
      this.varianceMoments[row] = total(firstMoment);
    }
    return total(secondMoment);
  }

  /** out += factor × Σ byRow × ∂(η + s û) + direct × ∂s, with û held fixed. */
  private addRowGradients(
    out: Vector,
    factor: f64,
    byRow: Vector,
    direct: f64,
  ): void {
    const logistic = this.logistic;
    const design = logistic.design;
    const rows = logistic.rows;
    design.addFixedCrossProduct(out, factor, byRow, logistic.firstRow, rows);
    const byScale = factor * this.mode.point * byRow.sum(rows) + direct;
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
