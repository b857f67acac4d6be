import { Design } from "../densities/design";
import { columnDot, projectOut } from "../math/gram-schmidt";
import { ABSENT, Indices, Vector } from "../math/vector";
import { Rows } from "./rows";
import { Transform } from "./transform";
import { getRootPrecisions } from "./whitening";

/** What is left of a column is rounding error if it is below this fraction of its norm. */
const NEGLIGIBLE: f64 = 1e-13;

/**
 * Independent errors of known relative variance enter the likelihood only through
 * the cross-products of [Z X y]. This replaces the weighted rows by the few rows
 * of R in [Z X y] = Q R, which have the same cross-products. Unlike those, R
 * keeps the digits of residuals that are tiny beside the response.
 *
 * Q has as many columns within each cell as Z has rank there, and then one over
 * all rows for each column of X. It is found once, by modified Gram-Schmidt, and
 * overwrites the design's Z and X. A new response is only projected on it.
 */
@final
export class Compression extends Transform {
  private readonly rootPrecisions: Vector;
  /** For each column of Q within a cell, the column of Z that it overwrote. */
  private readonly places: Indices;
  /** The number of those columns, and so of the rows of R that belong to a cell. */
  cellRows: i32 = 0;
  /** One column of R. */
  private readonly coordinates: Vector;
  /** The part of the response that is orthogonal to Q. */
  readonly unexplained: Vector;

  constructor(
    private readonly design: Design,
    public readonly cellCount: i32,
  ) {
    super();
    const rows = design.rows;
    const most = min(cellCount * design.effectCount, rows);
    const height = most + design.fixedCount + 1;
    this.rootPrecisions = Vector.zeros(rows);
    this.places = Indices.zeros(most);
    this.coordinates = Vector.zeros(height);
    this.unexplained = Vector.zeros(rows);
    this.cells = Indices.zeros(height);

    design.auxiliary.setParameters(ABSENT);
    this.logDeterminant = getRootPrecisions(design, this.rootPrecisions);
    this.compressEffects(most);
    for (let j = 0; j < design.fixedCount; j++) {
      const x = design.x(j);
      const norm = this.compress(x, j);
      x.setScaled(norm > 0 ? 1 / norm : 0, x, rows);
    }
  }

  setResponses(responses: Vector): void {
    const design = this.design;
    this.unexplained.setSum(responses, -1, design.offsets, design.rows);
    this.compress(this.unexplained, design.fixedCount);
  }

  private compressEffects(most: i32): void {
    const design = this.design;
    const effectCount = design.effectCount;
    // The number of rows of R is not yet known, so it is first stored by rows.
    const byRow = Vector.zeros(most * effectCount);
    for (let cell = 0; cell < this.cellCount; cell++) {
      const start = design.starts[cell];
      const length = design.starts[cell + 1] - start;
      const first = this.cellRows;
      for (let place = 0; place < effectCount; place++) {
        const z = design.z(place).from(start);
        z.setProduct(z, this.rootPrecisions.from(start), length);
        const before = z.dot(z, length);
        for (let k = first; k < this.cellRows; k++) {
          const q = design.z(this.places[k]).from(start);
          byRow[k * effectCount + place] = projectOut(q, 1, z, length);
        }
        if (this.cellRows - first === length) continue;
        const norm = Math.sqrt(z.dot(z, length));
        if (norm * norm <= NEGLIGIBLE * NEGLIGIBLE * before) continue;
        z.setScaled(1 / norm, z, length);
        byRow[this.cellRows * effectCount + place] = norm;
        this.cells[this.cellRows] = cell;
        this.places[this.cellRows++] = place;
      }
    }
    const height = this.cellRows + design.fixedCount + 1;
    this.rows = new Rows(height, effectCount, design.fixedCount);
    for (let place = 0; place < effectCount; place++) {
      const z = this.rows.z(place);
      for (let k = 0; k < this.cellRows; k++) {
        z[k] = byRow[k * effectCount + place];
      }
    }
  }

  /** Sets R for column `index` of [X y]. It leaves the residual in `column`, and returns its norm. */
  private compress(column: Vector, index: i32): f64 {
    const design = this.design;
    const rows = design.rows;
    const count = this.cellRows;
    const coordinates = this.coordinates;
    column.setProduct(column, this.rootPrecisions, rows);
    for (let k = 0; k < count; k++) {
      const start = design.starts[this.cells[k]];
      const length = design.starts[this.cells[k] + 1] - start;
      const q = design.z(this.places[k]).from(start);
      // Cells are short, so that a call of projectOut would cost more than its work.
      const part = column.from(start);
      const coordinate = part.dot(q, length);
      part.addScaled(-coordinate, q, length);
      coordinates[k] = coordinate;
    }
    for (let j = 0; j < index; j++) {
      coordinates[count + j] = projectOut(design.x(j), 1, column, rows);
    }
    const norm = Math.sqrt(columnDot(column, column, rows));
    coordinates[count + index] = norm;
    this.rows.data.setColumn(index, coordinates);
    return norm;
  }
}
