import { Family } from "../families/family";
import { Vector } from "../math/vector";
import { SparseFactor } from "./factor";
import { Loadings } from "./loadings";
import { Restriction } from "./restriction";

const MAX_ITERATIONS: i32 = 200;
// Newton decrements, as for the mode of one cluster.
const CONVERGED: f64 = 1e-20;
const ROUNDING_LEVEL: f64 = 1e-9;

/**
 * Laplace's approximation over all random effects at once, for η = η₀ + Z Λ u:
 *
 *   Σ ℓⱼ(η̂ⱼ) - ½ û'û - ½ log det A,  A = I + Λ'Z' W Z Λ,  W = -diag(ℓ'').
 *
 * Its derivatives in η₀ and in the entries of Z Λ are exact; the caller chains
 * them to the model's parameters.
 */
@final
export class SparseLaplace {
  private readonly slope: Vector;
  private readonly step: Vector;
  private readonly trial: Vector;
  private readonly leverages: Vector;
  private readonly shifts: Vector;

  constructor(
    public readonly family: Family,
    public readonly loadings: Loadings,
    public readonly factor: SparseFactor,
    private readonly responses: Vector,
    private readonly trials: Vector,
    /** Whether ℓ is quadratic, so that one Newton step finds the mode. */
    private readonly quadratic: bool,
  ) {
    this.slope = Vector.zeros(factor.size);
    this.step = Vector.zeros(factor.size);
    this.trial = Vector.zeros(factor.size);
    this.leverages = Vector.zeros(loadings.rows);
    this.shifts = Vector.zeros(loadings.rows);
  }

  /** Moves `u` to the mode and returns the approximation, or NaN. */
  evaluate(fixed: Vector, omega: f64, u: Vector): f64 {
    const family = this.family;
    const rows = this.loadings.rows;
    const size = this.factor.size;
    family.useRows(this.responses, this.trials);
    if (family.dispersed) {
      family.setDispersion(omega);
      family.normalise(this.responses, rows);
    }
    let value = this.valueAt(fixed, u);
    let previous = Infinity;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      family.slopes(rows);
      this.loadings.assemble(family.second, this.factor);
      const logDeterminant = this.factor.factorise();
      this.slope.setScaled(-1, u, size);
      this.loadings.addTransposedProduct(family.first, this.slope);
      this.step.copy(this.slope, size);
      this.factor.solve(this.step);

      const decrement = this.step.dot(this.slope, size);
      if (!isFinite(decrement + logDeterminant + value)) break;
      const stalled = decrement > previous / 4;
      const tolerance = stalled ? ROUNDING_LEVEL : CONVERGED;
      if (decrement < tolerance) {
        return value - logDeterminant / 2;
      }
      previous = decrement;
      value = this.searchLine(fixed, u, value);
      if (this.quadratic) {
        family.slopes(rows);
        return value - logDeterminant / 2;
      }
    }
    return NaN;
  }

  /**
   * After `evaluate`: the derivatives in η₀ and in Z Λ, and (returned) in ω.
   *
   * With leverages hⱼ = zⱼ'Λ A⁻¹ Λ'zⱼ, the determinant pulls on ηⱼ with
   * tⱼ = ½ hⱼ ℓ'''ⱼ, and the mode's answer to that is v = A⁻¹ Λ'Z' t.
   */
  differentiate(
    u: Vector,
    restriction: Restriction | null,
    byRow: Vector,
    byLoading: Vector,
  ): f64 {
    const family = this.family;
    const loadings = this.loadings;
    const rows = loadings.rows;
    const leverages = this.leverages;
    const v = this.step;

    this.factor.invert();
    loadings.multiplyInverse(this.factor, byLoading);
    leverages.fill(0, rows);
    for (let at = 0; at < loadings.width * rows; at += rows) {
      leverages.addProduct(byLoading.from(at), loadings.values.from(at), rows);
    }
    if (restriction) restriction.addLeverages(leverages, byLoading);
    leverages.setScaled(0.5, leverages, rows);

    byRow.setProduct(leverages, family.third, rows);
    v.fill(0, this.factor.size);
    loadings.addTransposedProduct(byRow, v);
    this.factor.solve(v);
    this.shifts.fill(0, rows);
    loadings.addProduct(1, v, this.shifts);
    byRow.addProduct(this.shifts, family.second, rows);
    byRow.addScaled(1, family.first, rows);

    for (let entry = 0; entry < loadings.width; entry++) {
      const out = byLoading.from(entry * rows);
      for (let row = 0; row < rows; row++) {
        const column = loadings.column(entry, row);
        out[row] =
          byRow[row] * u[column] +
          family.first[row] * v[column] +
          family.second[row] * out[row];
      }
    }
    if (!family.dispersed) return 0;
    family.dispersionSlopes(rows);
    return (
      family.normaliserScore +
      family.dispersionScore.sum(rows) +
      family.dispersionFirst.dot(this.shifts, rows) +
      family.dispersionSecond.dot(leverages, rows)
    );
  }

  private valueAt(fixed: Vector, u: Vector): f64 {
    const family = this.family;
    const rows = this.loadings.rows;
    family.eta.copy(fixed, rows);
    this.loadings.addProduct(1, u, family.eta);
    family.values(rows);
    const penalty = 0.5 * u.dot(u, this.factor.size);
    return family.value.sum(rows) + family.normaliser - penalty;
  }

  private searchLine(fixed: Vector, u: Vector, value: f64): f64 {
    const size = this.factor.size;
    const floor = value - 1e-11 * (1 + abs(value));
    for (let length = 1.0; length > 1e-12; length /= 2) {
      this.trial.copy(u, size);
      this.trial.addScaled(length, this.step, size);
      const reached = this.valueAt(fixed, this.trial);
      if (reached >= floor) {
        u.copy(this.trial, size);
        return reached;
      }
    }
    return NaN;
  }
}
