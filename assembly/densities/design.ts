import { Indices, Vector } from "../math/vector";

/**
 * The covariates of every distinct cluster. Matrices are stored by columns.
 * A row has one linear predictor in a GLM, and one for each parameter of a
 * nonlinear mean: offset + Σ x β + Σ z b over the columns that feed it.
 */
@final
export class Design {
  constructor(
    public readonly rows: i32,
    public readonly largestCluster: i32,
    /** The first row of each cluster, and then `rows`. */
    public readonly starts: Indices,
    public readonly predictors: i32,
    public readonly offsets: Vector,
    public readonly fixedCount: i32,
    public readonly fixed: Vector,
    public readonly fixedPredictors: Indices,
    public readonly effectCount: i32,
    public readonly effects: Vector,
    public readonly effectPredictors: Indices,
    /** Binomial trials, or the covariates of a nonlinear mean. */
    public readonly extras: Vector,
    /** For coarsened data, each row's subgroup, from 0 within its cluster. */
    public readonly subgroups: Vector,
  ) {}

  @inline x(column: i32): Vector {
    return this.fixed.from(column * this.rows);
  }

  @inline z(effect: i32): Vector {
    return this.effects.from(effect * this.rows);
  }

  /**
   * Adds factor × X'r to `out`, where X is the `rows` rows of the fixed-effects
   * matrix that begin at `firstRow`, and r has a value for each of them.
   */
  @inline addFixedCrossProduct(
    out: Vector,
    factor: f64,
    r: Vector,
    firstRow: i32,
    rows: i32,
  ): void {
    for (let column = 0; column < this.fixedCount; column++) {
      out[column] += factor * this.x(column).from(firstRow).dot(r, rows);
    }
  }
}

/** Response vectors, each on one cluster of a design and with a weight. */
@final
export class Sample {
  constructor(
    public readonly count: i32,
    public readonly clusters: Indices,
    public readonly starts: Indices,
    public readonly responses: Vector,
    public readonly weights: Vector,
  ) {}
}
