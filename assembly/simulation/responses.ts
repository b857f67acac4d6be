import { Family } from "../families/family";
import { ABSENT, Indices, Vector } from "../math/vector";
import { drawNormal } from "./continuous";
import { RowParameters } from "./row";

/** Draws each row's response, given the parameter that its linear predictor sets. */
@final
export class ResponseSampler {
  // For correlated normal errors: an order of the rows that keeps each series in
  // sequence, the row before each (or -1), and their correlation.
  order: Indices = changetype<Indices>(0);
  previous: Indices = changetype<Indices>(0);
  correlations: Vector = ABSENT;

  constructor(
    private readonly family: Family,
    private readonly rows: i32,
    private readonly parameters: RowParameters,
    private readonly trials: Vector,
    /** These two are absent where the family has no such parameter. */
    private readonly precisions: Vector,
    private readonly zeroChances: Vector,
    /** The SD of normal errors is multiplied by |mean| to this power. */
    private readonly power: f64,
  ) {}

  /** Returns the first row whose parameters are impossible, or -1. */
  draw(mus: Vector, out: Vector): i32 {
    const correlated = this.correlations.given;
    if (correlated) this.drawErrors(out);
    for (let row = 0; row < this.rows; row++) {
      const parameters = this.parametersOf(row, mus[row]);
      out[row] = correlated
        ? mus[row] + out[row] / sqrt(parameters.precision)
        : this.family.draw(parameters);
      if (!isFinite(out[row])) return row;
    }
    return -1;
  }

  @inline private parametersOf(row: i32, mu: f64): RowParameters {
    const parameters = this.parameters;
    parameters.mu = mu;
    parameters.trials = this.trials[row];
    if (this.precisions.given) parameters.precision = this.precisions[row];
    if (this.power !== 0) {
      parameters.precision /= Math.pow(abs(mu), 2 * this.power);
    }
    if (this.zeroChances.given) parameters.zero = this.zeroChances[row];
    return parameters;
  }

  /** Autoregressive errors of variance 1. */
  private drawErrors(errors: Vector): void {
    for (let i = 0; i < this.rows; i++) {
      const row = this.order[i];
      const before = this.previous[row];
      const rho = before < 0 ? 0 : this.correlations[row];
      errors[row] = sqrt(1 - rho * rho) * drawNormal();
      if (before >= 0) errors[row] += rho * errors[before];
    }
  }
}
