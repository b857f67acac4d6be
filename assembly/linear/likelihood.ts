import { Design } from "../densities/design";
import { HALF_LOG_TWO_PI } from "../math/stirling";
import { Vector } from "../math/vector";
import { SparseFactor } from "../sparse/factor";
import { Loadings } from "../sparse/loadings";
import { Projection } from "../sparse/projection";
import { Restriction } from "../sparse/restriction";
import { Rows } from "./rows";
import { Transform } from "./transform";

/** The residuals are refined if the squared relative error in Λ'Z'e = u is above this. */
const INACCURATE: f64 = 1e-24;

/**
 * The likelihood of a linear mixed model, maximised over β. After the transform T,
 *
 *   y = X β + Z Λ u + e,  with u and e independent N(0, σ² I),
 *
 * and with A = I + Λ'Z'Z Λ, C = X'V⁻¹X and r² = min |e|² + |u|² over β and u,
 *
 *   ℓ = log det T - ½ (log det A + ν log 2πσ² + r²/σ²).
 *
 * ν is the number of rows. The `restricted` likelihood has p fewer, and subtracts
 * ½ log det C as well. ℓ is greatest at σ² = r²/ν.
 *
 * The parameters are the design's φ, and then the listed entries of Λ.
 */
@final
export class LinearLikelihood {
  readonly loadings: Loadings;
  readonly restriction: Restriction;
  /** β, followed by -1. So the data times it are X β - y. */
  readonly coefficients: Vector;
  /** u and e at the minimum. */
  readonly modes: Vector;
  readonly residuals: Vector;
  /** σ² and r² */
  variance: f64 = 1;
  squares: f64 = 0;
  private restricted: bool = false;
  readonly projection: Projection;
  /** ℓ'' of every row, which is -1. */
  readonly second: Vector;
  private readonly step: Vector;
  /** The derivatives of ℓ in the entries of Z Λ, and in those of [Z X y] if T has parameters. */
  private readonly byLoading: Vector;
  private byEntry: Rows | null = null;

  constructor(
    public readonly design: Design,
    public readonly transform: Transform,
    /** The pattern of Z, with one row for each cell. */
    cells: Loadings,
    public readonly factor: SparseFactor,
  ) {
    const rows = transform.rows;
    const loadings = cells.select(transform.cells, rows.count);
    const projection = new Projection(loadings, factor, rows.data);
    const auxiliaryCount = design.auxiliary.parameterCount;
    this.loadings = loadings;
    this.projection = projection;
    this.restriction = new Restriction(projection, design.fixedCount);
    this.coefficients = Vector.zeros(rows.data.width);
    this.modes = Vector.zeros(factor.size);
    this.residuals = Vector.zeros(rows.count);
    this.second = Vector.zeros(rows.count);
    this.step = Vector.zeros(factor.size);
    this.byLoading = Vector.zeros(rows.effectCount * rows.count);
    if (auxiliaryCount > 0) {
      this.byEntry = new Rows(rows.count, rows.effectCount, design.fixedCount);
    }
    this.second.fill(-1, rows.count);
    this.coefficients[design.fixedCount] = -1;
  }

  /**
   * Returns ℓ, or NaN. If `variance` is 0, ℓ is maximised over σ² too. The other
   * methods describe this point.
   */
  evaluate(parameters: Vector, variance: f64, restricted: bool): f64 {
    const transform = this.transform;
    const loadings = this.loadings;
    const fixedCount = this.design.fixedCount;
    this.restricted = restricted;
    transform.setParameters(parameters);
    loadings.setValues(transform.rows.effects, this.entriesIn(parameters));
    loadings.assemble(this.second, this.factor);
    const logDeterminant = this.factor.factorise();
    this.projection.update(this.second);
    const penalty = this.restriction.factorise();
    if (!isFinite(logDeterminant + penalty)) return NaN;

    this.coefficients.copy(
      this.projection.products.row(fixedCount),
      fixedCount,
    );
    this.restriction.solve(this.coefficients);
    const squares = (this.squares = this.setModes());
    const degrees = this.degrees;
    this.variance = variance === 0 ? squares / degrees : variance;
    return (
      transform.logDeterminant -
      (logDeterminant +
        degrees * Math.log(this.variance) +
        squares / this.variance) /
        2 -
      degrees * HALF_LOG_TWO_PI -
      (restricted ? penalty : 0)
    );
  }

  /** Sets u and e for the β in `coefficients`, and returns r². */
  setModes(): f64 {
    const projection = this.projection;
    const u = this.modes;
    const e = this.residuals;
    const size = this.factor.size;
    const rows = this.loadings.rows;
    projection.coefficients.multiply(-1, this.coefficients, u);
    projection.residuals.multiply(-1, this.coefficients, e);

    // The gradient rests on Λ'Z'e = u, which rounding upsets if e is tiny beside y.
    this.step.setScaled(-1, u, size);
    this.loadings.addTransposedProduct(e, this.step);
    if (this.step.dot(this.step, size) > INACCURATE * u.dot(u, size)) {
      this.factor.solve(this.step);
      u.addScaled(1, this.step, size);
      this.loadings.addProduct(-1, this.step, e);
    }
    return e.dot(e, rows) + u.dot(u, size);
  }

  /**
   * Sets the gradient in log σ² and then in the parameters. β and u are at their
   * optima, so that their own changes add nothing.
   */
  differentiate(parameters: Vector, gradient: Vector): void {
    gradient[0] = (this.squares / this.variance - this.degrees) / 2;
    gradient = gradient.from(1);
    this.loadings.getEntryGradient(
      this.transform.rows.effects,
      this.differentiateLoadings(this.restricted),
      this.entriesIn(gradient),
    );

    const byEntry = this.byEntry;
    if (!byEntry) return;
    this.differentiateRows(this.entriesIn(parameters), byEntry);
    this.transform.differentiate(byEntry, gradient);
  }

  /** Returns the derivatives in the entries of Z Λ. */
  differentiateLoadings(restricted: bool): Vector {
    const loadings = this.loadings;
    const rows = loadings.rows;
    const columns = loadings.columns;
    const modes = this.modes;
    const residuals = this.residuals;
    const precision = 1 / this.variance;
    const out = this.byLoading;
    this.factor.invert();
    loadings.multiplyInverse(this.factor, out);
    if (restricted) this.restriction.adjustLoadings(out);
    for (let place = 0, at = 0; place < loadings.width; place++) {
      for (let row = 0; row < rows; row++, at++) {
        out[at] = precision * residuals[row] * modes[columns[at]] - out[at];
      }
    }
    return out;
  }

  private differentiateRows(entries: Vector, out: Rows): void {
    const effects = this.loadings.effects;
    const count = out.count;
    out.effects.fill(0, out.effectCount * count);
    for (let entry = 0; entry < effects.entryCount; entry++) {
      const byLoading = this.byLoading.from(
        effects.entryColumns[entry] * count,
      );
      out
        .z(effects.entryRows[entry])
        .addScaled(entries[entry], byLoading, count);
    }
    for (let row = 0; row < count; row++) {
      const byData = out.data.row(row);
      byData.setScaled(
        this.residuals[row] / this.variance,
        this.coefficients,
        out.data.width,
      );
      if (!this.restricted) continue;
      this.restriction.addSolution(
        -1,
        this.projection.residuals.row(row),
        byData,
      );
    }
  }

  /** ν */
  @inline private get degrees(): f64 {
    return this.design.rows - (this.restricted ? this.design.fixedCount : 0);
  }

  @inline private entriesIn(parameters: Vector): Vector {
    return parameters.from(this.design.auxiliary.parameterCount);
  }
}
