import { RowMatrix } from "../math/tiles";
import { Vector } from "../math/vector";
import { Compression } from "./compression";
import { LinearLikelihood } from "./likelihood";

/**
 * Each cluster's score in β, log σ² and the entries of Λ, for a model of one
 * factor, whose cells are its clusters. The scores are those of the full
 * likelihood, by REML too.
 *
 * A cluster's residuals e have a part along Z, which its compressed rows hold,
 * and a part orthogonal to Z, which is computed again from the columns of Q.
 */
@final
export class LinearScores {
  private readonly scores: RowMatrix;
  private readonly products: RowMatrix;
  private readonly orthogonal: Vector;

  constructor(
    private readonly likelihood: LinearLikelihood,
    private readonly compression: Compression,
  ) {
    const design = likelihood.design;
    const size = design.fixedCount + 1 + likelihood.loadings.effects.entryCount;
    this.scores = new RowMatrix(compression.cellCount, size);
    this.products = new RowMatrix(size, size);
    this.orthogonal = Vector.zeros(design.rows);
  }

  /** At the likelihood's last point, sets `out` to Σ sᵢsᵢ'. */
  getProducts(out: Vector): void {
    const scores = this.scores;
    const size = scores.columns;
    scores.clear();
    this.addPartAlongEffects();
    this.addOrthogonalPart();
    const values = scores.values;
    this.products.clear();
    this.products.addCrossProduct(1, values, values, scores.rows, false);
    for (let i = 0; i < size; i++) {
      out.from(i * size).copy(this.products.row(i), size);
    }
  }

  /** In β the score is X'e/σ², and in log σ² it is ½ ((e'e + u'u)/σ² - n). */
  private addPartAlongEffects(): void {
    const likelihood = this.likelihood;
    const loadings = likelihood.loadings;
    const effects = loadings.effects;
    const rows = this.compression.rows;
    const cells = this.compression.cells;
    const fixedCount = likelihood.design.fixedCount;
    const precision = 1 / likelihood.variance;
    const byLoading = likelihood.differentiateLoadings(false);
    for (let row = 0; row < this.compression.cellRows; row++) {
      const score = this.scores.row(cells[row]);
      const residual = likelihood.residuals[row];
      score.addScaled(precision * residual, rows.data.row(row), fixedCount);

      let squares = residual * residual;
      const isFirst = row === 0 || cells[row] !== cells[row - 1];
      for (let place = 0; isFirst && place < loadings.width; place++) {
        const u = likelihood.modes[loadings.column(place, row)];
        squares += u * u;
      }
      score[fixedCount] += (precision * squares) / 2;

      for (let entry = 0; entry < effects.entryCount; entry++) {
        score[fixedCount + 1 + entry] +=
          rows.z(effects.entryRows[entry])[row] *
          byLoading[effects.entryColumns[entry] * rows.count + row];
      }
    }
  }

  /** The part of X that is orthogonal to Z is Q times the last rows of R. */
  private addOrthogonalPart(): void {
    const design = this.likelihood.design;
    const compression = this.compression;
    const fixedCount = design.fixedCount;
    const first = compression.cellRows;
    const precision = 1 / this.likelihood.variance;
    this.orthogonal.copy(compression.unexplained, design.rows);
    for (let j = 0; j < fixedCount; j++) {
      const residual = this.likelihood.residuals[first + j];
      this.orthogonal.addScaled(residual, design.x(j), design.rows);
    }
    for (let cell = 0; cell < compression.cellCount; cell++) {
      const score = this.scores.row(cell);
      const start = design.starts[cell];
      const length = design.starts[cell + 1] - start;
      const e = this.orthogonal.from(start);
      score[fixedCount] += (precision * e.dot(e, length) - length) / 2;
      for (let j = 0; j < fixedCount; j++) {
        score.addScaled(
          precision * e.dot(design.x(j).from(start), length),
          compression.rows.data.row(first + j),
          fixedCount,
        );
      }
    }
  }
}
