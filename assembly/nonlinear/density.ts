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
    const last = this.design.auxiliary.predictorCount - 1;
    for (let i = this.design.fixedCount; i < this.parameterCount; i++) {
      this.scores[i].fill(0, count);
    }
    for (let row = 0, at = 0; row < this.rows; row++, at += count) {
      const byLogSd = errors.byLogSd.from(at);
      this.addAuxiliaryScores(OMEGA, row, -0.5, byLogSd, count);
      if (this.powered) {
        byLogSd.setProduct(byLogSd, this.logMean.from(at), count);
        this.addAuxiliaryScores(POWER, row, 1, byLogSd, count);
      }
      if (this.correlation === Correlation.Independent) continue;
      const slope = this.correlationSlopes[row];
      this.addAuxiliaryScores(
        last,
        row,
        slope,
        errors.byCorrelation.from(at),
        count,
      );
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
    for (let row = 0, at = 0; row < this.rows; row++, at += count) {
      errors.logSd.from(at).fill(-omega[row] / 2, count);
      errors.sd.from(at).fill(this.sds[row], count);
    }
    for (let at = 0; this.powered && at < this.rows * count; at += 2) {
      const size = f64x2.abs(errors.mean.pair(at));
      const logMean = this.approximating
        ? both(this.logResponse(at / count))
        : sub(Lanes.log(size), both(this.centre));
      const logSd = mulAdd(both(this.power), logMean, errors.logSd.pair(at));
      this.logMean.setPair(at, logMean);
      errors.logSd.setPair(at, logSd);
      errors.sd.setPair(at, Lanes.exp(logSd));
    }
  }
}
