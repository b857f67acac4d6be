import { NodeMatrix } from "../math/block";
import { ABSENT, Indices, Vector } from "../math/vector";

/**
 * The predictors of a row that no random effect enters: the log precision, the
 * log degrees of freedom, the logit of an extra zero and so on. Each is an offset
 * plus the columns that belong to it, times their coefficients φ.
 */
export class Auxiliary {
  /** By predictor, then by row of the design. */
  protected readonly values: Vector;
  /** The selected rows, which the methods below count from 0. */
  protected firstRow: i32 = 0;
  protected rows: i32 = 0;

  constructor(
    private readonly designRows: i32,
    public readonly predictorCount: i32,
    private readonly offsets: Vector,
    /** The length of φ. */
    public readonly parameterCount: i32,
    private readonly columns: Vector,
    /** The predictor that each column belongs to. */
    public readonly predictorOf: Indices,
  ) {
    this.values = Vector.zeros(predictorCount * designRows);
  }

  /** A column over all rows of the design. */
  @inline column(parameter: i32): Vector {
    return this.columns.from(parameter * this.designRows);
  }

  /** A predictor's values in the selected rows. */
  @inline predictor(index: i32): Vector {
    return this.values.from(index * this.designRows + this.firstRow);
  }

  setParameters(phi: Vector): void {
    const rows = this.designRows;
    this.values.copy(this.offsets, this.predictorCount * rows);
    for (let i = 0; i < this.parameterCount; i++) {
      const predictor = this.values.from(this.predictorOf[i] * rows);
      predictor.addScaled(phi[i], this.column(i), rows);
    }
  }

  select(firstRow: i32, rows: i32, _responses: Vector): void {
    this.firstRow = firstRow;
    this.rows = rows;
  }

  /** The derivative of one row's predictor in one element of φ. */
  protected derivative(predictor: i32, row: i32, parameter: i32): f64 {
    if (this.predictorOf[parameter] !== predictor) return 0;
    return this.column(parameter)[this.firstRow + row];
  }

  /** Adds to a gradient in φ, given the derivatives in each row's predictor. */
  addGradient(predictor: i32, byRow: Vector, gradient: Vector): void {
    for (let i = 0; i < this.parameterCount; i++) {
      if (this.predictorOf[i] !== predictor) continue;
      gradient[i] += this.column(i).from(this.firstRow).dot(byRow, this.rows);
    }
  }

  /** Likewise for one row at `count` nodes; `scores` has a row for each element of φ. */
  addScores(
    predictor: i32,
    row: i32,
    factor: f64,
    byNode: Vector,
    scores: NodeMatrix,
    count: i32,
  ): void {
    for (let i = 0; i < this.parameterCount; i++) {
      const derivative = this.derivative(predictor, row, i);
      if (derivative !== 0) {
        scores[i].addScaled(factor * derivative, byNode, count);
      }
    }
  }
}

/** The two predictors of an ordered response: the thresholds around its category. */
export const LOWER: i32 = 0;
export const UPPER: i32 = 1;

/**
 * The thresholds between ordered categories. The first is 0, since the linear
 * predictor has an intercept, and each later one lies φᵢ² above the one before.
 * So they cannot cross, and a gap of 0 is an ordinary stationary point.
 */
@final
export class Thresholds extends Auxiliary {
  private phi: Vector = ABSENT;
  /** The lower threshold of each category, and then infinity. */
  private readonly thresholds: Vector;
  /** The category of each selected row, from 0. */
  private readonly categories: Indices;
  private readonly sums: Vector;

  constructor(
    rows: i32,
    categoryCount: i32,
    /** The response's value in each category, ascending. */
    private readonly scores: Vector,
  ) {
    super(rows, 2, ABSENT, categoryCount - 2, ABSENT, Indices.zeros(0));
    const thresholds = Vector.zeros(categoryCount + 1);
    thresholds[0] = -Infinity;
    thresholds[categoryCount] = Infinity;
    this.thresholds = thresholds;
    this.categories = Indices.zeros(rows);
    this.sums = Vector.zeros(categoryCount + 1);
  }

  setParameters(phi: Vector): void {
    this.phi = phi;
    for (let i = 0; i < this.parameterCount; i++) {
      this.thresholds[i + 2] = this.thresholds[i + 1] + phi[i] * phi[i];
    }
  }

  select(firstRow: i32, rows: i32, responses: Vector): void {
    super.select(firstRow, rows, responses);
    const last = this.parameterCount + 1;
    for (let row = 0; row < rows; row++) {
      let category = 0;
      while (category < last && this.scores[category] < responses[row]) {
        category++;
      }
      this.categories[row] = category;
      this.predictor(LOWER)[row] = this.thresholds[category];
      this.predictor(UPPER)[row] = this.thresholds[category + 1];
    }
  }

  protected derivative(predictor: i32, row: i32, parameter: i32): f64 {
    const threshold = this.categories[row] + predictor;
    return threshold >= parameter + 2 ? 2 * this.phi[parameter] : 0;
  }

  addGradient(predictor: i32, byRow: Vector, gradient: Vector): void {
    const sums = this.sums;
    sums.fill(0, this.parameterCount + 3);
    for (let row = 0; row < this.rows; row++) {
      sums[this.categories[row] + predictor] += byRow[row];
    }
    // A gap moves every threshold above it.
    for (let i = this.parameterCount - 1, above = 0.0; i >= 0; i--) {
      above += sums[i + 2];
      gradient[i] += 2 * this.phi[i] * above;
    }
  }
}
