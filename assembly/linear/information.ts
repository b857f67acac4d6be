import { RowMatrix } from "../math/tiles";
import { Vector } from "../math/vector";
import { Projection } from "../sparse/projection";
import { LinearLikelihood } from "./likelihood";

/**
 * The average of the observed and the expected information, which needs no trace
 * (Gilmour, Thompson & Cullis 1995). Each parameter ψᵢ has a working variate
 * wᵢ = (∂V/∂ψᵢ) V⁻¹ r, where r = y - X β, and with P = V⁻¹ - V⁻¹X C⁻¹X'V⁻¹ the
 * average is ½ wᵢ'P wⱼ. The variate of log σ² is r itself.
 */
@final
export class AverageInformation {
  private readonly projection: Projection;
  /** W'V⁻¹X */
  private readonly withFixed: RowMatrix;
  /** W'V⁻¹r */
  private readonly withResiduals: Vector;
  /** Z'e */
  private readonly totals: Vector;
  private readonly fitted: Vector;
  private readonly solved: Vector;

  constructor(private readonly likelihood: LinearLikelihood) {
    const design = likelihood.design;
    const loadings = likelihood.loadings;
    const count = design.auxiliary.parameterCount + loadings.effects.entryCount;
    const variates = new RowMatrix(loadings.rows, count);
    this.projection = new Projection(loadings, likelihood.factor, variates);
    this.withFixed = new RowMatrix(count, design.fixedCount + 1);
    this.withResiduals = Vector.zeros(variates.width);
    this.totals = Vector.zeros(likelihood.factor.size);
    this.fitted = Vector.zeros(loadings.rows);
    this.solved = Vector.zeros(design.fixedCount);
  }

  /**
   * At the likelihood's last point, sets `information` on log σ² and the
   * parameters. `cross` gets a row for each of the latter: its observed
   * information with β.
   */
  get(information: Vector, cross: Vector): void {
    const likelihood = this.likelihood;
    const fixedCount = likelihood.design.fixedCount;
    const count = this.withFixed.rows;
    const size = count + 1;
    const half = 0.5 / likelihood.variance;
    this.multiplyVariates();
    information[0] = half * likelihood.squares;
    for (let i = 0; i < count; i++) {
      const row = information.from((i + 1) * size);
      row[0] = information[i + 1] = half * this.withResiduals[i];
      cross
        .from(i * fixedCount)
        .setScaled(2 * half, this.withFixed.row(i), fixedCount);
      this.solved.copy(this.withFixed.row(i), fixedCount);
      likelihood.restriction.solve(this.solved);
      for (let j = 0; j <= i; j++) {
        const explained = this.solved.dot(this.withFixed.row(j), fixedCount);
        row[j + 1] = half * (this.projection.products.row(i)[j] - explained);
        information[(j + 1) * size + i + 1] = row[j + 1];
      }
    }
  }

  private multiplyVariates(): void {
    const likelihood = this.likelihood;
    const variates = this.projection.data;
    if (likelihood.design.auxiliary.parameterCount > 0) {
      this.fitted.fill(0, variates.rows);
      likelihood.loadings.addProduct(1, likelihood.modes, this.fitted);
      likelihood.transform.setVariates(
        likelihood.residuals,
        this.fitted,
        variates,
      );
    }
    this.setEntryVariates(variates);
    this.projection.update(likelihood.second);

    const residuals = likelihood.projection.residuals.values;
    this.withFixed.clear();
    this.withFixed.addCrossProduct(
      1,
      variates.values,
      residuals,
      variates.rows,
      false,
    );
    this.withResiduals.fill(0, variates.width);
    for (let row = 0; row < variates.rows; row++) {
      this.withResiduals.addRow(
        likelihood.residuals[row],
        variates.row(row),
        variates.width,
      );
    }
  }

  /** For an entry of Λ, ∂V = Z ∂Λ Λ'Z' + Z Λ ∂Λ'Z', and V⁻¹r = e. */
  private setEntryVariates(variates: RowMatrix): void {
    const likelihood = this.likelihood;
    const loadings = likelihood.loadings;
    const effects = loadings.effects;
    const rows = likelihood.transform.rows;
    const modes = likelihood.modes;
    const totals = this.totals;
    const first = likelihood.design.auxiliary.parameterCount;
    totals.fill(0, likelihood.factor.size);
    loadings.addTransposedProduct(likelihood.residuals, totals, rows.effects);
    const count = rows.count;
    const columns = loadings.columns;
    const values = loadings.values;
    const z = rows.effects;
    const width = variates.width;
    for (let entry = 0; entry < effects.entryCount; entry++) {
      const out = variates.values.from(first + entry);
      let i = effects.entryRows[entry] * count;
      let j = effects.entryColumns[entry] * count;
      for (let row = 0; row < count; row++, i++, j++) {
        out[row * width] =
          z[i] * modes[columns[j]] + values[j] * totals[columns[i]];
      }
    }
  }
}
