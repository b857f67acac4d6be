import { cholesky, invertTransposed, logDiagonal } from "../math/dense";
import { Vector } from "../math/vector";
import { SparseLaplace } from "./laplace";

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
  private readonly factor: Vector;
  private readonly root: Vector;
  private readonly byRow: Vector;
  private readonly byEffect: Vector;

  constructor(
    private readonly laplace: SparseLaplace,
    private readonly columns: Vector,
    private readonly count: i32,
  ) {
    const rows = laplace.loadings.rows;
    this.solved = Vector.zeros(count * laplace.factor.size);
    this.residuals = Vector.zeros(count * rows);
    this.factor = Vector.zeros(count * count);
    this.root = Vector.zeros(count * count);
    this.byRow = Vector.zeros(rows);
    this.byEffect = Vector.zeros(laplace.factor.size);
  }

  /** Sets `information` to C at the last mode, and returns ½ log det C. */
  evaluate(information: Vector): f64 {
    const laplace = this.laplace;
    const rows = laplace.loadings.rows;
    const size = laplace.factor.size;
    const count = this.count;
    const second = laplace.family.second;
    for (let i = 0; i < count; i++) {
      const solved = this.solved.from(i * size);
      const residual = this.residuals.from(i * rows);
      residual.copy(this.columns.from(i * rows), rows);
      this.byRow.setProduct(second, residual, rows);
      this.byRow.setScaled(-1, this.byRow, rows);
      solved.fill(0, size);
      laplace.loadings.addTransposedProduct(this.byRow, solved);
      laplace.factor.solve(solved);
      laplace.loadings.addProduct(-1, solved, residual);

      this.byRow.setProduct(second, residual, rows);
      for (let j = 0; j <= i; j++) {
        const entry =
          solved.dot(this.solved.from(j * size), size) -
          this.byRow.dot(this.residuals.from(j * rows), rows);
        information[i * count + j] = entry;
        information[j * count + i] = entry;
      }
    }
    this.factor.copy(information, count * count);
    return cholesky(this.factor, count) ? logDiagonal(this.factor, count) : NaN;
  }

  /**
   * Integrating β out as well adds rⱼ'C⁻¹rⱼ to each leverage, and takes
   * U C⁻¹ rⱼ from each row of Z Λ A⁻¹. Both go by the columns of a root of C⁻¹.
   */
  addLeverages(leverages: Vector, byLoading: Vector): void {
    const loadings = this.laplace.loadings;
    const rows = loadings.rows;
    const size = this.laplace.factor.size;
    const byRow = this.byRow;
    invertTransposed(this.factor, this.root, this.count);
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
