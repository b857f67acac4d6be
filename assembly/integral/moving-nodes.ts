import { Density } from "../densities/density";
import { outer, sandwich, solve, transform } from "../math/dense";
import { Vector } from "../math/vector";
import { Effects } from "./effects";
import { Mode } from "./mode";

/**
 * What an adaptive rule's score gains because its nodes û + S z move with the
 * parameters. With posterior means m = E[∇g] and B = I + E[z ∇g'] S, both 0
 * for an exact rule, and W the symmetric matrix with lower triangle B/2:
 *
 *   gain = ∂/∂θ [v'∇g + tr(M ∇²g)],  M = S W S',
 *   v = (-∇²g)⁻¹ (m + ∇ tr(M ∇²g)),  with û, v and M held.
 *
 * For Laplace's single node m = 0 and B = I, which gives the familiar terms.
 */
@final
export class MovingNodes {
  /** m, and E[z ∇g'] by rows; the quadrature sums into them. */
  readonly meanSlope: Vector;
  readonly slopeMoments: Vector;
  /** The size of m and B: how far the rule is from exact. */
  private drift: f64 = 0;

  private readonly full: Vector;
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
    this.full = Vector.zeros(density.parameterCount + dimension);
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
   * Adds the gain, and `atMode` times the conditional score at the mode, to a
   * score in (θ, entries). The density must be expanded at the mode.
   * Returns drift × sharpness.
   */
  addTo(score: Vector, atMode: f64): f64 {
    const density = this.density;
    const effects = this.effects;
    const dimension = effects.dimension;
    const own = density.parameterCount;
    const full = this.full;
    const inB = full.from(own);

    this.weighCurvature();
    sandwich(this.mode.spread, this.w, this.half, this.m, dimension);
    sandwich(effects.factor, this.m, this.half, this.mappedM, dimension);
    full.fill(0, own + dimension);
    density.addCurvatureGradient(this.mappedM, full);

    transform(effects.transposed, inB, this.v, dimension);
    this.v.addScaled(1, this.meanSlope, dimension);
    solve(this.mode.factor, this.v, dimension);
    transform(effects.factor, this.v, this.mappedV, dimension);
    density.addSlopeGradient(atMode, this.mappedV, full);
    score.addScaled(1, full, own);

    // Λ also enters directly, through ∇g = Λ'∇ℓ - u and ∇²g = Λ'∇²ℓ Λ - I.
    outer(this.m, effects.factor, this.half, dimension);
    for (let entry = 0; entry < effects.entryCount; entry++) {
      const row = effects.entryRows[entry];
      const column = effects.entryColumns[entry];
      score[own + entry] += inB[row] * this.mode.point[column];
      if (column === dimension) continue;
      const curvature = density.curvature.from(row * dimension);
      score[own + entry] +=
        density.gradient[row] * this.v[column] +
        2 * curvature.dot(this.half.from(column * dimension), dimension);
    }
    return this.drift * this.mode.sharpness;
  }

  private weighCurvature(): void {
    const dimension = this.effects.dimension;
    const spread = this.mode.spread;
    this.drift = 0;
    for (let i = 0; i < dimension; i++) {
      this.drift += abs(this.meanSlope[i] * spread[i * dimension + i]);
      for (let j = 0; j <= i; j++) {
        let b: f64 = i === j ? 1 : 0;
        for (let k = 0; k <= j; k++) {
          b += this.slopeMoments[i * dimension + k] * spread[k * dimension + j];
        }
        this.drift += abs(b);
        this.w[i * dimension + j] = b / 2;
        this.w[j * dimension + i] = b / 2;
      }
    }
  }
}
