import { both, mul, sub } from "../math/lanes";
import { CACHED_ROWS, RowMatrix, TILE } from "../math/tiles";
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
    const values = this.loadings.values;
    const columns = this.loadings.columns;
    const rows = this.loadings.rows;
    const end = this.loadings.width * rows;
    const u = this.coefficients.values;
    const width = this.data.width;
    this.coefficients.clear();
    for (let row = 0, data = this.data.values; row < rows; row++) {
      const weight = -second[row];
      for (let at = row; at < end; at += rows) {
        u.from(columns[at] * width).addRow(weight * values[at], data, width);
      }
      data = data.from(width);
    }
  }

  /** Sets some rows of R, and leaves the same rows of W R in `weighted`. */
  private setResiduals(first: i32, count: i32, second: Vector): void {
    const values = this.loadings.values;
    const columns = this.loadings.columns;
    const rows = this.loadings.rows;
    const end = this.loadings.width * rows;
    const u = this.coefficients.values;
    const width = this.data.width;
    const data = this.data.row(first);
    const residuals = this.residuals.row(first);
    const weighted = this.weighted.values;
    for (let row = first, k = 0; row < first + count; row++) {
      const weight = both(-second[row]);
      for (let j = 0; j < width; j += TILE, k += TILE) {
        let low = data.pair(k);
        let high = data.pair(k + 2);
        for (let at = row; at < end; at += rows) {
          const effects = u.from(columns[at] * width + j);
          const loading = both(values[at]);
          low = sub(low, mul(loading, effects.pair(0)));
          high = sub(high, mul(loading, effects.pair(2)));
        }
        residuals.setPair(k, low);
        residuals.setPair(k + 2, high);
        weighted.setPair(k, mul(weight, low));
        weighted.setPair(k + 2, mul(weight, high));
      }
    }
  }
}
