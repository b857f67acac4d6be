import { Design, Sample } from "../densities/design";
import { STEP, StencilDensity } from "../densities/stencil";
import { OMEGA } from "../families/family";
import { BLOCK } from "../math/block";
import { Lanes } from "../math/elementary";
import {
  add,
  both,
  div,
  mul,
  mulAdd,
  neg,
  oneMinus,
  square,
  sub,
} from "../math/lanes";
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

/** The positions in CORRELATIONS of bindings/codes.ts. */
export enum Correlation {
  Independent,
  /** An error's correlation with the one before is tanh a. */
  Discrete,
  /** It is exp(-exp(-a)), where a has minus the log of the time between them as an offset. */
  Continuous,
}

/** The place of the power among the auxiliary predictors, if there is one. */
export const POWER: i32 = 1;

/** Below this share of a typical response, the stencil's step shrinks, down to the second share. */
const SMALL_RESPONSE: f64 = 0.5;
const SHORTEST_STEP: f64 = 0.02;
const LOWEST_LOG_RESPONSE: f64 = -7;

/**
 * Normal errors around the mean f that a program computes.
 *
 * The auxiliary predictors are the log precision ω; with power variance, the θ of
 * log SD = -ω/2 + θ (log |f| - centre); and with correlated errors, the a above.
 */
@final
export class NonlinearDensity extends StencilDensity {
  /** ∂f/∂predictor: a tile for each predictor. */
  private readonly jacobian: Vector;
  /** log |f| - centre */
  private readonly logMean: Vector;
  /** For each row of the cluster, exp(-ω/2) and the derivative of its correlation in a. */
  private readonly sds: Vector;
  private readonly correlationSlopes: Vector;
  private power: f64 = 0;
  /** The number of nodes at which the program holds the whole cluster, or 0. */
  private loaded: i32 = 0;

  constructor(
    design: Design,
    private readonly program: Program,
    private readonly errors: Errors,
    private readonly powered: bool,
    private readonly centre: f64,
    private readonly correlation: Correlation,
  ) {
    super(design);
    this.sds = Vector.zeros(design.largestCluster);
    this.correlationSlopes = Vector.zeros(design.largestCluster);
    const tile = design.largestCluster * BLOCK;
    this.multimodal = true;
    // The SD vanishes at a mean of 0, and a search that crosses that point cannot
    // return. So a linear mean is first fitted with the SDs of the responses.
    this.hasApproximation =
      powered && design.predictors === 1 && !design.subgroups.given;
    this.jacobian = Vector.zeros(design.predictors * tile);
    this.logMean = Vector.zeros(powered ? tile : 0);
    for (let i = 0; i < design.effectCount; i++) {
      program.markMoving(design.effectPredictors[i]);
    }
  }

  select(sample: Sample, unit: i32): void {
    super.select(sample, unit);
    this.errors.responses = this.responses;
    this.errors.subgroups = this.design.subgroups.from(this.firstRow);
    this.errors.rows = this.rows;
    this.loaded = 0;
    const auxiliary = this.design.auxiliary;
    for (let row = 0; row < this.rows; row += 2) {
      const omega = auxiliary.predictor(OMEGA).pair(row);
      this.sds.setPair(row, Lanes.exp(mul(both(-0.5), omega)));
    }
    if (this.powered) this.power = auxiliary.predictor(POWER)[0];
    if (this.hasApproximation) this.shortenStep();
    if (this.correlation !== Correlation.Independent) this.setCorrelations();
  }

  /** The curvature changes over the distance of the smallest mean from 0. */
  private shortenStep(): void {
    let smallest = Infinity;
    for (let row = 0; row < this.rows; row++) {
      smallest = min(smallest, this.logResponse(row));
    }
    const ratio = Math.exp(smallest) / SMALL_RESPONSE;
    this.step = STEP * min(max(ratio, SHORTEST_STEP), 1);
  }

  /** log |y| - centre, bounded below. */
  private logResponse(row: i32): f64 {
    const log = Math.log(abs(this.responses[row])) - this.centre;
    return max(log, LOWEST_LOG_RESPONSE);
  }

  private setCorrelations(): void {
    const auxiliary = this.design.auxiliary;
    const predictor = auxiliary.predictor(auxiliary.predictorCount - 1);
    const correlations = this.errors.correlations;
    for (let row = 0; row < this.rows; row += 2) {
      const a = predictor.pair(row);
      if (this.correlation === Correlation.Discrete) {
        const growth = Lanes.expm1(add(a, a));
        const rho = div(growth, add(growth, both(2)));
        correlations.setPair(row, rho);
        this.correlationSlopes.setPair(row, oneMinus(square(rho)));
      } else {
        const decay = Lanes.exp(neg(a));
        const rho = Lanes.exp(neg(decay));
        correlations.setPair(row, rho);
        this.correlationSlopes.setPair(row, mul(rho, decay));
      }
    }
    this.errors.useCorrelations();
  }

  evaluate(count: i32, logs: Vector): void {
    this.computeMeans(count, Slopes.None);
    this.computeSds(count);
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
    this.setAuxiliaryScores(count);
  }

  protected differentiateEffects(count: i32): void {
    this.setEffectScores(count, Slopes.Moving);
  }

  private setEffectScores(count: i32, wanted: Slopes): void {
    const design = this.design;
    const errors = this.errors;
    const tile = this.rows * count;
    this.computeMeans(count, wanted);
    this.computeSds(count);
    errors.evaluate(count, this.logs);
    errors.differentiate(count);
    // With power variance, the mean also acts through the SD.
    const throughSd = this.powered && !this.approximating;
    for (let at = 0; throughSd && at < tile; at += 2) {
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

  private setAuxiliaryScores(count: i32): void {
    const errors = this.errors;
    const auxiliary = this.design.auxiliary;
    const rows = this.rows;
    // These two tiles become the derivatives in the power and in a.
    if (this.powered) {
      this.logMean.setProduct(this.logMean, errors.byLogSd, rows * count);
    }
    const correlated = this.correlation !== Correlation.Independent;
    for (let row = 0; correlated && row < rows; row++) {
      const slopes = errors.byCorrelation.from(row * count);
      slopes.setScaled(this.correlationSlopes[row], slopes, count);
    }
    for (let i = 0; i < auxiliary.parameterCount; i++) {
      const predictor = auxiliary.predictorOf[i];
      let slopes = errors.byCorrelation;
      if (predictor === OMEGA) slopes = errors.byLogSd;
      else if (predictor === POWER && this.powered) slopes = this.logMean;
      const factor = both(predictor === OMEGA ? -0.5 : 1);
      const x = auxiliary.column(i).from(this.firstRow);
      for (let k = 0; k < count; k += 2) {
        let sum = both(0);
        for (let row = 0, at = k; row < rows; row++, at += count) {
          sum = mulAdd(both(x[row]), slopes.pair(at), sum);
        }
        this.scores[this.design.fixedCount + i].setPair(k, mul(factor, sum));
      }
    }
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

  private computeSds(count: i32): void {
    const errors = this.errors;
    const omega = this.design.auxiliary.predictor(OMEGA);
    const rows = this.rows;
    const logSd = errors.logSd;
    const sd = errors.sd;
    const sds = this.sds;
    for (let k = 0; k < count; k += 2) {
      for (let row = 0, at = k; row < rows; row++, at += count) {
        logSd.setPair(at, both(-0.5 * omega[row]));
        sd.setPair(at, both(sds[row]));
      }
    }
    if (!this.powered) return;

    // In separate loops, the processor overlaps more of the long chains of arithmetic.
    const tile = rows * count;
    const mean = errors.mean;
    const logMean = this.logMean;
    const centre = both(this.centre);
    for (let at = 0; at < tile; at += 2) {
      logMean.setPair(
        at,
        this.approximating
          ? both(this.logResponse(at / count))
          : sub(Lanes.log(f64x2.abs(mean.pair(at))), centre),
      );
    }
    logSd.addScaled(this.power, logMean, tile);
    for (let at = 0; at < tile; at += 2) {
      sd.setPair(at, Lanes.exp(logSd.pair(at)));
    }
  }
}
