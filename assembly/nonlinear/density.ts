import { Design, Sample } from "../densities/design";
import { StencilDensity } from "../densities/stencil";
import { BLOCK } from "../math/block";
import { Lanes } from "../math/elementary";
import { add, both, div, mul, mulAdd, sub } from "../math/lanes";
import { Vector } from "../math/vector";
import { Errors } from "./errors";
import { runRows } from "./means";
import { Program, PROGRAM_LANES } from "./program";

/** The predictors in which the mean is differentiated. */
enum Slopes {
  None,
  Moving,
  All,
}

/**
 * Normal errors around the mean f that a program computes.
 *
 * Its own parameters are the log precision ω; with power variance, the θ of
 * log SD = -ω/2 + θ (log |f| - centre); and with AR(1) errors, artanh ρ.
 */
@final
export class NonlinearDensity extends StencilDensity {
  /** ∂f/∂predictor: a tile for each predictor. */
  private readonly jacobian: Vector;
  /** log |f| - centre */
  private readonly logMean: Vector;
  private logSd: f64 = 0;
  private power: f64 = 0;
  /** How much of a tile holds the constant SD of this pass. */
  private filled: i32 = 0;
  /** The number of nodes at which the program holds the whole cluster, or 0. */
  private loaded: i32 = 0;

  constructor(
    design: Design,
    private readonly program: Program,
    private readonly errors: Errors,
    private readonly powered: bool,
    private readonly centre: f64,
    private readonly correlated: bool,
  ) {
    super(design, 1 + (powered ? 1 : 0) + (correlated ? 1 : 0));
    const tile = design.largestCluster * BLOCK;
    this.multimodal = true;
    this.jacobian = Vector.zeros(design.predictors * tile);
    this.logMean = Vector.zeros(powered ? tile : 0);
    for (let i = 0; i < design.effectCount; i++) {
      program.markMoving(design.effectPredictors[i]);
    }
  }

  setParameters(theta: Vector): void {
    super.setParameters(theta);
    const own = theta.from(this.design.fixedCount);
    this.logSd = -own[0] / 2;
    this.filled = 0;
    if (this.powered) this.power = own[1];
    if (this.correlated) {
      this.errors.correlation = Math.tanh(theta[this.parameterCount - 1]);
    }
  }

  select(sample: Sample, unit: i32): void {
    super.select(sample, unit);
    this.errors.responses = this.responses;
    this.errors.subgroups = this.design.subgroups.from(this.firstRow);
    this.errors.rows = this.rows;
    this.loaded = 0;
  }

  evaluate(count: i32, logs: Vector): void {
    this.computeMeans(count, Slopes.None);
    this.computeSds(this.rows * count);
    this.errors.evaluate(count, logs);
  }

  differentiate(count: i32): void {
    const design = this.design;
    this.setEffectScores(count, Slopes.All);
    for (let column = 0; column < design.fixedCount; column++) {
      this.setScore(
        column,
        design.x(column),
        design.fixedPredictors[column],
        count,
      );
    }
    this.setOwnScores(count);
  }

  protected differentiateEffects(count: i32): void {
    this.setEffectScores(count, Slopes.Moving);
  }

  private setEffectScores(count: i32, wanted: Slopes): void {
    const design = this.design;
    const errors = this.errors;
    const tile = this.rows * count;
    this.computeMeans(count, wanted);
    this.computeSds(tile);
    errors.evaluate(count, this.logs);
    errors.differentiate(count);
    // With power variance, the mean also acts through the SD.
    for (let at = 0; this.powered && at < tile; at += 2) {
      const slope = div(both(this.power), errors.mean.pair(at));
      errors.byMean.addPair(at, mul(slope, errors.byLogSd.pair(at)));
    }
    for (let i = 0; i < this.dimension; i++) {
      const index = this.parameterCount + i;
      this.setScore(index, design.z(i), design.effectPredictors[i], count);
    }
  }

  /** Σⱼ xⱼ ∂fⱼ/∂predictor ∂ℓ/∂fⱼ */
  private setScore(
    index: i32,
    column: Vector,
    predictor: i32,
    count: i32,
  ): void {
    const rows = this.rows;
    const slopes = this.jacobian.from(predictor * rows * count);
    const byMean = this.errors.byMean;
    const x = column.from(this.firstRow);
    for (let k = 0; k < count; k += 2) {
      let sum = both(0);
      for (let row = 0, at = k; row < rows; row++, at += count) {
        sum = mulAdd(both(x[row]), mul(slopes.pair(at), byMean.pair(at)), sum);
      }
      this.scores[index].setPair(k, sum);
    }
  }

  private setOwnScores(count: i32): void {
    const errors = this.errors;
    const own = this.design.fixedCount;
    const tile = this.rows * count;
    for (let k = 0; k < count; k += 2) {
      let byLogSd = both(0);
      let byPower = both(0);
      for (let at = k; at < tile; at += count) {
        const slope = errors.byLogSd.pair(at);
        byLogSd = add(byLogSd, slope);
        if (this.powered) {
          byPower = mulAdd(slope, this.logMean.pair(at), byPower);
        }
      }
      this.scores[own].setPair(k, mul(both(-0.5), byLogSd));
      if (this.powered) this.scores[own + 1].setPair(k, byPower);
    }
    if (!this.correlated) return;
    const slope = 1 - errors.correlation * errors.correlation;
    this.scores[this.parameterCount - 1].setScaled(
      slope,
      errors.byCorrelation,
      count,
    );
  }

  private computeMeans(count: i32, wanted: Slopes): void {
    const program = this.program;
    const batch = PROGRAM_LANES / count;
    for (let first = 0; first < this.rows; first += batch) {
      const rows = min(batch, this.rows - first);
      const means = runRows(
        program,
        this.design,
        this.predictors,
        this.firstRow + first,
        rows,
        this.nodes,
        count,
        this.loaded === count,
      );
      this.loaded = rows === this.rows ? count : 0;
      this.errors.mean.from(first * count).copy(means, rows * count);
      if (wanted === Slopes.None) continue;
      program.reverse(rows * count, wanted === Slopes.Moving);
      for (let i = 0; i < program.parameters; i++) {
        if (wanted === Slopes.Moving && !program.isMoving(i)) continue;
        const slopes = this.jacobian.from((i * this.rows + first) * count);
        slopes.copy(program.adjoint(i), rows * count);
      }
    }
  }

  private computeSds(tile: i32): void {
    const errors = this.errors;
    if (!this.powered) {
      if (tile <= this.filled) return;
      this.filled = tile;
      errors.logSd.fill(this.logSd, tile);
      errors.sd.fill(Math.exp(this.logSd), tile);
      return;
    }
    for (let at = 0; at < tile; at += 2) {
      const size = f64x2.abs(errors.mean.pair(at));
      const logMean = sub(Lanes.log(size), both(this.centre));
      const logSd = mulAdd(both(this.power), logMean, both(this.logSd));
      this.logMean.setPair(at, logMean);
      errors.logSd.setPair(at, logSd);
      errors.sd.setPair(at, Lanes.exp(logSd));
    }
  }
}
