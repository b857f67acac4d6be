import { Density } from "../densities/density";
import { outer, sandwich, solve, transform } from "../math/dense";
import { Vector } from "../math/vector";
import { Effects } from "./effects";
import { Mode } from "./mode";

/**
 * The correction that an adaptive rule's score needs because its nodes û + S z
 * move with the parameters; `Mode` defines g, û and S. Let m = E[∇g] and B = I
 * + E[z ∇g'] S be posterior means, which are both 0 for an exact rule, and let
 * W be the symmetric matrix with lower triangle B/2. Then
 *
 *   correction = ∂/∂θ [v'∇g + tr(M ∇²g)],  M = S W S',
 *   v = (-∇²g)⁻¹ (m + ∇ tr(M ∇²g)),  with û, v and M held fixed.
 *
 * For Laplace's single node m = 0 and B = I, which gives the familiar terms.
 */
@final
export class MovingNodes {
  /** m, and E[z ∇g'] stored by rows. The integrator accumulates both. */
  readonly meanSlope: Vector;
  readonly slopeMoments: Vector;
  /** The size of m and B, which measures how far the rule is from exact. */
  private ruleError: f64 = 0;

  private readonly fullGradient: Vector;
  private readonly v: Vector;
  private readonly mappedV: Vector;
  private readonly w: Vector;
  private readonly m: Vector;
  private readonly mappedM: Vector;
  private readonly half: Vector;

  constructor(
    private readonly density: Density,
    private readonly effects: Effects,
    private readonly mode: Mode,
  ) {
    const dimension = effects.dimension;
    const square = dimension * dimension;
    this.meanSlope = Vector.zeros(dimension);
    this.slopeMoments = Vector.zeros(square);
    this.fullGradient = Vector.zeros(density.parameterCount + dimension);
    this.v = Vector.zeros(dimension);
    this.mappedV = Vector.zeros(dimension);
    this.w = Vector.zeros(square);
    this.m = Vector.zeros(square);
    this.mappedM = Vector.zeros(square);
    this.half = Vector.zeros(square);
  }

  clear(): void {
    const dimension = this.effects.dimension;
    this.meanSlope.fill(0, dimension);
    this.slopeMoments.fill(0, dimension * dimension);
  }

  /**
   * Adds the correction, and `atMode` times the conditional score at the mode,
   * to a score in θ and the entries of [Λ μ]. The density must be expanded at
   * the mode.
   *
   * Returns the rule's error times the trace of the posterior precision, which
   * measures the error of a Hessian that ignores the movement of the nodes.
   */
  addTo(score: Vector, atMode: f64): f64 {
    const density = this.density;
    const effects = this.effects;
    const dimension = effects.dimension;
    const thetaCount = density.parameterCount;
    const fullGradient = this.fullGradient;
    const gradientInB = fullGradient.from(thetaCount);

    this.computeW();
    sandwich(this.mode.covarianceRoot, this.w, this.half, this.m, dimension);
    sandwich(effects.factor, this.m, this.half, this.mappedM, dimension);
    fullGradient.fill(0, thetaCount + dimension);
    density.addCurvatureGradient(this.mappedM, fullGradient);

    transform(effects.transposed, gradientInB, this.v, dimension);
    this.v.addScaled(1, this.meanSlope, dimension);
    solve(this.mode.factor, this.v, dimension);
    transform(effects.factor, this.v, this.mappedV, dimension);
    density.addSlopeGradient(atMode, this.mappedV, fullGradient);
    score.addScaled(1, fullGradient, thetaCount);

    // Λ also enters directly, through ∇g = Λ'∇ℓ - u and ∇²g = Λ'∇²ℓ Λ - I.
    outer(this.m, effects.factor, this.half, dimension);
    for (let entry = 0; entry < effects.entryCount; entry++) {
      const row = effects.entryRows[entry];
      const column = effects.entryColumns[entry];
      score[thetaCount + entry] += gradientInB[row] * this.mode.point[column];
      if (column === dimension) continue;
      const curvature = density.curvature.from(row * dimension);
      score[thetaCount + entry] +=
        density.gradient[row] * this.v[column] +
        2 * curvature.dot(this.half.from(column * dimension), dimension);
    }
    return this.ruleError * this.mode.precisionTrace;
  }

  /** Computes W and the rule's error. */
  private computeW(): void {
    const dimension = this.effects.dimension;
    const root = this.mode.covarianceRoot;
    this.ruleError = 0;
    for (let i = 0; i < dimension; i++) {
      this.ruleError += abs(this.meanSlope[i] * root[i * dimension + i]);
      for (let j = 0; j <= i; j++) {
        let b: f64 = i === j ? 1 : 0;
        for (let k = 0; k <= j; k++) {
          b += this.slopeMoments[i * dimension + k] * root[k * dimension + j];
        }
        this.ruleError += abs(b);
        this.w[i * dimension + j] = b / 2;
        this.w[j * dimension + i] = b / 2;
      }
    }
  }
}
