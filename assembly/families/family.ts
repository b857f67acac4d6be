import { roundUpToPair } from "../math/block";
import { Lanes } from "../math/elementary";
import { add, both } from "../math/lanes";
import { ABSENT, Vector } from "../math/vector";
import { RowParameters } from "../simulation/row";
import { Auxiliary } from "./auxiliary";

/** In `Family.row`: each lane holds a row of its own. */
export const EVERY_ROW: i32 = -1;

/**
 * A response distribution with its link: the log density ℓ of one row, and its
 * derivatives in the linear predictor η and in the auxiliary predictors aᵢ.
 *
 * The lanes hold either one row at many nodes or many rows at one node.
 * Terms that no parameter enters, such as log y!, are left to the caller.
 */
export abstract class Family {
  /** The inputs: η in each lane, and the row that they all hold, or EVERY_ROW. */
  eta: Vector;
  row: i32 = EVERY_ROW;
  /** ℓ, and its first three derivatives in η. */
  readonly value: Vector;
  readonly first: Vector;
  readonly second: Vector;
  readonly third: Vector;
  /** If ℓ is concave in η, the random effects have a single mode. */
  logConcave: bool = true;

  protected responses: Vector = ABSENT;
  protected trialCounts: Vector = ABSENT;
  private readonly stride: i32;
  private readonly auxiliaryOutputs: Vector;

  constructor(
    /** The most lanes, and the most rows. */
    public readonly capacity: i32,
    public readonly auxiliaryCount: i32 = 0,
  ) {
    const stride = roundUpToPair(capacity);
    const pairs = (auxiliaryCount * (auxiliaryCount + 1)) / 2;
    this.stride = stride;
    this.auxiliaryOutputs = Vector.zeros((3 * auxiliaryCount + pairs) * stride);
    this.eta = Vector.zeros(capacity);
    this.value = Vector.zeros(capacity);
    this.first = Vector.zeros(capacity);
    this.second = Vector.zeros(capacity);
    this.third = Vector.zeros(capacity);
  }

  /** Takes the rows that `auxiliary` has selected, and computes what η does not enter. */
  setRows(
    responses: Vector,
    trials: Vector,
    _auxiliary: Auxiliary,
    _rows: i32,
  ): void {
    this.responses = responses;
    this.trialCounts = trials;
  }

  /** Sets `value` in `count` lanes. */
  abstract values(count: i32): void;
  /** Sets `first`, `second` and `third`. */
  abstract slopes(count: i32): void;
  /** Sets the four outputs below, unless `slopes`, which must come first, has done so. */
  auxiliarySlopes(_count: i32): void {}

  /** A random response, or NaN if the parameters are impossible. */
  abstract draw(row: RowParameters): f64;
  /** The same, given that it is not 0. A family that can give 0 must override it. */
  drawPositive(row: RowParameters): f64 {
    return this.draw(row);
  }

  /** ∂ℓ/∂aᵢ */
  @inline score(i: i32): Vector {
    return this.auxiliaryOutputs.from(3 * i * this.stride);
  }

  /** ∂²ℓ/∂aᵢ∂η */
  @inline scoreFirst(i: i32): Vector {
    return this.score(i).from(this.stride);
  }

  /** ∂³ℓ/∂aᵢ∂η² */
  @inline scoreSecond(i: i32): Vector {
    return this.score(i).from(2 * this.stride);
  }

  /** ∂²ℓ/∂aᵢ∂aⱼ for i ≥ j. Only Louis's formula needs it, and thresholds have none. */
  @inline curvature(i: i32, j: i32): Vector {
    const pair = (i * (i + 1)) / 2 + j;
    return this.score(this.auxiliaryCount).from(pair * this.stride);
  }

  /** The values that a quantity of the rows has in a pair of lanes. */
  @inline protected read(byRow: Vector, lane: i32): v128 {
    return this.row === EVERY_ROW ? byRow.pair(lane) : both(byRow[this.row]);
  }

  @inline protected response(lane: i32): v128 {
    return this.read(this.responses, lane);
  }

  @inline protected trials(lane: i32): v128 {
    return this.read(this.trialCounts, lane);
  }

  @inline protected setSlopes(
    lane: i32,
    first: v128,
    second: v128,
    third: v128,
  ): void {
    this.first.setPair(lane, first);
    this.second.setPair(lane, second);
    this.third.setPair(lane, third);
  }

  @inline protected setScore(
    i: i32,
    lane: i32,
    score: v128,
    first: v128,
    second: v128,
  ): void {
    this.score(i).setPair(lane, score);
    this.scoreFirst(i).setPair(lane, first);
    this.scoreSecond(i).setPair(lane, second);
  }
}

/** The place of the log precision ω among the auxiliary predictors. */
export const OMEGA: i32 = 0;

/** A family with a dispersion parameter, written as a precision exp ω. */
export abstract class DispersedFamily extends Family {
  protected readonly precisions: Vector;
  /** For each row, the part of ℓ that η does not enter, and two derivatives in ω. */
  protected readonly normalisers: Vector;
  protected readonly normaliserScores: Vector;
  protected readonly normaliserCurvatures: Vector;

  constructor(capacity: i32, auxiliaryCount: i32 = 1) {
    super(capacity, auxiliaryCount);
    this.precisions = Vector.zeros(capacity);
    this.normalisers = Vector.zeros(capacity);
    this.normaliserScores = Vector.zeros(capacity);
    this.normaliserCurvatures = Vector.zeros(capacity);
  }

  setRows(
    responses: Vector,
    trials: Vector,
    auxiliary: Auxiliary,
    rows: i32,
  ): void {
    super.setRows(responses, trials, auxiliary, rows);
    for (let row = 0; row < rows; row += 2) {
      const omega = auxiliary.predictor(OMEGA).pair(row);
      this.precisions.setPair(row, Lanes.exp(omega));
      this.normalise(row, omega);
    }
  }

  /** Calls `setNormaliser` for a pair of rows, whose precisions are in place. */
  protected abstract normalise(row: i32, omega: v128): void;

  @inline protected setNormaliser(
    row: i32,
    value: v128,
    score: v128,
    curvature: v128,
  ): void {
    this.normalisers.setPair(row, value);
    this.normaliserScores.setPair(row, score);
    this.normaliserCurvatures.setPair(row, curvature);
  }

  @inline protected precision(lane: i32): v128 {
    return this.read(this.precisions, lane);
  }

  /** Sets ℓ from the part of it that η enters. */
  @inline protected setValue(lane: i32, value: v128): void {
    this.value.setPair(lane, add(value, this.read(this.normalisers, lane)));
  }

  /** Sets the derivatives in ω from those of the part of ℓ that η enters. */
  @inline protected setOmegaSlopes(
    lane: i32,
    score: v128,
    first: v128,
    second: v128,
    curvature: v128,
  ): void {
    const total = add(score, this.read(this.normaliserScores, lane));
    this.setScore(OMEGA, lane, total, first, second);
    this.curvature(OMEGA, OMEGA).setPair(
      lane,
      add(curvature, this.read(this.normaliserCurvatures, lane)),
    );
  }
}
