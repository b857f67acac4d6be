import { Design } from "../densities/design";
import { Family } from "../families/family";
import { columnDot } from "../math/gram-schmidt";
import { Vector } from "../math/vector";
import { SparseFactor } from "./factor";
import { Loadings } from "./loadings";
import { JointMode } from "./mode";
import { Restriction } from "./restriction";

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
  readonly mode: JointMode;
  /** After `differentiate`: the derivative in each row's η₀, and in the log of its scale. */
  readonly byOffset: Vector;
  readonly byLogScale: Vector;
  /** Z, times the scales if there are any. */
  private effects: Vector;
  private readonly halfLeverages: Vector;
  /** v and Z Λ v of `differentiate`. */
  private readonly modeSlope: Vector;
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
    quadratic: bool,
  ) {
    const rows = design.rows;
    this.mode = new JointMode(family, loadings, factor, quadratic);
    this.effects = design.effects;
    this.byOffset = Vector.zeros(rows);
    this.byLogScale = Vector.zeros(rows);
    this.modeSlope = Vector.zeros(factor.size);
    this.halfLeverages = Vector.zeros(rows);
    this.shifts = Vector.zeros(rows);
    this.byLoading = Vector.zeros(loadings.width * rows);
    this.byRow = Vector.zeros(rows);
  }

  /**
   * Finds the mode and returns the approximation, or NaN. The optional `scales`
   * multiply each row's random effects.
   */
  evaluate(parameters: Vector, scales: Vector): f64 {
    this.setParameters(parameters, scales);
    return this.mode.find();
  }

  /**
   * Sets `gradient`, after `evaluate`. With the leverages hⱼ = zⱼ'Λ A⁻¹ Λ'zⱼ, the
   * determinant's term has the derivative tⱼ = ½ hⱼ ℓ'''ⱼ in ηⱼ. It changes through
   * the mode too, which v = A⁻¹ Λ'Z' t and the shifts Z Λ v account for.
   */
  differentiate(restriction: Restriction | null, gradient: Vector): void {
    const design = this.design;
    const family = this.family;
    const loadings = this.loadings;
    const rows = design.rows;
    const byOffset = this.byOffset;
    const v = this.modeSlope;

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
    for (let j = 0; j < design.fixedCount; j++) {
      gradient[j] = columnDot(design.x(j), byOffset, rows);
    }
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
    this.setEntryGradient(
      this.mode.point,
      v,
      gradient.from(design.parameterCount),
    );
  }

  private setParameters(parameters: Vector, scales: Vector): void {
    const design = this.design;
    const rows = design.rows;
    design.setParameters(parameters, this.mode.predictor);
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
    const columns = loadings.columns;
    const byOffset = this.byOffset;
    const first = family.first;
    const second = family.second;
    const out = this.byLoading;
    for (let place = 0, at = 0; place < loadings.width; place++) {
      for (let row = 0; row < rows; row++, at++) {
        const column = columns[at];
        out[at] =
          byOffset[row] * u[column] +
          first[row] * v[column] +
          second[row] * out[at];
      }
    }
    loadings.getRowProducts(this.byLoading, this.byLogScale);
    loadings.getEntryGradient(this.effects, this.byLoading, gradient);
  }
}
