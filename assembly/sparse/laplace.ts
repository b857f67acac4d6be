import { Design } from "../densities/design";
import { Family } from "../families/family";
import { both } from "../math/lanes";
import { Vector } from "../math/vector";
import { SparseFactor } from "./factor";
import { Loadings } from "./loadings";
import { Restriction } from "./restriction";

const MAX_ITERATIONS: i32 = 200;
// These bound the Newton decrement: the squared distance to the mode, in posterior SDs.
const CONVERGED: f64 = 1e-20;
const ROUNDING_LEVEL: f64 = 1e-9;

/**
 * Laplace's approximation over all random effects at once, for η = η₀ + Z Λ u:
 *
 *   Σ ℓⱼ(η̂ⱼ) - ½ û'û - ½ log det A,  A = I + Λ'Z' W Z Λ,  W = -diag(ℓ'').
 *
 * The design has a single cluster. The parameters are its θ, and then the listed
 * entries of Λ. The derivatives in all of them are exact.
 */
@final
export class SparseLaplace {
  /** After `differentiate`: the derivative in each row's η₀, and in the log of its scale. */
  readonly byOffset: Vector;
  readonly byLogScale: Vector;
  /** Z, times the scales if there are any. */
  private effects: Vector;
  /** η₀ */
  private readonly predictor: Vector;
  private readonly slope: Vector;
  private readonly step: Vector;
  private readonly trial: Vector;
  private readonly halfLeverages: Vector;
  private readonly shifts: Vector;
  /** Laid out like the entries of Z Λ. */
  private readonly byLoading: Vector;
  private readonly byRow: Vector;

  constructor(
    public readonly design: Design,
    public readonly family: Family,
    public readonly loadings: Loadings,
    public readonly factor: SparseFactor,
    private readonly responses: Vector,
    /** Whether ℓ is quadratic, so that one Newton step finds the mode. */
    private readonly quadratic: bool,
  ) {
    const rows = design.rows;
    this.effects = design.effects;
    this.byOffset = Vector.zeros(rows);
    this.byLogScale = Vector.zeros(rows);
    this.predictor = Vector.zeros(rows);
    this.slope = Vector.zeros(factor.size);
    this.step = Vector.zeros(factor.size);
    this.trial = Vector.zeros(factor.size);
    this.halfLeverages = Vector.zeros(rows);
    this.shifts = Vector.zeros(rows);
    this.byLoading = Vector.zeros(loadings.width * rows);
    this.byRow = Vector.zeros(rows);
  }

  /**
   * Moves `u` to the mode and returns the approximation, or NaN. The optional
   * `scales` multiply each row's random effects.
   */
  evaluate(parameters: Vector, scales: Vector, u: Vector): f64 {
    const family = this.family;
    const rows = this.design.rows;
    const size = this.factor.size;
    this.setParameters(parameters, scales);
    let value = this.valueAt(u);
    let previous = Infinity;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      family.slopes(rows);
      const logDeterminant = this.factorise(family.second);
      const definite = isFinite(logDeterminant);
      if (!definite && !this.factoriseConcavePart()) break;
      this.slope.setScaled(-1, u, size);
      this.loadings.addTransposedProduct(family.first, this.slope);
      this.step.copy(this.slope, size);
      this.factor.solve(this.step);

      const decrement = this.step.dot(this.slope, size);
      if (!isFinite(decrement + value)) break;
      const stalled = definite && decrement > previous / 4;
      const tolerance = stalled ? ROUNDING_LEVEL : CONVERGED;
      if (decrement < tolerance) return value - logDeterminant / 2;
      previous = decrement;
      value = this.searchLine(u, value);
      if (this.quadratic) {
        family.slopes(rows);
        return value - logDeterminant / 2;
      }
    }
    return NaN;
  }

  /**
   * Sets `gradient`, after `evaluate`. With the leverages hⱼ = zⱼ'Λ A⁻¹ Λ'zⱼ, the
   * determinant's term has the derivative tⱼ = ½ hⱼ ℓ'''ⱼ in ηⱼ. It changes through
   * the mode too, which v = A⁻¹ Λ'Z' t and the shifts Z Λ v account for.
   */
  differentiate(
    u: Vector,
    restriction: Restriction | null,
    gradient: Vector,
  ): void {
    const design = this.design;
    const family = this.family;
    const loadings = this.loadings;
    const rows = design.rows;
    const byOffset = this.byOffset;
    const v = this.step;

    this.setLeverages(restriction);
    byOffset.setProduct(this.halfLeverages, family.third, rows);
    v.fill(0, this.factor.size);
    loadings.addTransposedProduct(byOffset, v);
    this.factor.solve(v);
    this.shifts.fill(0, rows);
    loadings.addProduct(1, v, this.shifts);
    byOffset.addProduct(this.shifts, family.second, rows);
    byOffset.addScaled(1, family.first, rows);

    gradient.fill(0, design.parameterCount);
    design.addFixedCrossProduct(gradient, 1, byOffset, 0, rows);
    family.auxiliarySlopes(rows);
    for (let i = 0; i < family.auxiliaryCount; i++) {
      this.byRow.copy(family.score(i), rows);
      this.byRow.addProduct(this.shifts, family.scoreFirst(i), rows);
      this.byRow.addProduct(this.halfLeverages, family.scoreSecond(i), rows);
      design.auxiliary.addGradient(
        i,
        this.byRow,
        gradient.from(design.fixedCount),
      );
    }
    this.setEntryGradient(u, v, gradient.from(design.parameterCount));
  }

  private setParameters(parameters: Vector, scales: Vector): void {
    const design = this.design;
    const rows = design.rows;
    design.setParameters(parameters, this.predictor);
    design.auxiliary.select(0, rows, this.responses);
    this.family.setRows(this.responses, design.extras, design.auxiliary, rows);

    if (scales.given) this.scaleEffects(scales);
    this.loadings.setValues(
      this.effects,
      parameters.from(design.parameterCount),
    );
  }

  private scaleEffects(scales: Vector): void {
    const design = this.design;
    const rows = design.rows;
    if (this.effects === design.effects) {
      this.effects = Vector.zeros(design.effectCount * rows);
    }
    for (let place = 0; place < design.effectCount; place++) {
      this.effects.from(place * rows).setProduct(design.z(place), scales, rows);
    }
  }

  /** Returns log det A for these values of ℓ'', or NaN if A is not positive definite. */
  private factorise(second: Vector): f64 {
    this.loadings.assemble(second, this.factor);
    return this.factor.factorise();
  }

  /**
   * Away from the mode, rows in which ℓ is convex can make A indefinite. Without
   * them it is positive definite, so that its Newton step still goes uphill.
   */
  private factoriseConcavePart(): bool {
    if (this.family.logConcave) return false;
    for (let row = 0; row < this.design.rows; row += 2) {
      this.byRow.setPair(
        row,
        f64x2.pmin(this.family.second.pair(row), both(0)),
      );
    }
    return isFinite(this.factorise(this.byRow));
  }

  /** Also leaves Z Λ A⁻¹, on the pattern of Z, in `byLoading`. */
  private setLeverages(restriction: Restriction | null): void {
    const loadings = this.loadings;
    const rows = loadings.rows;
    const leverages = this.halfLeverages;
    this.factor.invert();
    loadings.multiplyInverse(this.factor, this.byLoading);
    loadings.getRowProducts(this.byLoading, leverages);
    if (restriction) {
      restriction.adjustLoadings(this.byLoading);
      restriction.adjustLeverages(leverages);
    }
    leverages.setScaled(0.5, leverages, rows);
  }

  /** Differentiates in the entries of Z Λ, and from those in the entries of Λ. */
  private setEntryGradient(u: Vector, v: Vector, gradient: Vector): void {
    const family = this.family;
    const loadings = this.loadings;
    const rows = loadings.rows;
    for (let place = 0; place < loadings.width; place++) {
      const out = this.byLoading.from(place * rows);
      for (let row = 0; row < rows; row++) {
        const column = loadings.column(place, row);
        out[row] =
          this.byOffset[row] * u[column] +
          family.first[row] * v[column] +
          family.second[row] * out[row];
      }
    }
    loadings.getRowProducts(this.byLoading, this.byLogScale);
    loadings.getEntryGradient(this.effects, this.byLoading, gradient);
  }

  private valueAt(u: Vector): f64 {
    const family = this.family;
    const rows = this.design.rows;
    family.eta.copy(this.predictor, rows);
    this.loadings.addProduct(1, u, family.eta);
    family.values(rows);
    return family.value.sum(rows) - 0.5 * u.dot(u, this.factor.size);
  }

  /** Halves the step until the value does not fall, and returns that value. */
  private searchLine(u: Vector, value: f64): f64 {
    const size = this.factor.size;
    const floor = value - 1e-11 * (1 + abs(value));
    for (let length = 1.0; length > 1e-12; length /= 2) {
      this.trial.setSum(u, length, this.step, size);
      const reached = this.valueAt(this.trial);
      if (reached >= floor) {
        u.copy(this.trial, size);
        return reached;
      }
    }
    return NaN;
  }
}
