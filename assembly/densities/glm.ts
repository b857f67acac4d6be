import { EVERY_ROW, Family } from "../families/family";
import { both, mulAdd } from "../math/lanes";
import { Vector } from "../math/vector";
import { ColumnScores } from "./column-scores";
import { Density } from "./density";
import { Design, Sample } from "./design";
import { ExpectedCurvature } from "./expected-curvature";

/** Independent rows of one family, with η = x'β + z'b. Every derivative is analytic. */
export class Glm extends Density {
  /** Set while a pass also computes the Hessian. */
  expected: ExpectedCurvature | null = null;
  protected readonly columns!: ColumnScores;
  /** Work space, with a value for each row of a cluster. */
  private byRow: Vector;
  private rowWeights: Vector;

  constructor(
    design: Design,
    public readonly family: Family,
  ) {
    super(design);
    this.multimodal = !family.logConcave;
    this.byRow = Vector.zeros(design.largestCluster);
    this.rowWeights = Vector.zeros(design.largestCluster);
    this.columns = new ColumnScores(this);
  }

  select(sample: Sample, unit: i32): void {
    super.select(sample, unit);
    const trials = this.design.extras.from(this.firstRow);
    this.family.setRows(
      this.responses,
      trials,
      this.design.auxiliary,
      this.rows,
    );
  }

  evaluate(count: i32, logs: Vector): void {
    const family = this.family;
    logs.fill(0, count);
    for (let row = 0; row < this.rows; row++) {
      this.loadRow(row, count);
      family.values(count);
      logs.addScaled(1, family.value, count);
    }
  }

  differentiate(count: i32): void {
    this.columns.begin(count);
    for (let row = 0; row < this.rows; row++) this.addRow(row, count);
    this.columns.finish();
  }

  valueAt(b: Vector): f64 {
    this.loadPoint(b);
    return this.expandedValue();
  }

  expandedValue(): f64 {
    this.family.values(this.rows);
    return this.family.value.sum(this.rows);
  }

  expand(b: Vector): void {
    const rows = this.rows;
    const dimension = this.dimension;
    this.loadPoint(b);
    this.family.slopes(rows);
    for (let i = 0; i < dimension; i++) {
      this.gradient[i] = this.z(i).dot(this.family.first, rows);
      this.byRow.setProduct(this.z(i), this.family.second, rows);
      for (let j = 0; j <= i; j++) {
        const entry = this.byRow.dot(this.z(j), rows);
        this.curvature[i * dimension + j] = entry;
        this.curvature[j * dimension + i] = entry;
      }
    }
  }

  /** tr(M ∇²ℓ) = Σ ℓ''ⱼ zⱼ'M zⱼ */
  addCurvatureGradient(matrix: Vector, out: Vector): void {
    const rows = this.rows;
    const family = this.family;
    this.rowWeights.fill(0, rows);
    for (let i = 0; i < this.dimension; i++) {
      this.combineEffects(matrix.from(i * this.dimension), this.byRow);
      this.rowWeights.addProduct(this.byRow, this.z(i), rows);
    }
    this.byRow.setProduct(this.rowWeights, family.third, rows);
    this.addColumnSums(this.byRow, out);
    family.auxiliarySlopes(rows);
    for (let i = 0; i < family.auxiliaryCount; i++) {
      this.byRow.setProduct(this.rowWeights, family.scoreSecond(i), rows);
      this.addAuxiliarySums(i, out);
    }
  }

  /** v'∇ℓ = Σ ℓ'ⱼ zⱼ'v */
  addSlopeGradient(c: f64, v: Vector, out: Vector): void {
    const rows = this.rows;
    const family = this.family;
    this.combineEffects(v, this.rowWeights);
    this.byRow.setProduct(this.rowWeights, family.second, rows);
    this.byRow.addScaled(c, family.first, rows);
    this.addColumnSums(this.byRow, out);
    for (let i = 0; i < family.auxiliaryCount; i++) {
      this.byRow.setProduct(this.rowWeights, family.scoreFirst(i), rows);
      this.byRow.addScaled(c, family.score(i), rows);
      this.addAuxiliarySums(i, out);
    }
  }

  /** Leaves one row's derivatives at each node in `family`. */
  familySlopes(row: i32, count: i32): void {
    this.loadRow(row, count);
    this.family.slopes(count);
  }

  private addRow(row: i32, count: i32): void {
    const family = this.family;
    this.familySlopes(row, count);
    this.columns.nextRow().copy(family.first, count);
    family.auxiliarySlopes(count);
    for (let i = 0; i < family.auxiliaryCount; i++) {
      this.addAuxiliaryScores(i, row, 1, family.score(i), count);
    }
    const expected = this.expected;
    if (expected) expected.addRow(this.firstRow + row, family, count);
  }

  protected loadRow(row: i32, count: i32): void {
    const at = this.firstRow + row;
    const eta = this.family.eta;
    const fixed = both(this.predictors[at]);
    const z = both(this.design.z(0)[at]);
    const b = this.nodes[0];
    for (let k = 0; k < count; k += 2) {
      eta.setPair(k, mulAdd(z, b.pair(k), fixed));
    }
    for (let effect = 1; effect < this.dimension; effect++) {
      eta.addScaled(this.design.z(effect)[at], this.nodes[effect], count);
    }
    this.family.row = row;
  }

  private loadPoint(b: Vector): void {
    const eta = this.family.eta;
    eta.copy(this.predictors.from(this.firstRow), this.rows);
    for (let i = 0; i < this.dimension; i++) {
      eta.addScaled(b[i], this.z(i), this.rows);
    }
    this.family.row = EVERY_ROW;
  }

  /** Adds to a full gradient, given in `byRow` the derivatives in an auxiliary predictor. */
  @inline private addAuxiliarySums(predictor: i32, out: Vector): void {
    const design = this.design;
    design.auxiliary.addGradient(
      predictor,
      this.byRow,
      out.from(design.fixedCount),
    );
  }

  /** out = Z v */
  private combineEffects(v: Vector, out: Vector): void {
    out.setScaled(v[0], this.z(0), this.rows);
    for (let i = 1; i < this.dimension; i++) {
      out.addScaled(v[i], this.z(i), this.rows);
    }
  }

  /** Adds X'r and Z'r to a full gradient. */
  private addColumnSums(r: Vector, out: Vector): void {
    this.design.addFixedCrossProduct(out, 1, r, this.firstRow, this.rows);
    for (let i = 0; i < this.dimension; i++) {
      out[this.parameterCount + i] += this.z(i).dot(r, this.rows);
    }
  }

  @inline private z(effect: i32): Vector {
    return this.design.z(effect).from(this.firstRow);
  }
}
