// The Newton step that leaves one level out.
import {
  apply,
  cholesky,
  type Matrix,
  plusMatrix,
  solveCholesky,
} from "../../../numeric/matrix.js";
import { invertInformation, type Uncertainty } from "../uncertainty.js";

/** A change in the internal coefficients. */
export interface Step extends Pick<Uncertainty, "flat"> {
  readonly change: number[];
}

/** If less than this share of the information remains in some direction, none does. */
const LEAST_SHARE = 1e-4;

/**
 * -(H - Hᵢ)⁻¹ sᵢ, for the information H on β, of which a level with the score sᵢ
 * holds Hᵢ. `flat` lists the directions that only this level determines.
 */
export function stepWithout(
  information: Matrix,
  own: Matrix,
  score: readonly number[],
): Step {
  const remaining = plusMatrix(information, own, -1);
  const reversed = score.map((value) => -value);
  const factor = cholesky(remaining);
  const isRegular = factor?.every(
    (row, i) => row[i] ** 2 > LEAST_SHARE * information[i][i],
  );
  if (factor && isRegular) {
    return { change: solveCholesky(factor, reversed), flat: [] };
  }
  const { covariance, flat } = invertInformation(remaining);
  return { change: apply(covariance, reversed), flat };
}
