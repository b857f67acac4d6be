import { cholesky, logDiagonal, solve } from "../math/dense";
import { RowMatrix } from "../math/tiles";
import { Vector } from "../math/vector";
import { Projection } from "./projection";

/**
 * C = X'V⁻¹X, where X is the first `count` columns of a projection. Integrating
 * β out of a likelihood subtracts ½ log det C from its logarithm.
 */
@final
export class Restriction {
  /** The Cholesky factor of C. */
  private readonly lower: Vector;
  /** C⁻¹, with zeros for the projection's other columns. */
  private readonly inverse: RowMatrix;
  /** U C⁻¹ */
  private readonly solved: RowMatrix;
  private readonly product: Vector;

  constructor(
    public readonly projection: Projection,
    private readonly count: i32,
  ) {
    const u = projection.coefficients;
    this.lower = Vector.zeros(count * count);
    this.inverse = new RowMatrix(count, u.columns);
    this.solved = new RowMatrix(u.rows, u.columns);
    this.product = Vector.zeros(u.width);
  }

  /** Returns ½ log det C, after the projection's `update`. */
  factorise(): f64 {
    const count = this.count;
    this.getInformation(this.lower);
    return cholesky(this.lower, count) ? logDiagonal(this.lower, count) : NaN;
  }

  /** Sets `out` to C, by rows. */
  getInformation(out: Vector): void {
    const count = this.count;
    for (let i = 0; i < count; i++) {
      const products = this.projection.products.row(i);
      for (let j = 0; j <= i; j++) {
        out[i * count + j] = products[j];
        out[j * count + i] = products[j];
      }
    }
  }

  /** x ← C⁻¹ x */
  solve(x: Vector): void {
    solve(this.lower, x, this.count);
  }

  /**
   * Integrating β out subtracts U C⁻¹ rⱼ from row j of Z Λ A⁻¹, which is given
   * on the pattern of Z. The methods below need this one first.
   */
  adjustLoadings(product: Vector): void {
    const projection = this.projection;
    const loadings = projection.loadings;
    const columns = loadings.columns;
    const rows = loadings.rows;
    const end = loadings.width * rows;
    const solved = this.solved.values;
    const width = this.solved.width;
    this.invert();
    this.solved.setProduct(projection.coefficients, this.inverse);
    for (let row = 0; row < rows; row++) {
      const residual = projection.residuals.row(row);
      for (let at = row; at < end; at += rows) {
        product[at] -= residual.dotRow(solved.from(columns[at] * width), width);
      }
    }
  }

  /** It also adds rⱼ'C⁻¹rⱼ to each leverage. */
  adjustLeverages(leverages: Vector): void {
    const residuals = this.projection.residuals;
    for (let row = 0; row < residuals.rows; row++) {
      this.product.fill(0, residuals.width);
      this.addSolution(1, residuals.row(row), this.product);
      leverages[row] += this.product.dot(residuals.row(row), residuals.width);
    }
  }

  /** out += a C⁻¹ x */
  @inline addSolution(a: f64, x: Vector, out: Vector): void {
    const inverse = this.inverse;
    for (let i = 0; i < this.count; i++) {
      out.addRow(a * x[i], inverse.row(i), inverse.width);
    }
  }

  private invert(): void {
    this.inverse.clear();
    for (let i = 0; i < this.count; i++) {
      this.inverse.row(i)[i] = 1;
      this.solve(this.inverse.row(i));
    }
  }
}
