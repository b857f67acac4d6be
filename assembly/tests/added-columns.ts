import { Indices, Vector } from "../math/vector";
import { OffsetInformation } from "./offsets";
import { sumByGroup } from "./row-sums";
import { MatrixSweep } from "./sweep";

/** Separation leaves a coefficient with less than this share of its information. */
const NO_INFORMATION: f64 = 1e-12;
/** A column adds no degree of freedom if the others leave less than this share of it. */
const RANK_TOLERANCE: f64 = 1e-8;

/**
 * Score tests of columns K added to the fixed part X of one fit (Korre and
 * Vasdekis 2018). Column g of K is x in the rows of group g, and 0 elsewhere.
 */
@final
export class AddedColumns {
  private readonly rows: i32;
  /** ΩX, where X has been transformed so that X'ΩX = I. */
  private readonly weighted: Vector;
  private rank: i32 = 0;
  private readonly byRow: Vector;

  constructor(
    private readonly information: OffsetInformation,
    private readonly basis: Vector,
    fixedCount: i32,
    /** The offsets' scores, and then their information with each variance parameter. */
    private readonly targets: Vector,
    private readonly targetCount: i32,
    private readonly clusters: Indices,
    private readonly clusterCount: i32,
  ) {
    this.rows = information.rows;
    this.weighted = Vector.zeros(fixedCount * information.rows);
    this.byRow = Vector.zeros(information.rows);
  }

  /**
   * Adjusts for the next column x of X, given A⁻¹F'x: it joins the basis, and is
   * regressed out of the targets.
   */
  adjustFor(x: Vector, solved: Vector): void {
    const rows = this.rows;
    const column = this.basis.from(this.rank * rows);
    const weighted = this.weighted.from(this.rank * rows);
    column.copy(x, rows);
    this.information.multiply(x, solved, weighted);
    const before = column.dot(weighted, rows);
    for (let at = 0; at < this.rank * rows; at += rows) {
      const slope = this.weighted.from(at).dot(column, rows);
      column.addScaled(-slope, this.basis.from(at), rows);
      weighted.addScaled(-slope, this.weighted.from(at), rows);
    }
    const after = column.dot(weighted, rows);
    if (!(after > NO_INFORMATION * abs(before))) return;
    column.setScaled(1 / Math.sqrt(after), column, rows);
    weighted.setScaled(1 / Math.sqrt(after), weighted, rows);
    this.rank++;
    for (let k = 0; k < this.targetCount; k++) {
      const target = this.targets.from(k * rows);
      target.addScaled(-column.dot(target, rows), weighted, rows);
    }
  }

  /** Replaces x by its residual from generalised least squares on X. */
  residualise(x: Vector): void {
    const rows = this.rows;
    for (let at = 0; at < this.rank * rows; at += rows) {
      x.addScaled(
        -this.weighted.from(at).dot(x, rows),
        this.basis.from(at),
        rows,
      );
    }
  }

  /**
   * Given F'K and A⁻¹F'K, finds D = K'ΩK - K'ΩX X'ΩK and returns its rank, or -1
   * if it is not finite. `whitened` receives that many rows, with D^-½ K' times
   * each target; `standardised`, each group's score over its SD. `projected` is
   * overwritten.
   */
  test(
    x: Vector,
    codes: Indices,
    count: i32,
    projected: Vector,
    solved: Vector,
    whitened: Vector,
    standardised: Vector,
  ): i32 {
    const targets = this.targetCount;
    const size = count + targets;
    // D, bordered below by K' times each target.
    const matrix = Vector.zeros(size * size);
    const scales = Vector.zeros(count);
    this.information.subtractProjected(projected, solved, count, matrix, size);
    this.information.weigh(x, this.byRow);
    sumByGroup(this.rows, codes, count, x, this.byRow, scales);
    for (let i = 0; i < count; i++) {
      const unadjusted = (matrix[i * size + i] -= scales[i]);
      scales[i] = unadjusted > 0 ? 1 / Math.sqrt(unadjusted) : 0;
    }
    this.subtractExplained(x, codes, count, matrix, size);
    for (let k = 0; k < targets; k++) {
      const border = matrix.from((count + k) * size);
      sumByGroup(
        this.rows,
        codes,
        count,
        x,
        this.targets.from(k * this.rows),
        border,
      );
      // The sweep passes over a variable that has nothing remaining.
      border[count + k] = Infinity;
    }
    if (targets > 1) {
      this.subtractScoreMultiples(
        x,
        codes,
        count,
        projected,
        matrix.from(count * size),
        size,
      );
    }
    for (let i = 0; i < size; i++) {
      const row = matrix.from(i * size);
      row.setProduct(row, scales, min(i + 1, count));
      if (i < count) row.setScaled(scales[i], row, i + 1);
      if (!isFinite(row.sum(min(i + 1, count)))) return -1;
    }
    for (let i = 0; i < count; i++) {
      const variance = matrix[i * size + i];
      const score = matrix[count * size + i];
      standardised[i] =
        variance > RANK_TOLERANCE ? score / Math.sqrt(variance) : NaN;
    }

    const sweep = new MatrixSweep(matrix, size);
    sweep.restart();
    const rank = sweep.absorb(0, count, RANK_TOLERANCE, count);
    for (let i = 0; i < rank; i++) {
      whitened
        .from(i * targets)
        .copy(sweep.loadings.from(i * size + count), targets);
    }
    return rank;
  }

  private subtractExplained(
    x: Vector,
    codes: Indices,
    count: i32,
    matrix: Vector,
    size: i32,
  ): void {
    const rows = this.rows;
    const sums = Vector.zeros(count);
    for (let at = 0; at < this.rank * rows; at += rows) {
      sumByGroup(rows, codes, count, x, this.weighted.from(at), sums);
      for (let i = 0; i < count; i++) {
        matrix.from(i * size).addScaled(-sums[i], sums, i + 1);
      }
    }
  }

  /**
   * The observed information between K and a variance contains a multiple of
   * the score itself. That has mean 0, but would inflate every large statistic.
   * It is estimated by regression across clusters, and subtracted. `totals` is
   * room for a number for each cluster and group.
   */
  private subtractScoreMultiples(
    x: Vector,
    codes: Indices,
    count: i32,
    totals: Vector,
    border: Vector,
    size: i32,
  ): void {
    const rows = this.rows;
    const scores = this.targets;
    const regressor = this.byRow;
    totals.fill(0, this.clusterCount * count);
    for (let row = 0; row < rows; row++) {
      totals[this.cell(row, codes, count)] += x[row] * scores[row];
    }
    for (let row = 0; row < rows; row++) {
      regressor[row] = x[row] * totals[this.cell(row, codes, count)];
    }
    const squares = regressor.dot(scores, rows);
    for (let k = 1; k < this.targetCount; k++) {
      const multiple =
        regressor.dot(this.targets.from(k * rows), rows) / squares;
      border.from(k * size).addScaled(-multiple, border, count);
    }
  }

  @inline private cell(row: i32, codes: Indices, count: i32): i32 {
    return this.clusters[row] * count + (count > 1 ? codes[row] : 0);
  }
}
