// Scores for terms that the mean lacks. Without `studentised`, they are not divided
// by their SDs, which would cost a solve each.
import { Vector } from "../math/vector";
import { Posterior } from "./posterior";
import { MEAN } from "./rows";

/** The score c'ℓ' for the coefficient of a column. */
export function coefficientScore(
  posterior: Posterior,
  column: Vector,
  target: i32,
  studentised: bool,
): f64 {
  const rows = posterior.rows;
  const working = rows.workingColumn(column, target);
  const score = working.dot(rows.first, rows.count);
  return studentised
    ? score / Math.sqrt(posterior.scoreVariance(working))
    : score;
}

/**
 * The same for c = η², less its regression on η. Since η is uncertain, the
 * posterior mean of c ℓ' is near c ℓ' - h dc/dη. `out` is work space for the rows.
 */
export function linkScore(
  posterior: Posterior,
  studentised: bool,
  out: Vector,
): f64 {
  const rows = posterior.rows;
  const count = rows.count;
  const eta = rows.fitted;
  const mean = eta.sum(count) / count;
  let squares = 0.0;
  let cubes = 0.0;
  for (let row = 0; row < count; row++) {
    const centred = eta[row] - mean;
    squares += centred * centred;
    cubes += centred * centred * centred;
  }
  const slope = cubes / squares;
  const variance = squares / count;
  let correction = 0.0;
  for (let row = 0; row < count; row++) {
    const centred = eta[row] - mean;
    out[row] = centred * (centred - slope) - variance;
    correction += posterior.leverages[row] * (2 * centred - slope);
  }
  const working = rows.workingColumn(out, MEAN);
  const score = working.dot(rows.first, count) - correction;
  return studentised
    ? score / Math.sqrt(posterior.scoreVariance(working))
    : score / variance;
}
