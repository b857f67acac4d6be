import { RowMatrix } from "../math/tiles";
import { Indices, Vector } from "../math/vector";
import { Rows } from "./rows";

/**
 * A linear map T that turns the rows of a linear model into rows whose errors are
 * independent and have one variance, and keeps the pattern of Z. The likelihood
 * of the data is that of those rows, times det T.
 *
 * Each cluster of the design is a cell, whose rows share the level of every
 * factor. T may depend on the design's auxiliary coefficients φ.
 */
export abstract class Transform {
  /** T [Z X y] */
  rows!: Rows;
  /** The cell whose pattern each of those rows has. */
  cells!: Indices;
  /** log det T */
  logDeterminant: f64 = 0;

  /** `responses` are in the order of the design's rows, and must not change until the next call. */
  abstract setResponses(responses: Vector): void;

  setParameters(_phi: Vector): void {}

  /** Sets the gradient in φ, given the derivative in each entry of `rows`. */
  differentiate(_byEntry: Rows, _gradient: Vector): void {}

  /**
   * Sets the first columns of `variates` to T (∂V/∂φᵢ) V⁻¹ r, where V is the
   * covariance matrix of y, given the residuals e and the fitted Z Λ u of `rows`.
   */
  setVariates(
    _residuals: Vector,
    _fitted: Vector,
    _variates: RowMatrix,
  ): void {}
}
