import { Design } from "../densities/design";
import { ABSENT, Vector } from "../math/vector";
import { Loadings } from "../sparse/loadings";
import { Residuals } from "./residuals";

/** In place of a predictor's index: a nonlinear mean itself. */
export const MEAN: i32 = -1;

/**
 * The rows of a model, given its standardised random effects u. Near any u they
 * behave as independent rows with one linear predictor, in which the log density
 * has the slope ℓ' and the curvature -w, and whose derivative in u is `loadings`.
 */
export abstract class Rows {
  readonly count: i32;
  /** The log density at the last u. */
  value: f64 = 0;
  /** After `linearise`: ℓ' and -w, which is never above 0. */
  first: Vector = ABSENT;
  readonly second: Vector;
  /** The linear predictor or the nonlinear mean, at the last u. */
  fitted: Vector = ABSENT;
  /** Whether w and the loadings depend on the parameters alone. */
  quadratic: bool = false;

  /** The fixed part of each predictor. */
  protected readonly fixed: Vector;
  /** Λ by rows, and Z with each row's effects scaled. */
  protected lambda: Vector = ABSENT;
  protected effects: Vector;

  constructor(
    public readonly design: Design,
    public readonly loadings: Loadings,
    public readonly responses: Vector,
  ) {
    this.count = design.rows;
    this.second = Vector.zeros(design.rows);
    this.fixed = Vector.zeros(design.predictors * design.rows);
    this.effects = design.effects;
  }

  /** The optional `scales` multiply each row's random effects. */
  setCovariance(lambda: Vector, scales: Vector): void {
    const design = this.design;
    const count = this.count;
    this.lambda = lambda;
    if (!scales.given) return;
    if (this.effects === design.effects) {
      this.effects = Vector.zeros(design.effectCount * count);
    }
    for (let i = 0; i < design.effectCount; i++) {
      this.effects.from(i * count).setProduct(design.z(i), scales, count);
    }
  }

  /** Takes β and φ. */
  setCoefficients(theta: Vector): void {
    this.design.setParameters(theta, this.fixed);
  }

  /** Call it after the responses or φ have changed. */
  readResponses(): void {
    this.design.auxiliary.select(0, this.count, this.responses);
  }

  /** Sets `value` and `fitted`. */
  abstract moveTo(u: Vector): void;
  abstract linearise(): void;

  /** The derivative of the working predictor in the coefficient of a column of `target`. */
  workingColumn(column: Vector, _target: i32): Vector {
    return column;
  }

  /** Sets the standardised residuals, given each row's leverage h. */
  abstract getResiduals(leverages: Vector, out: Residuals): void;

  /**
   * Sets each row's score for a larger dispersion, and adds the scores for φ to
   * `gradient`, up to their scales. `variances` are the posterior's, of the predictor.
   */
  abstract getDispersionScores(
    variances: Vector,
    leverages: Vector,
    out: Vector,
    gradient: Vector,
  ): void;

  protected setLoadings(): void {
    const count = this.count;
    const width = this.design.effectCount;
    const values = this.loadings.values;
    values.fill(0, width * count);
    for (let i = 0; i < width; i++) {
      const z = this.workingColumn(
        this.effects.from(i * count),
        this.design.effectPredictors[i],
      );
      for (let k = 0; k <= i; k++) {
        const entry = this.lambda[i * width + k];
        if (entry !== 0) values.from(k * count).addScaled(entry, z, count);
      }
    }
  }
}
