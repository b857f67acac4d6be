import { Family } from "../families/family";
import { columnDot } from "../math/gram-schmidt";
import { both } from "../math/lanes";
import { Vector } from "../math/vector";
import { SparseFactor } from "./factor";
import { Loadings } from "./loadings";

const MAX_ITERATIONS: i32 = 200;
// These bound the Newton decrement: the squared distance to the mode, in posterior SDs.
const CONVERGED: f64 = 1e-20;
const ROUNDING_LEVEL: f64 = 1e-9;
const SAFE_STEP: f64 = 0.01;

/**
 * Finds the joint mode û of all random effects, which maximises
 *
 *   g(u) = Σ ℓⱼ(ηⱼ) - ½ u'u,  η = η₀ + Z Λ u,  -∇²g = A = I - Λ'Z' diag(ℓ'') Z Λ.
 */
@final
export class JointMode {
  /** û */
  readonly point: Vector;
  /** η₀ */
  readonly predictor: Vector;
  private readonly slope: Vector;
  private readonly step: Vector;
  private readonly trial: Vector;
  private readonly byRow: Vector;
  /** The mode that searches start from, and the line a + b η that ℓ' followed near it. */
  private hasKept: bool = false;
  private readonly keptPoint: Vector;
  private readonly keptIntercepts: Vector;
  private readonly keptCurvatures: Vector;

  constructor(
    private readonly family: Family,
    private readonly loadings: Loadings,
    private readonly factor: SparseFactor,
    /** Whether ℓ is quadratic, so that one Newton step finds the mode. */
    private readonly quadratic: bool,
  ) {
    const rows = loadings.rows;
    this.point = Vector.zeros(factor.size);
    this.predictor = Vector.zeros(rows);
    this.slope = Vector.zeros(factor.size);
    this.step = Vector.zeros(factor.size);
    this.trial = Vector.zeros(factor.size);
    this.byRow = Vector.zeros(rows);
    this.keptPoint = Vector.zeros(factor.size);
    this.keptIntercepts = Vector.zeros(rows);
    this.keptCurvatures = Vector.zeros(rows);
  }

  /**
   * Returns g(û) - ½ log det A, or NaN. It leaves A factorised, and the
   * derivatives at the mode in the family.
   */
  find(): f64 {
    if (this.hasKept && !this.quadratic && this.predict()) {
      const value = this.maximise();
      if (!isNaN(value)) return value;
    }
    this.point.copy(this.keptPoint, this.factor.size);
    return this.maximise();
  }

  /** Makes the mode just found the start of later searches. */
  keep(): void {
    const family = this.family;
    const rows = this.loadings.rows;
    this.hasKept = true;
    this.keptPoint.copy(this.point, this.factor.size);
    this.keptCurvatures.copy(family.second, rows);
    this.byRow.setProduct(family.second, family.eta, rows);
    this.keptIntercepts.setSum(family.first, -1, this.byRow, rows);
  }

  /**
   * Moves to the mode that g would have if each ℓ' kept to its line. The data hold
   * η̂ in place while β and Λ change, so this is much nearer than the kept û.
   */
  private predict(): bool {
    const rows = this.loadings.rows;
    if (!isFinite(this.factorise(this.keptCurvatures))) return false;
    this.byRow.copy(this.keptIntercepts, rows);
    this.byRow.addProduct(this.keptCurvatures, this.predictor, rows);
    this.point.fill(0, this.factor.size);
    this.loadings.addTransposedProduct(this.byRow, this.point);
    this.factor.solve(this.point);
    return true;
  }

  /** Runs Newton's method from `point`. Near the mode it needs no values of g. */
  private maximise(): f64 {
    const family = this.family;
    const rows = this.loadings.rows;
    const size = this.factor.size;
    const u = this.point;
    let previous = Infinity;
    let value = NaN;
    let fullStepsAllowed = !this.quadratic;
    this.setEta(u);
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      family.slopes(rows);
      const logDeterminant = this.factorise(family.second);
      const definite = isFinite(logDeterminant);
      if (!definite && !this.factoriseConcavePart()) break;
      this.slope.setScaled(-1, u, size);
      this.loadings.addTransposedProduct(family.first, this.slope);
      this.step.copy(this.slope, size);
      this.factor.solve(this.step);

      const decrement = columnDot(this.step, this.slope, size);
      if (!isFinite(decrement)) break;
      const stalled = definite && decrement > previous / 4;
      const tolerance = stalled ? ROUNDING_LEVEL : CONVERGED;
      const converged = decrement < tolerance;
      // Where g is nearly flat but falls steeply nearby, even a short step can lower it.
      if (stalled && previous < SAFE_STEP) fullStepsAllowed = false;
      previous = decrement;
      if (fullStepsAllowed && definite && !converged && decrement < SAFE_STEP) {
        u.addScaled(1, this.step, size);
        this.setEta(u);
        value = NaN;
        continue;
      }
      if (isNaN(value)) value = this.valueAt(u);
      if (!isFinite(value)) break;
      if (converged) return value - logDeterminant / 2;
      value = this.searchLine(value);
      if (isNaN(value)) break;
      if (this.quadratic) {
        family.slopes(rows);
        return value - logDeterminant / 2;
      }
    }
    return NaN;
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
    for (let row = 0; row < this.loadings.rows; row += 2) {
      this.byRow.setPair(
        row,
        f64x2.pmin(this.family.second.pair(row), both(0)),
      );
    }
    return isFinite(this.factorise(this.byRow));
  }

  private setEta(u: Vector): void {
    this.family.eta.copy(this.predictor, this.loadings.rows);
    this.loadings.addProduct(1, u, this.family.eta);
  }

  /** g(u), after `setEta`. */
  private valueAt(u: Vector): f64 {
    const rows = this.loadings.rows;
    this.family.values(rows);
    return this.family.value.sum(rows) - columnDot(u, u, this.factor.size) / 2;
  }

  /** Halves the step until the value does not fall, and returns that value. */
  private searchLine(value: f64): f64 {
    const size = this.factor.size;
    const floor = value - 1e-11 * (1 + abs(value));
    for (let length = 1.0; length > 1e-12; length /= 2) {
      this.trial.setSum(this.point, length, this.step, size);
      this.setEta(this.trial);
      const reached = this.valueAt(this.trial);
      if (reached >= floor) {
        this.point.copy(this.trial, size);
        return reached;
      }
    }
    return NaN;
  }
}
