// The sums over rows and levels that the kernel of the checks can compute.

/** Builds a column on demand, so that only its copy in Wasm memory is kept. */
export type Column = () => Float64Array;

/** The standardised residuals of the rows, or of one random effect's levels. */
export type ResidualSource = "rows" | { readonly effect: number };

/** The linear predictor that a column is added to, or a nonlinear mean itself. */
export type Target = number | "mean";

/** A factor that groups the rows. */
export interface Grouping {
  readonly levels: readonly string[];
  /** Each row's level. */
  readonly codes: Int32Array;
}

/** A score at the fitted model, divided by its approximate SD. */
export type Score =
  /**
   * For the coefficient of a column that the model lacks. If the column varies
   * between the levels of one random effect, `between` is that effect.
   */
  | { kind: "coefficient"; column: Column; target: Target; between?: number }
  /** For the coefficient of the squared linear predictor. */
  | { kind: "link" }
  /** For the variance of a random effect of `column`, which varies over `by`. */
  | { kind: "variance-component"; column: Column; target: Target; by: Grouping }
  /** For the variance of a random effect of each row, or for its opposite. */
  | { kind: "dispersion" }
  /** For the chance of an extra zero. */
  | { kind: "zeros" }
  /** For the correlation of each row with the row in `previous`, which is -1 if there is none. */
  | { kind: "serial"; previous: Int32Array }
  /**
   * For the slope of the log variance on a centred column, which has a value for
   * each row or level, or on the rows' fitted values.
   */
  | { kind: "variance-trend"; of: ResidualSource; column: Column | "fitted" }
  /** For the covariance of two effects that the model has on one factor. */
  | { kind: "covariance"; effects: readonly [number, number] }
  /** For the third or the fourth cumulant. */
  | { kind: "skewness" | "kurtosis"; of: ResidualSource }
  /** Not a score, but the largest absolute residual. */
  | { kind: "maximum"; of: ResidualSource };
