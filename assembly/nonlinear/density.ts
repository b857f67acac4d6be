import { Design, Sample } from "../densities/design";
import { StencilDensity } from "../densities/stencil";
import { BLOCK } from "../math/block";
import { Lanes } from "../math/elementary";
import { both, div, mul, mulAdd, sub } from "../math/lanes";
import { Vector } from "../math/vector";
import { Errors } from "./errors";
import { runRows } from "./means";
import { Program, PROGRAM_LANES } from "./program";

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
  }

  setParameters(theta: Vector): void {
    super.setParameters(theta);
    const own = theta.from(this.design.fixedCount);
    this.logSd = -own[0] / 2;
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
  }

  evaluate(count: i32, logs: Vector): void {
    this.computeMeans(count, false);
    this.computeSds(this.rows * count);
    this.errors.evaluate(count, logs);
  }

  differentiate(count: i32): void {
    const design = this.design;
    const errors = this.errors;
    const tile = this.rows * count;
    this.computeMeans(count, true);
    this.computeSds(tile);
    errors.evaluate(count, this.logs);
    errors.differentiate(count);
    this.scores.clear(this.parameterCount + this.dimension, count);
    this.addOwnScores(count);
    for (let i = 0; i < design.predictors; i++) {
      const slopes = this.jacobian.from(i * tile);
      slopes.setProduct(slopes, errors.byMean, tile);
    }
    for (let column = 0; column < design.fixedCount; column++) {
      this.addScore(column, design.x(column), design.fixedFeeds[column], count);
    }
    for (let i = 0; i < this.dimension; i++) {
      this.addScore(
        this.parameterCount + i,
        design.z(i),
        design.effectFeeds[i],
        count,
      );
    }
  }

  private addScore(
    index: i32,
    column: Vector,
    predictor: i32,
    count: i32,
  ): void {
    const slopes = this.jacobian.from(predictor * this.rows * count);
    const x = column.from(this.firstRow);
    for (let k = 0; k < count; k += 2) {
      let sum = both(0);
      for (let row = 0; row < this.rows; row++) {
        sum = mulAdd(both(x[row]), slopes.pair(row * count + k), sum);
      }
      this.scores[index].setPair(k, sum);
    }
  }

  /** Also passes the SD's dependence on the mean into `byMean`. */
  private addOwnScores(count: i32): void {
    const errors = this.errors;
    const own = this.design.fixedCount;
    for (let at = 0; at < this.rows * count; at += count) {
      const byLogSd = errors.byLogSd.from(at);
      this.scores[own].addScaled(-0.5, byLogSd, count);
      if (!this.powered) continue;
      this.scores[own + 1].addProduct(byLogSd, this.logMean.from(at), count);
      for (let k = 0; k < count; k += 2) {
        const slope = div(both(this.power), errors.mean.pair(at + k));
        errors.byMean.addPair(at + k, mul(slope, byLogSd.pair(k)));
      }
    }
    if (!this.correlated) return;
    const slope = 1 - errors.correlation * errors.correlation;
    this.scores[this.parameterCount - 1].setScaled(
      slope,
      errors.byCorrelation,
      count,
    );
  }

  private computeMeans(count: i32, withJacobian: bool): void {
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
      );
      this.errors.mean.from(first * count).copy(means, rows * count);
      if (!withJacobian) continue;
      program.reverse(rows * count);
      for (let i = 0; i < program.parameters; i++) {
        const slopes = this.jacobian.from((i * this.rows + first) * count);
        slopes.copy(program.adjoint(i), rows * count);
      }
    }
  }

  private computeSds(tile: i32): void {
    const errors = this.errors;
    if (!this.powered) {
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
