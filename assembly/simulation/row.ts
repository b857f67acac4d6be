import { ABSENT, Vector } from "../math/vector";

/** The parameters of one row's distribution. A family reads those that it has. */
@final
export class RowParameters {
  /** A mean or the chance of a success; for ordered categories, the linear predictor. */
  mu: f64 = 0;
  trials: f64 = 1;
  /** exp ω, where ω is the internal form of the family's dispersion parameter. */
  precision: f64 = 1;
  /** The chance of an extra zero or, with a hurdle, of a zero. */
  zero: f64 = 0;
  /** The degrees of freedom of t errors. */
  df: f64 = Infinity;
  /** The response's value in each ordered category, and the thresholds between them. */
  scores: Vector = ABSENT;
  thresholds: Vector = ABSENT;
  thresholdCount: i32 = 0;
}
