import { Family } from "../families/family";
import { cholesky, invertTransposed, logDiagonal } from "../math/dense";
import { Vector } from "../math/vector";
import { SparseFactor } from "./factor";
import { Loadings } from "./loadings";

/**
 * C = X'V⁻¹X with V = W⁻¹ + Z Λ Λ'Z', without forming V. With U = A⁻¹Λ'Z'W X
 * and R = X - Z Λ U, V⁻¹X = W R and C = R'W R + U'U.
 *
 * The restricted likelihood is Laplace's less ½ log det C.
 */
@final
export class Restriction {
  /** U and R, by columns. */
  private readonly solved: Vector;
  private readonly residuals: Vector;
  /** The Cholesky factor of C, and the inverse of its transpose. */
  private readonly lower: Vector;
  private readonly root: Vector;
  private readonly byRow: Vector;
  private readonly byEffect: Vector;

  constructor(
    private readonly family: Family,
    private readonly loadings: Loadings,
    private readonly factor: SparseFactor,
    private readonly columns: Vector,
    private readonly count: i32,
  ) {
    const rows = loadings.rows;
    this.solved = Vector.zeros(count * factor.size);
    this.residuals = Vector.zeros(count * rows);
    this.lower = Vector.zeros(count * count);
    this.root = Vector.zeros(count * count);
    this.byRow = Vector.zeros(rows);
    this.byEffect = Vector.zeros(factor.size);
  }

  /** Sets `information` to C at the last mode, and returns ½ log det C. */
  evaluate(information: Vector): f64 {
    const rows = this.loadings.rows;
    const size = this.factor.size;
    const count = this.count;
    const second = this.family.second;
    for (let i = 0; i < count; i++) {
      const solved = this.solved.from(i * size);
      const residual = this.residuals.from(i * rows);
      residual.copy(this.columns.from(i * rows), rows);
      this.byRow.setProduct(second, residual, rows);
      this.byRow.setScaled(-1, this.byRow, rows);
      solved.fill(0, size);
      this.loadings.addTransposedProduct(this.byRow, solved);
      this.factor.solve(solved);
      this.loadings.addProduct(-1, solved, residual);

      this.byRow.setProduct(second, residual, rows);
      for (let j = 0; j <= i; j++) {
        const entry =
          solved.dot(this.solved.from(j * size), size) -
          this.byRow.dot(this.residuals.from(j * rows), rows);
        information[i * count + j] = entry;
        information[j * count + i] = entry;
      }
    }
    this.lower.copy(information, count * count);
    return cholesky(this.lower, count) ? logDiagonal(this.lower, count) : NaN;
  }

  /**
   * Integrating β out as well adds rⱼ'C⁻¹rⱼ to each leverage, and takes
   * U C⁻¹ rⱼ from each row of Z Λ A⁻¹. Both go by the columns of a root of C⁻¹.
   */
  addLeverages(leverages: Vector, byLoading: Vector): void {
    const loadings = this.loadings;
    const rows = loadings.rows;
    const size = this.factor.size;
    const byRow = this.byRow;
    invertTransposed(this.lower, this.root, this.count);
    for (let j = 0; j < this.count; j++) {
      byRow.fill(0, rows);
      this.byEffect.fill(0, size);
      for (let i = 0; i <= j; i++) {
        const weight = this.root[i * this.count + j];
        byRow.addScaled(weight, this.residuals.from(i * rows), rows);
        this.byEffect.addScaled(weight, this.solved.from(i * size), size);
      }
      leverages.addProduct(byRow, byRow, rows);
      for (let entry = 0; entry < loadings.width; entry++) {
        const out = byLoading.from(entry * rows);
        for (let row = 0; row < rows; row++) {
          out[row] -= byRow[row] * this.byEffect[loadings.column(entry, row)];
        }
      }
    }
  }
}
