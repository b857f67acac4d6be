import { CACHED_ROWS, RowMatrix } from "../math/tiles";
import { Vector } from "../math/vector";
import { SparseFactor } from "./factor";
import { Loadings } from "./loadings";

/**
 * The penalised regression of the columns of a matrix B on Z Λ. It gives B'V⁻¹B
 * for V = W⁻¹ + Z Λ Λ'Z', without forming V:
 *
 *   U = A⁻¹Λ'Z'W B,  R = B - Z Λ U,  V⁻¹B = W R,  B'V⁻¹B = R'W R + U'U.
 *
 * The last is a sum of squares. So it keeps its digits even where the random
 * effects explain nearly all of B, and B'W B - U'A U would lose them.
 */
@final
export class Projection {
  /** U */
  readonly coefficients: RowMatrix;
  /** R */
  readonly residuals: RowMatrix;
  /** The lower triangle of B'V⁻¹B. */
  readonly products: RowMatrix;
  private readonly weighted: RowMatrix;

  constructor(
    public readonly loadings: Loadings,
    private readonly factor: SparseFactor,
    public readonly data: RowMatrix,
  ) {
    this.coefficients = new RowMatrix(factor.size, data.columns);
    this.residuals = new RowMatrix(data.rows, data.columns);
    this.products = new RowMatrix(data.columns, data.columns);
    this.weighted = new RowMatrix(CACHED_ROWS, data.columns);
  }

  /** `second` is each row's ℓ'', or minus its weight. A must be factorised. */
  update(second: Vector): void {
    const coefficients = this.coefficients;
    const products = this.products;
    const rows = this.data.rows;
    this.setRightSides(second);
    this.factor.solveMatrix(coefficients);

    const u = coefficients.values;
    products.clear();
    products.addCrossProduct(1, u, u, coefficients.rows, true);
    for (let first = 0; first < rows; first += CACHED_ROWS) {
      const count = min(CACHED_ROWS, rows - first);
      this.setResiduals(first, count, second);
      const residuals = this.residuals.row(first);
      products.addCrossProduct(1, residuals, this.weighted.values, count, true);
    }
  }

  /** U ← Λ'Z'W B */
  private setRightSides(second: Vector): void {
    const loadings = this.loadings;
    const u = this.coefficients.values;
    const width = this.data.width;
    this.coefficients.clear();
    for (let row = 0; row < loadings.rows; row++) {
      const data = this.data.row(row);
      for (let place = 0; place < loadings.width; place++) {
        const weight = -second[row] * loadings.value(place, row);
        u.from(loadings.column(place, row) * width).addRow(weight, data, width);
      }
    }
  }

  /** Sets some rows of R, and leaves the same rows of W R in `weighted`. */
  private setResiduals(first: i32, count: i32, second: Vector): void {
    const loadings = this.loadings;
    const u = this.coefficients.values;
    const width = this.data.width;
    this.residuals.row(first).copy(this.data.row(first), count * width);
    for (let row = first; row < first + count; row++) {
      const residual = this.residuals.row(row);
      for (let place = 0; place < loadings.width; place++) {
        const effect = u.from(loadings.column(place, row) * width);
        residual.addRow(-loadings.value(place, row), effect, width);
      }
      this.weighted.row(row - first).setScaled(-second[row], residual, width);
    }
  }
}
