import { transform } from "../math/dense";
import { Indices, Vector } from "../math/vector";
import { SparseFactor } from "../sparse/factor";
import { Residuals } from "./residuals";
import { Rows } from "./rows";

const MAX_ITERATIONS: i32 = 50;
/**
 * The squared distance to the mode, in posterior SDs, at which the search stops.
 * It bounds the squared error of any score, in that score's SDs.
 */
const CONVERGED: f64 = 1e-4;
const SHORTEST_STEP: f64 = 1e-10;

/**
 * The normal approximation to the posterior of all standardised random effects u,
 * at its mode. Its precision is A = I + L'W L, where L holds the rows' loadings.
 * By Fisher's identity, every check's score is a sum of its moments.
 */
@final
export class Posterior {
  /** For each row, the posterior variance v of its predictor, and h = v w. */
  readonly variances: Vector;
  readonly leverages: Vector;
  /** L A⁻¹, on the pattern of L. */
  readonly covariances: Vector;
  /** Each row's score for a larger dispersion. */
  readonly dispersionScores: Vector;
  /** The scores for β before any step in it, and then those for φ. */
  readonly gradient: Vector;

  private readonly modes: Vector;
  private readonly step: Vector;
  private readonly slope: Vector;
  private readonly trial: Vector;
  private readonly weighted: Vector;
  private readonly direction: Vector;
  private readonly change: Vector;
  private readonly moved: Vector;
  /** Whether the factor and the variances belong to the present weights. */
  private current: bool = false;

  constructor(
    public readonly rows: Rows,
    public readonly factor: SparseFactor,
  ) {
    const count = rows.count;
    const parameters = rows.design.parameterCount;
    this.variances = Vector.zeros(count);
    this.leverages = Vector.zeros(count);
    this.covariances = Vector.zeros(rows.loadings.width * count);
    this.dispersionScores = Vector.zeros(count);
    this.gradient = Vector.zeros(parameters);
    this.modes = Vector.zeros(factor.size);
    this.step = Vector.zeros(factor.size);
    this.slope = Vector.zeros(factor.size);
    this.trial = Vector.zeros(factor.size);
    this.weighted = Vector.zeros(count);
    this.direction = Vector.zeros(count);
    this.change = Vector.zeros(parameters);
    this.moved = Vector.zeros(parameters);
  }

  /** Call it whenever any parameter has changed. */
  setCovariance(lambda: Vector, scales: Vector): void {
    this.rows.setCovariance(lambda, scales);
    this.current = false;
  }

  /**
   * Finds the posterior for the present responses, and returns whether it exists.
   * Given `metric`, the covariance of β's estimate, β first takes a Newton step.
   */
  update(theta: Vector, metric: Vector): bool {
    const rows = this.rows;
    const design = rows.design;
    rows.setCoefficients(theta);
    rows.readResponses();
    this.modes.fill(0, this.factor.size);
    rows.moveTo(this.modes);
    if (!this.findMode()) return false;
    this.gradient.fill(0, design.parameterCount);
    if (metric.given && !this.stepCoefficients(theta, metric)) return false;
    if (!this.current) this.setVariances();
    this.current = rows.quadratic;
    rows.getDispersionScores(
      this.variances,
      this.leverages,
      this.dispersionScores,
      this.gradient.from(design.fixedCount),
    );
    return true;
  }

  /**
   * The variance of the score c'ℓ' for a working column c: c'W c - b'A⁻¹b, where
   * b = L'W c. It leaves -A⁻¹b in `step`.
   */
  scoreVariance(column: Vector): f64 {
    const rows = this.rows;
    const size = this.factor.size;
    this.weighted.setProduct(column, rows.second, rows.count);
    this.slope.fill(0, size);
    rows.loadings.addTransposedProduct(this.weighted, this.slope);
    this.step.copy(this.slope, size);
    this.factor.solve(this.step);
    const whole = -this.weighted.dot(column, rows.count);
    return whole - this.step.dot(this.slope, size);
  }

  /** The posterior means m of the effects at `indices`, whose variances are 1 - v. */
  getEffects(indices: Indices, out: Residuals): void {
    const factor = this.factor;
    for (let level = 0; level < out.count; level++) {
      out.raw[level] = this.modes[indices[level]];
      out.variances[level] = 1 - factor.inverse[factor.starts[indices[level]]];
    }
  }

  /**
   * Searches from `modes`, to which the rows must have moved. Any point that the
   * data determine would do, so running out of steps is no failure.
   */
  private findMode(): bool {
    const rows = this.rows;
    const size = this.factor.size;
    for (let iteration = 0; ; iteration++) {
      rows.linearise();
      if (rows.quadratic && iteration > 0) break;
      if (!this.current) {
        rows.loadings.assemble(rows.second, this.factor);
        if (!isFinite(this.factor.factorise())) return false;
      }
      this.slope.setScaled(-1, this.modes, size);
      rows.loadings.addTransposedProduct(rows.first, this.slope);
      this.step.copy(this.slope, size);
      this.factor.solve(this.step);
      const decrement = this.step.dot(this.slope, size);
      if (!isFinite(decrement + rows.value)) return false;
      // Effects with next to no variance have a tiny first step, which they need.
      const converged = iteration > 0 && decrement < CONVERGED;
      if (converged || iteration === MAX_ITERATIONS) break;
      this.searchLine();
    }
    return true;
  }

  private logDensity(u: Vector): f64 {
    return this.rows.value - 0.5 * u.dot(u, this.factor.size);
  }

  /** Halves the step until the density does not fall, or else stays. */
  private searchLine(): void {
    const size = this.factor.size;
    const value = this.logDensity(this.modes);
    const floor = value - 1e-11 * (1 + abs(value));
    for (let length = 1.0; length > SHORTEST_STEP; length /= 2) {
      this.trial.setSum(this.modes, length, this.step, size);
      this.rows.moveTo(this.trial);
      if (this.logDensity(this.trial) >= floor) {
        this.modes.copy(this.trial, size);
        return;
      }
    }
    this.rows.moveTo(this.modes);
  }

  /**
   * Moves β along `metric` times its score, as far as the joint density of y and
   * u rises. In a linear model that gives its estimate exactly.
   */
  private stepCoefficients(theta: Vector, metric: Vector): bool {
    const rows = this.rows;
    const design = rows.design;
    const fixed = design.fixedCount;
    const size = this.factor.size;
    for (let j = 0; j < fixed; j++) {
      this.gradient[j] = this.fixedColumn(j).dot(rows.first, rows.count);
    }
    transform(metric, this.gradient, this.change, fixed);
    this.direction.fill(0, rows.count);
    for (let j = 0; j < fixed; j++) {
      this.direction.addScaled(this.change[j], this.fixedColumn(j), rows.count);
    }
    const rise = this.change.dot(this.gradient, fixed);
    const before = this.logDensity(this.modes);
    let length = rise / this.scoreVariance(this.direction);
    if (!(length > 0 && length < Infinity)) return true;
    for (let halving = 0; halving < 8; halving++, length /= 2) {
      this.moved.setSum(theta, length, this.change, design.parameterCount);
      this.trial.setSum(this.modes, length, this.step, size);
      rows.setCoefficients(this.moved);
      rows.moveTo(this.trial);
      if (!rows.quadratic && !(this.logDensity(this.trial) >= before)) continue;
      this.modes.copy(this.trial, size);
      if (!rows.quadratic) return this.findMode();
      rows.linearise();
      return true;
    }
    rows.setCoefficients(theta);
    rows.moveTo(this.modes);
    return this.findMode();
  }

  private fixedColumn(j: i32): Vector {
    const design = this.rows.design;
    return this.rows.workingColumn(design.x(j), design.fixedPredictors[j]);
  }

  private setVariances(): void {
    const loadings = this.rows.loadings;
    const count = this.rows.count;
    this.factor.invert();
    loadings.multiplyInverse(this.factor, this.covariances);
    this.variances.fill(0, count);
    for (let at = 0; at < loadings.width * count; at += count) {
      const values = loadings.values.from(at);
      this.variances.addProduct(this.covariances.from(at), values, count);
    }
    this.leverages.setProduct(this.variances, this.rows.second, count);
    this.leverages.setScaled(-1, this.leverages, count);
  }
}
