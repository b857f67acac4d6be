import { Design } from "../densities/design";
import { OMEGA } from "../families/family";
import { roundUpToPair } from "../math/block";
import { Lanes } from "../math/elementary";
import { both, mul, mulAdd, sub } from "../math/lanes";
import { Indices, Vector } from "../math/vector";
import { Correlation, POWER } from "../nonlinear/density";
import { Program, PROGRAM_LANES } from "../nonlinear/program";
import { Loadings } from "../sparse/loadings";
import { Residuals } from "./residuals";
import { MEAN, Rows } from "./rows";

/**
 * Normal errors around the mean f that a program computes. The working rows are
 * the standardised innovations, so w = 1 and Newton's method is Gauss-Newton's.
 * SDs that depend on the mean are held at their values in the last `linearise`.
 */
@final
export class NormalRows extends Rows {
  /** The predictors at the last u, and the derivative of f in each. */
  private readonly predictors: Vector;
  private readonly jacobian: Vector;
  /** 1/SD, and log |f| - centre. */
  private readonly scales: Vector;
  private readonly logMeans: Vector;
  private readonly correlations: Vector;
  /** The errors over their SDs, before whitening. */
  private readonly errors: Vector;
  private readonly scaled: Vector;
  private readonly whitened: Vector;

  constructor(
    design: Design,
    loadings: Loadings,
    responses: Vector,
    private readonly program: Program,
    private readonly powered: bool,
    private readonly centre: f64,
    private readonly correlation: Correlation,
    /** With correlated errors, the row before each, or -1. */
    private readonly previous: Indices,
  ) {
    super(design, loadings, responses);
    const count = design.rows;
    this.predictors = Vector.zeros(design.predictors * count);
    this.jacobian = Vector.zeros(design.predictors * count);
    this.scales = Vector.zeros(count);
    this.logMeans = Vector.zeros(count);
    this.correlations = Vector.zeros(count);
    this.errors = Vector.zeros(count);
    this.scaled = Vector.zeros(count);
    this.whitened = Vector.zeros(count);
    this.first = Vector.zeros(count);
    this.fitted = Vector.zeros(count);
    this.second.fill(-1, count);
  }

  readResponses(): void {
    super.readResponses();
    if (this.correlation === Correlation.Independent) return;
    const auxiliary = this.design.auxiliary;
    const predictor = auxiliary.predictor(auxiliary.predictorCount - 1);
    for (let row = 0; row < this.count; row++) {
      this.correlations[row] =
        this.correlation === Correlation.Discrete
          ? Math.tanh(predictor[row])
          : Math.exp(-Math.exp(-predictor[row]));
    }
  }

  moveTo(u: Vector): void {
    this.setPredictors(u);
    for (let first = 0; first < this.count; first += PROGRAM_LANES) {
      this.runProgram(first, min(PROGRAM_LANES, this.count - first));
    }
    this.setInnovations();
  }

  linearise(): void {
    const auxiliary = this.design.auxiliary;
    for (let row = 0; row < this.count; row += 2) {
      let log = mul(both(0.5), auxiliary.predictor(OMEGA).pair(row));
      if (this.powered) {
        const size = f64x2.abs(this.fitted.pair(row));
        const logMean = sub(Lanes.log(size), both(this.centre));
        this.logMeans.setPair(row, logMean);
        log = mulAdd(both(-auxiliary.predictor(POWER)[0]), logMean, log);
      }
      this.scales.setPair(row, Lanes.exp(log));
    }
    this.setInnovations();
    this.setLoadings();
  }

  workingColumn(column: Vector, target: i32): Vector {
    const count = this.count;
    const scaled = this.scaled;
    scaled.setProduct(column, this.scales, count);
    if (target !== MEAN) {
      scaled.setProduct(scaled, this.jacobian.from(target * count), count);
    }
    this.whiten(scaled, this.whitened);
    return this.whitened;
  }

  getResiduals(leverages: Vector, out: Residuals): void {
    out.raw.copy(this.first, this.count);
    out.variances.fill(1, this.count);
    out.variances.addScaled(-1, leverages, this.count);
  }

  getDispersionScores(
    _variances: Vector,
    leverages: Vector,
    out: Vector,
    gradient: Vector,
  ): void {
    const auxiliary = this.design.auxiliary;
    const count = this.count;
    const first = this.first;
    const byRow = this.scaled;
    for (let row = 0; row < count; row++) {
      out[row] = first[row] * first[row] - 1 + leverages[row];
    }
    auxiliary.addGradient(OMEGA, out, gradient);
    if (this.powered) {
      byRow.setProduct(out, this.logMeans, count);
      auxiliary.addGradient(POWER, byRow, gradient);
    }
    if (this.correlation === Correlation.Independent) return;
    for (let row = 0; row < count; row++) {
      const before = this.previous[row];
      byRow[row] = before < 0 ? 0 : first[row] * this.errors[before];
    }
    auxiliary.addGradient(auxiliary.predictorCount - 1, byRow, gradient);
  }

  private setPredictors(u: Vector): void {
    const design = this.design;
    const count = this.count;
    const width = design.effectCount;
    this.predictors.copy(this.fixed, design.predictors * count);
    for (let i = 0; i < width; i++) {
      const out = this.predictors.from(design.effectPredictors[i] * count);
      const z = this.effects.from(i * count);
      for (let k = 0; k <= i; k++) {
        const entry = this.lambda[i * width + k];
        for (let row = 0; entry !== 0 && row < count; row++) {
          out[row] += entry * z[row] * u[this.loadings.column(k, row)];
        }
      }
    }
  }

  private runProgram(first: i32, rows: i32): void {
    const program = this.program;
    const count = this.count;
    for (let i = 0; i < program.parameters; i++) {
      program.slot(i).copy(this.predictors.from(i * count + first), rows);
    }
    for (let i = 0; i < program.covariates; i++) {
      const covariate = this.design.extras.from(i * count + first);
      program.slot(program.parameters + i).copy(covariate, rows);
    }
    const means = program.run(roundUpToPair(rows), 1, false);
    this.fitted.from(first).copy(means, rows);
    program.reverse(rows, false);
    for (let i = 0; i < program.parameters; i++) {
      this.jacobian.from(i * count + first).copy(program.adjoint(i), rows);
    }
  }

  private setInnovations(): void {
    const count = this.count;
    const errors = this.errors;
    errors.setSum(this.responses, -1, this.fitted, count);
    errors.setProduct(errors, this.scales, count);
    this.whiten(errors, this.first);
    this.value = -0.5 * this.first.dot(this.first, count);
  }

  /** (xⱼ - ρ xⱼ₋₁) / √(1 - ρ²) */
  private whiten(values: Vector, out: Vector): void {
    out.copy(values, this.count);
    if (this.correlation === Correlation.Independent) return;
    for (let row = 0; row < this.count; row++) {
      const before = this.previous[row];
      if (before < 0) continue;
      const rho = this.correlations[row];
      out[row] =
        (values[row] - rho * values[before]) / Math.sqrt(1 - rho * rho);
    }
  }
}
