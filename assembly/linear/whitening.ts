import { Design } from "../densities/design";
import { bounded, Lanes } from "../math/elementary";
import { both, mul } from "../math/lanes";
import { RowMatrix } from "../math/tiles";
import { ABSENT, Indices, Vector } from "../math/vector";
import { Rows } from "./rows";
import { Transform } from "./transform";

/** The auxiliary predictors of a linear model, of which only the first must be there. */
const LOG_PRECISION: i32 = 0;
const CORRELATION: i32 = 1;

/** As CORRELATIONS in bindings/codes.ts. */
const INDEPENDENT: i32 = 0;
const DISCRETE: i32 = 1;

/** out = exp(x/2) */
function setRootExponentials(x: Vector, count: i32, out: Vector): void {
  for (let k = 0; k < count; k += 2) {
    out.setPair(k, Lanes.exp(bounded(mul(both(0.5), x.pair(k)))));
  }
}

/** Sets `out` to each row's reciprocal SD, and returns the sum of their logarithms. */
export function getRootPrecisions(design: Design, out: Vector): f64 {
  const logPrecisions = design.auxiliary.predictor(LOG_PRECISION);
  setRootExponentials(logPrecisions, design.rows, out);
  return logPrecisions.sum(design.rows) / 2;
}

/**
 * T = K D, row by row. D divides each row by its SD, which gives the standardised
 * rows s. K undoes an AR(1) process within each cell:
 *
 *   (K s)ᵢ = κᵢ (sᵢ - ρᵢ sᵢ₋₁),  κᵢ = 1/√(1 - ρᵢ²).
 *
 * If the effects are `scaled`, the last auxiliary predictor is the log of a factor
 * on their variance, which is constant within a cell.
 */
@final
export class Whitening extends Transform {
  private responses: Vector = ABSENT;
  /** Whether `rows` must be computed even if T has no parameters. */
  private stale: bool = true;
  /** Without correlation, these are `rows` themselves. */
  private readonly standardised: Rows;
  /** ρ, its derivative in its predictor, and κ. The first row of a cell has ρ = 0. */
  private readonly correlations: Vector;
  private readonly slopes: Vector;
  private readonly gains: Vector;
  /** The diagonal of (∂T/∂φᵢ) D⁻¹, and the entries to the left of it. */
  private readonly diagonal: Vector;
  private readonly subdiagonal: Vector;
  /** Work space, with a value for each row. */
  private readonly first: Vector;
  private readonly second: Vector;

  constructor(
    private readonly design: Design,
    private readonly correlation: i32,
    private readonly scaled: bool,
  ) {
    super();
    const count = design.rows;
    const rows = new Rows(count, design.effectCount, design.fixedCount);
    this.standardised =
      correlation === INDEPENDENT
        ? rows
        : new Rows(count, design.effectCount, design.fixedCount);
    this.correlations = Vector.zeros(count);
    this.slopes = Vector.zeros(count);
    this.gains = Vector.zeros(count);
    this.diagonal = Vector.zeros(count);
    this.subdiagonal = Vector.zeros(count);
    this.first = Vector.zeros(count);
    this.second = Vector.zeros(count);
    this.rows = rows;
    this.cells = Indices.zeros(count);
    for (let row = 0, cell = 0; row < count; row++) {
      if (row === design.starts[cell + 1]) cell++;
      this.cells[row] = cell;
    }
    this.gains.fill(1, count);
  }

  setResponses(responses: Vector): void {
    this.responses = responses;
    this.stale = true;
  }

  setParameters(phi: Vector): void {
    const auxiliary = this.design.auxiliary;
    if (!this.stale && auxiliary.parameterCount === 0) return;
    this.stale = false;
    auxiliary.setParameters(phi);
    this.standardise();
    if (this.correlation === INDEPENDENT) return;
    this.setCorrelations();
    this.decorrelate();
  }

  differentiate(byEntry: Rows, gradient: Vector): void {
    const auxiliary = this.design.auxiliary;
    const count = this.rows.count;
    const byDiagonal = this.first;
    const bySubdiagonal = this.second;
    for (let row = 0; row < count; row++) {
      // The second term is that of log det T.
      byDiagonal[row] =
        byEntry.dot(row, this.standardised, row) + 1 / this.gains[row];
      bySubdiagonal[row] = byEntry.dot(row, this.standardised, max(row - 1, 0));
    }
    for (let i = 0; i < auxiliary.parameterCount; i++) {
      if (this.scalesEffects(i)) {
        gradient[i] = this.scaleDerivative(byEntry, auxiliary.column(i));
        continue;
      }
      this.setDerivative(i);
      gradient[i] =
        this.diagonal.dot(byDiagonal, count) +
        this.subdiagonal.dot(bySubdiagonal, count);
    }
  }

  setVariates(residuals: Vector, fitted: Vector, variates: RowMatrix): void {
    const auxiliary = this.design.auxiliary;
    const variate = this.first;
    for (let i = 0; i < auxiliary.parameterCount; i++) {
      if (this.scalesEffects(i)) {
        variate.setProduct(auxiliary.column(i), fitted, this.rows.count);
      } else {
        this.setDerivative(i);
        this.getErrorVariate(residuals, variate);
      }
      variates.setColumn(i, variate);
    }
  }

  private standardise(): void {
    const design = this.design;
    const count = design.rows;
    const out = this.standardised;
    const weights = this.first;
    const scales = this.second;
    this.logDeterminant = getRootPrecisions(design, weights);
    for (let row = 0; row < count; row++) {
      const data = out.data.row(row);
      for (let j = 0; j < design.fixedCount; j++) {
        data[j] = weights[row] * design.x(j)[row];
      }
      data[design.fixedCount] =
        weights[row] * (this.responses[row] - design.offsets[row]);
    }
    if (this.scaled) {
      const auxiliary = design.auxiliary;
      setRootExponentials(
        auxiliary.predictor(auxiliary.predictorCount - 1),
        count,
        scales,
      );
      weights.setProduct(weights, scales, count);
    }
    for (let place = 0; place < design.effectCount; place++) {
      out.z(place).setProduct(design.z(place), weights, count);
    }
  }

  /** For the predictor a, ρ is tanh a, or exp(-exp(-a)) in continuous time. */
  private setCorrelations(): void {
    const design = this.design;
    const predictors = design.auxiliary.predictor(CORRELATION);
    // Most rows have the predictor of the row before, and need no new functions.
    let a = NaN;
    let rho = 0.0;
    let slope = 0.0;
    let gain = 1.0;
    let logGain = 0.0;
    for (let row = 1; row < design.rows; row++) {
      if (this.cells[row] !== this.cells[row - 1]) continue;
      if (predictors[row] !== a) {
        a = predictors[row];
        if (this.correlation === DISCRETE) {
          rho = Math.tanh(a);
          gain = Math.cosh(a);
          slope = 1 / (gain * gain);
        } else {
          const decay = Math.exp(-a);
          rho = Math.exp(-decay);
          gain = 1 / Math.sqrt(-Math.expm1(-2 * decay));
          slope = rho * decay;
        }
        logGain = Math.log(gain);
      }
      this.correlations[row] = rho;
      this.slopes[row] = slope;
      this.gains[row] = gain;
      this.logDeterminant += logGain;
    }
  }

  private decorrelate(): void {
    const from = this.standardised;
    const to = this.rows;
    const width = to.data.width;
    for (let row = 0; row < to.count; row++) {
      const previous = max(row - 1, 0);
      const own = this.gains[row];
      const lagged = -own * this.correlations[row];
      to.data.row(row).setScaled(own, from.data.row(row), width);
      to.data.row(row).addRow(lagged, from.data.row(previous), width);
      for (let place = 0; place < to.effectCount; place++) {
        const z = from.z(place);
        to.z(place)[row] = own * z[row] + lagged * z[previous];
      }
    }
  }

  @inline private scalesEffects(parameter: i32): bool {
    const auxiliary = this.design.auxiliary;
    return (
      this.scaled &&
      auxiliary.predictorOf[parameter] === auxiliary.predictorCount - 1
    );
  }

  private scaleDerivative(byEntry: Rows, column: Vector): f64 {
    const rows = this.rows;
    let sum = 0.0;
    for (let place = 0; place < rows.effectCount; place++) {
      sum += byEntry.z(place).weightedDot(rows.z(place), column, rows.count);
    }
    return sum / 2;
  }

  /** Sets `diagonal` and `subdiagonal`, with ∂κ/∂ρ = κ³ρ and ∂(κρ)/∂ρ = κ³. */
  private setDerivative(parameter: i32): void {
    const auxiliary = this.design.auxiliary;
    const column = auxiliary.column(parameter);
    const ofPrecision = auxiliary.predictorOf[parameter] === LOG_PRECISION;
    for (let row = 0; row < this.rows.count; row++) {
      const gain = this.gains[row];
      const rho = this.correlations[row];
      if (ofPrecision) {
        this.diagonal[row] = (gain * column[row]) / 2;
        this.subdiagonal[row] = (-gain * rho * column[max(row - 1, 0)]) / 2;
      } else {
        const change = gain * gain * gain * this.slopes[row] * column[row];
        this.diagonal[row] = change * rho;
        this.subdiagonal[row] = -change;
      }
    }
  }

  /** out = -(N + N') e for N = (∂T/∂φᵢ) T⁻¹, by a recursion in each direction. */
  private getErrorVariate(e: Vector, out: Vector): void {
    const count = this.rows.count;
    for (let row = 0, previous = 0.0; row < count; row++) {
      const error =
        e[row] / this.gains[row] + this.correlations[row] * previous;
      out[row] = -this.diagonal[row] * error - this.subdiagonal[row] * previous;
      previous = error;
    }
    for (let row = count - 1, fromNext = 0.0; row >= 0; row--) {
      const sum = this.diagonal[row] * e[row] + fromNext;
      out[row] -= sum / this.gains[row];
      fromNext = this.subdiagonal[row] * e[row] + this.correlations[row] * sum;
    }
  }
}
