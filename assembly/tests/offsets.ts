// The score and the information in the rows' offsets, from posterior moments.
// Matrices are stored by columns.
import { Indices, Vector } from "../math/vector";
import { sumByGroup } from "./row-sums";

/** A posterior variance below this share of the curvature is rounding error. */
const NO_VARIANCE: f64 = 1e-10;

/** Where each row of a model lies in a sample, in which identical clusters are one unit. */
@final
export class SampleRows {
  constructor(
    private readonly clusters: i32,
    /** The model's rows, cluster by cluster, and where each cluster starts. */
    private readonly order: Indices,
    private readonly starts: Indices,
    private readonly unitOf: Indices,
    private readonly unitStarts: Indices,
  ) {}

  /**
   * Moves `count` columns towards the first of the `width` moments that a pass
   * gave for each row, by each unit's share. Without shares they are replaced.
   */
  mix(
    moments: Vector,
    width: i32,
    shares: Vector,
    count: i32,
    columns: Vector,
  ): void {
    const rows = this.starts[this.clusters];
    for (let cluster = 0; cluster < this.clusters; cluster++) {
      const unit = this.unitOf[cluster];
      const share = shares.given ? shares[unit] : 1;
      if (!(share > 0)) continue;
      let own = moments.from(this.unitStarts[unit] * width);
      for (let at = this.starts[cluster]; at < this.starts[cluster + 1]; at++) {
        const out = columns.from(this.order[at]);
        for (let k = 0; k < count; k++) {
          out[k * rows] = (1 - share) * out[k * rows] + share * own[k];
        }
        own = own.from(width);
      }
    }
  }
}

/**
 * Var[ℓ' | y] is approximated by F F', the part of it that t = Z'ℓ' explains.
 * This is exact in the directions of Z, where accuracy matters because it
 * nearly cancels the weights.
 *
 * `moments` holds E[ℓ' | y], E[ℓ'' | y] and then E[ℓ' t | y], which a Cholesky
 * factorisation within each cluster turns into F. `columns` receives the column
 * of F in which each entry lies.
 */
export function factorPosteriorVariance(
  rows: i32,
  clusters: Indices,
  clusterCount: i32,
  effects: Vector,
  dimension: i32,
  moments: Vector,
  columns: Indices,
): void {
  const totals = Vector.zeros(clusterCount);
  const curvatures = Vector.zeros(clusterCount);
  const squares = Vector.zeros(rows);
  for (let effect = 0; effect < dimension; effect++) {
    const z = effects.from(effect * rows);
    const loading = moments.from((2 + effect) * rows);
    for (let k = -1; k < effect; k++) {
      const known = k < 0 ? moments : moments.from((2 + k) * rows);
      sumByGroup(rows, clusters, clusterCount, z, known, totals);
      for (let row = 0; row < rows; row++) {
        loading[row] -= known[row] * totals[clusters[row]];
      }
    }
    squares.setProduct(z, z, rows);
    sumByGroup(
      rows,
      clusters,
      clusterCount,
      squares,
      moments.from(rows),
      curvatures,
    );
    sumByGroup(rows, clusters, clusterCount, z, loading, totals);
    for (let i = 0; i < clusterCount; i++) {
      const varies = totals[i] > NO_VARIANCE * abs(curvatures[i]);
      totals[i] = varies ? 1 / Math.sqrt(totals[i]) : 0;
    }
    for (let row = 0; row < rows; row++) {
      loading[row] *= totals[clusters[row]];
      columns[effect * rows + row] = clusters[row] * dimension + effect;
    }
  }
}

/**
 * The information Ω = W - F A⁻¹ F' on the offsets, which is never formed. W is
 * minus the curvatures, and F has `width` entries in each row.
 *
 * A product with Ω takes two steps: a projection F'K, by rows, and then the
 * rest. In between, the caller solves with A, unless that is the identity.
 */
@final
export class OffsetInformation {
  constructor(
    public readonly rows: i32,
    private readonly curvatures: Vector,
    /** The number of columns of F. */
    private readonly size: i32,
    private readonly width: i32,
    private readonly loadings: Vector,
    private readonly columns: Indices,
  ) {}

  /** F'K, where column g of K is x in the rows of group g and 0 elsewhere. */
  project(x: Vector, codes: Indices, count: i32, projected: Vector): void {
    const rows = this.rows;
    projected.fill(0, this.size * count);
    for (let first = 0; first < this.width * rows; first += rows) {
      for (let row = 0; row < rows; row++) {
        const at =
          this.columns[first + row] * count + (count > 1 ? codes[row] : 0);
        projected[at] += this.loadings[first + row] * x[row];
      }
    }
  }

  /** Ω x, given A⁻¹F'x. */
  multiply(x: Vector, solved: Vector, product: Vector): void {
    const rows = this.rows;
    product.setProduct(this.curvatures, x, rows);
    for (let first = 0; first < this.width * rows; first += rows) {
      for (let row = 0; row < rows; row++) {
        product[row] +=
          this.loadings[first + row] * solved[this.columns[first + row]];
      }
    }
    product.setScaled(-1, product, rows);
  }

  /** Subtracts the term of K'ΩK that F gives from a lower triangle with rows of `stride`. */
  subtractProjected(
    projected: Vector,
    solved: Vector,
    count: i32,
    out: Vector,
    stride: i32,
  ): void {
    for (let at = 0; at < this.size * count; at += count) {
      for (let i = 0; i < count; i++) {
        const value = projected[at + i];
        if (value !== 0) {
          out.from(i * stride).addScaled(-value, solved.from(at), i + 1);
        }
      }
    }
  }

  /** Writes -W x. */
  weigh(x: Vector, product: Vector): void {
    product.setProduct(this.curvatures, x, this.rows);
  }
}
