import { Density } from "../densities/density";
import {
  cholesky,
  invertTransposed,
  logDiagonal,
  outer,
  sandwich,
  solve,
  transform,
} from "../math/dense";
import { Vector } from "../math/vector";
import { Effects } from "./effects";

const MAX_ITERATIONS: i32 = 300;
// These are thresholds on the Newton decrement, which is the squared distance
// to the mode in posterior SDs.
const CONVERGED: f64 = 1e-20;
const ROUNDING_LEVEL: f64 = 1e-10;
const SAFE_STEP: f64 = 0.01;

/**
 * Finds the selected cluster's conditional mode û, which maximises the log of
 * the integrand, g(u) = ℓ(Λu + μ) - ½ u'u.
 */
@final
export class Mode {
  /** û, extended by a final 1. */
  readonly point: Vector;
  /** C, where C C' = -∇²g(û). */
  readonly factor: Vector;
  /** S = C'⁻¹: an adaptive rule puts its nodes at û + S z. */
  readonly covarianceRoot: Vector;
  /**
   * tr(-∇²g), the trace of the posterior precision. It is the dimension when
   * the data say nothing about u.
   */
  precisionTrace: f64 = 0;

  /** Whether the last search took one step at most, as all do if ℓ is quadratic. */
  private oneStepSufficed: bool = false;
  private readonly b: Vector;
  private readonly slope: Vector;
  private readonly step: Vector;
  private readonly trial: Vector;
  private readonly half: Vector;

  constructor(
    private readonly density: Density,
    private readonly effects: Effects,
  ) {
    const dimension = effects.dimension;
    this.point = Vector.zeros(dimension + 1);
    this.factor = Vector.zeros(dimension * dimension);
    this.covarianceRoot = Vector.zeros(dimension * dimension);
    this.b = Vector.zeros(dimension);
    this.slope = Vector.zeros(dimension);
    this.step = Vector.zeros(dimension);
    this.trial = Vector.zeros(dimension);
    this.half = Vector.zeros(dimension * dimension);
    this.point[dimension] = 1;
  }

  find(start: Vector): bool {
    const dimension = this.effects.dimension;
    if (this.density.hasApproximation) this.startAtBetter(start);
    else this.point.copy(start, dimension);
    if (!this.maximise(this.density.multimodal)) {
      this.point.fill(0, dimension);
      if (!this.maximise(false)) return false;
    }
    invertTransposed(this.factor, this.covarianceRoot, dimension);
    return true;
  }

  /** log det S */
  logVolume(): f64 {
    return -logDiagonal(this.factor, this.effects.dimension);
  }

  /** g(û) */
  valueAtMode(): f64 {
    const u = this.point;
    return (
      this.density.expandedValue() - 0.5 * u.dot(u, this.effects.dimension)
    );
  }

  /** Writes E[uᵢuⱼ] under N(û, S S'), in `pairIndex` order. */
  writeMoments(out: Vector): void {
    const dimension = this.effects.dimension;
    outer(this.covarianceRoot, this.covarianceRoot, this.half, dimension);
    for (let i = 0, pair = 0; i <= dimension; i++) {
      for (let j = 0; j <= i; j++) {
        const covariance = i < dimension ? this.half[i * dimension + j] : 0;
        out[pair++] = this.point[i] * this.point[j] + covariance;
      }
    }
  }

  /** Moves to `start` or to the mode of the density's approximation, whichever is higher. */
  private startAtBetter(start: Vector): void {
    const dimension = this.effects.dimension;
    this.point.copy(start, dimension);
    const value = this.valueAt(this.point);
    this.density.approximating = true;
    const found = this.maximise(false);
    this.density.approximating = false;
    if (!found || value >= this.valueAt(this.point)) {
      this.point.copy(start, dimension);
    }
  }

  private valueAt(u: Vector): f64 {
    this.effects.mapPoint(u, this.b);
    return (
      this.density.valueAt(this.b) - 0.5 * u.dot(u, this.effects.dimension)
    );
  }

  /** Computes the density's gradient and curvature at the current point. */
  expand(roughly: bool): void {
    this.effects.mapPoint(this.point, this.b);
    if (roughly) this.density.expandRoughly(this.b);
    else this.density.expand(this.b);
  }

  /**
   * Runs Newton's method from `point`. With `checkStart`, it fails at once if g
   * is lower there than at the origin, since the search could then end at a
   * lesser local maximum.
   */
  private maximise(checkStart: bool): bool {
    const dimension = this.effects.dimension;
    let previous = Infinity;
    let value = NaN;
    let steps = 0;
    let fullStepsAllowed = true;
    let roughly = this.density.hasRoughExpansion;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.expand(roughly);
      const ridge = this.factorise();
      if (isNaN(ridge)) return false;
      transform(
        this.effects.transposed,
        this.density.gradient,
        this.slope,
        dimension,
      );
      this.slope.addScaled(-1, this.point, dimension);
      this.step.copy(this.slope, dimension);
      solve(this.factor, this.step, dimension);

      const decrement = this.step.dot(this.slope, dimension);
      if (!isFinite(decrement)) return false;
      // A mode saved at very different parameters can be worse than the origin.
      if (
        checkStart &&
        iteration === 0 &&
        (decrement >= SAFE_STEP || ridge > 0)
      ) {
        value = this.valueAtMode();
        this.trial.fill(0, dimension);
        if (value < this.valueAt(this.trial)) return false;
      }
      const stalled = decrement > previous / 4;
      const tolerance = stalled ? ROUNDING_LEVEL : CONVERGED;
      if (decrement < tolerance) {
        this.oneStepSufficed = steps <= 1;
        if (!roughly) return ridge === 0;
        roughly = false;
        continue;
      }
      // The next expansion is probably the last, or the steps need a better curvature.
      const nearEnd = decrement < ROUNDING_LEVEL || this.oneStepSufficed;
      if (nearEnd || stalled) roughly = false;
      steps++;
      // Where g is nearly flat but falls steeply nearby, a step with a small
      // decrement can still lower g. Later steps then use the line search.
      if (stalled && previous < SAFE_STEP) fullStepsAllowed = false;
      previous = decrement;
      if (
        fullStepsAllowed &&
        decrement < SAFE_STEP &&
        !stalled &&
        ridge === 0
      ) {
        this.point.addScaled(1, this.step, dimension);
        value = NaN;
      } else {
        value = this.lineSearch(isNaN(value) ? this.valueAtMode() : value);
        if (isNaN(value)) return false;
      }
    }
    return false;
  }

  /**
   * Factorises -∇²g + ridge × I with the first ridge that makes it positive
   * definite. Returns that ridge, or NaN if there is none.
   */
  private factorise(): f64 {
    const dimension = this.effects.dimension;
    const factor = this.factor;
    for (let ridge = 0.0; ridge < 1e30; ridge = max(4 * ridge, 1)) {
      const curvature = this.density.curvature;
      sandwich(
        this.effects.transposed,
        curvature,
        this.half,
        factor,
        dimension,
      );
      factor.setScaled(-1, factor, dimension * dimension);
      this.precisionTrace = 0;
      for (let i = 0; i < dimension; i++) {
        factor[i * dimension + i] += 1 + ridge;
        this.precisionTrace += factor[i * dimension + i];
      }
      if (!isFinite(this.precisionTrace)) break;
      if (cholesky(factor, dimension)) return ridge;
    }
    return NaN;
  }

  /** Halves the step until g does not decrease, and returns g there. */
  private lineSearch(value: f64): f64 {
    const dimension = this.effects.dimension;
    const floor = value - 1e-11 * (1 + abs(value));
    for (let length = 1.0; length > 1e-12; length /= 2) {
      this.trial.copy(this.point, dimension);
      this.trial.addScaled(length, this.step, dimension);
      const reached = this.valueAt(this.trial);
      if (reached >= floor) {
        this.point.copy(this.trial, dimension);
        return reached;
      }
    }
    return NaN;
  }
}
