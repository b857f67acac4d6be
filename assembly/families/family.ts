import { both } from "../math/lanes";
import { ABSENT, Vector } from "../math/vector";

/**
 * A response distribution with its link: the log density ℓ of one observation
 * and its derivatives in the linear predictor η and the log dispersion ω.
 *
 * The lanes hold either one row at many nodes or many rows at one node.
 * Terms free of every parameter, such as log y!, are left to the caller.
 */
export abstract class Family {
  /** The input. */
  eta: Vector;
  /** ℓ, and its first three derivatives in η. */
  value: Vector;
  first: Vector;
  second: Vector;
  third: Vector;
  /** ∂ℓ/∂ω, its first two derivatives in η, and ∂²ℓ/∂ω². */
  dispersionScore: Vector = ABSENT;
  dispersionFirst: Vector = ABSENT;
  dispersionSecond: Vector = ABSENT;
  dispersionCurvature: Vector = ABSENT;
  /** The part of ℓ that depends on ω but not on η, and its derivatives. */
  normaliser: f64 = 0;
  normaliserScore: f64 = 0;
  normaliserCurvature: f64 = 0;

  /** exp ω */
  protected precision: f64 = 1;
  private responses: Vector = ABSENT;
  private trialCounts: Vector = ABSENT;
  private step: i32 = 0;
  private repeated: Vector = Vector.zeros(4);

  constructor(
    capacity: i32,
    public readonly dispersed: bool,
  ) {
    this.eta = Vector.zeros(capacity);
    this.value = Vector.zeros(capacity);
    this.first = Vector.zeros(capacity);
    this.second = Vector.zeros(capacity);
    this.third = Vector.zeros(capacity);
    // Where ℓ is proportional to exp ω, a derivative in ω changes nothing.
    this.dispersionScore = this.value;
    this.dispersionFirst = this.first;
    this.dispersionSecond = this.second;
    this.dispersionCurvature = this.value;
  }

  abstract values(count: i32): void;
  abstract slopes(count: i32): void;

  /** Call after `slopes`. */
  dispersionSlopes(count: i32): void {
    this.values(count);
  }

  /** Sets the three normaliser fields to their sums over some rows. */
  normalise(_responses: Vector, _rows: i32): void {}

  setDispersion(omega: f64): void {
    this.precision = Math.exp(omega);
  }

  /** Every lane holds the same row. */
  @inline useRow(response: f64, trials: f64): void {
    this.repeated.setPair(0, both(response));
    this.repeated.setPair(2, both(trials));
    this.responses = this.repeated;
    this.trialCounts = this.repeated.from(2);
    this.step = 0;
  }

  /** Each lane holds its own row. */
  @inline useRows(responses: Vector, trials: Vector): void {
    this.responses = responses;
    this.trialCounts = trials;
    this.step = 1;
  }

  @inline protected response(lane: i32): v128 {
    return this.responses.pair(lane * this.step);
  }

  @inline protected trials(lane: i32): v128 {
    return this.trialCounts.pair(lane * this.step);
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
}
