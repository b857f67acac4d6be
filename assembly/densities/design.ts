import { Auxiliary } from "../families/auxiliary";
import { Indices, Vector } from "../math/vector";

/**
 * The covariates of every distinct cluster. Matrices are stored by columns.
 * A row has one linear predictor in a GLM, and one for each parameter of a
 * nonlinear mean: offset + Σ x β + Σ z b over the columns that belong to it.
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
    public readonly auxiliary: Auxiliary,
  ) {}

  /** The length of θ, which is β followed by the auxiliary coefficients φ. */
  @inline get parameterCount(): i32 {
    return this.fixedCount + this.auxiliary.parameterCount;
  }

  /** Writes offset + X β for each linear predictor to `out`, and sets the auxiliary ones. */
  setParameters(theta: Vector, out: Vector): void {
    const rows = this.rows;
    out.copy(this.offsets, this.predictors * rows);
    for (let column = 0; column < this.fixedCount; column++) {
      const predictor = out.from(this.fixedPredictors[column] * rows);
      predictor.addScaled(theta[column], this.x(column), rows);
    }
    this.auxiliary.setParameters(theta.from(this.fixedCount));
  }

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

/**
 * A sample of units. A unit is a vector of responses on one cluster of a design,
 * with a weight that is usually the number of clusters identical to it.
 */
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
