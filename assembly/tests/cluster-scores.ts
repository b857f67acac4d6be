// Sums over the clusters' scores. Identical clusters share a unit, and scores
// have a row for each unit.
import { Indices, Vector } from "../math/vector";

/** Adds `map` × its score to each cluster's row of `influences`. */
export function addInfluences(
  clusters: i32,
  unitOf: Indices,
  scores: Vector,
  width: i32,
  map: Vector,
  size: i32,
  influences: Vector,
): void {
  for (let cluster = 0; cluster < clusters; cluster++) {
    const score = scores.from(unitOf[cluster] * width);
    for (let i = 0; i < size; i++) {
      influences[cluster * size + i] += map.from(i * width).dot(score, width);
    }
  }
}

/** Writes Σ (x - x̄)(x - x̄)' over the rows of x, which it centres. */
export function centredProducts(
  x: Vector,
  rows: i32,
  size: i32,
  out: Vector,
): void {
  const mean = Vector.zeros(size);
  for (let row = 0; row < rows; row++) {
    mean.addScaled(1.0 / rows, x.from(row * size), size);
  }
  for (let row = 0; row < rows; row++) {
    const own = x.from(row * size);
    own.addScaled(-1, mean, size);
    for (let i = 0; i < size; i++) {
      out.from(i * size).addScaled(own[i], own, size);
    }
  }
}

/**
 * Writes the columns of White's test that belong to parameter i: its score, and
 * sᵢsⱼ + ∂sⱼ/∂θᵢ for j ≤ i, each times the root of the unit's weight. `moved`
 * holds the scores after a step in θᵢ.
 */
export function setInformationColumns(
  units: i32,
  weights: Vector,
  size: i32,
  scores: Vector,
  i: i32,
  moved: Vector,
  step: f64,
  columns: Vector,
): void {
  const entries = columns.from((size + (i * (i + 1)) / 2) * units);
  for (let unit = 0, at = 0; unit < units; unit++, at += size) {
    const root = Math.sqrt(weights[unit]);
    columns[i * units + unit] = root * scores[at + i];
    for (let j = 0; j <= i; j++) {
      const slope = (moved[at + j] - scores[at + j]) / step;
      entries[j * units + unit] =
        root * (scores[at + i] * scores[at + j] + slope);
    }
  }
}
