import { Lanes } from "../math/elementary";
import {
  add,
  both,
  choose,
  mul,
  mulAdd,
  neg,
  onePlus,
  reciprocal,
  square,
  sub,
} from "../math/lanes";
import { ABSENT, Vector } from "../math/vector";
import { RowParameters } from "../simulation/row";
import { drawUniform } from "../simulation/uniform";
import { Auxiliary, LOWER, UPPER } from "./auxiliary";
import { Family } from "./family";
import { Link } from "./links";

/**
 * An ordered category under a cumulative link: ℓ = log P, where P = F(u) - F(l),
 * and l and u are the lower and the upper threshold less η.
 */
abstract class Ordinal extends Family {
  protected lowerThresholds: Vector = ABSENT;
  protected upperThresholds: Vector = ABSENT;

  constructor(capacity: i32) {
    super(capacity, 2);
  }

  setRows(
    _responses: Vector,
    _trials: Vector,
    auxiliary: Auxiliary,
    _rows: i32,
  ): void {
    this.lowerThresholds = auxiliary.predictor(LOWER);
    this.upperThresholds = auxiliary.predictor(UPPER);
  }

  /** The first category whose cumulative chance reaches a uniform draw, by bisection. */
  draw(row: RowParameters): f64 {
    const logShare = Math.log(drawUniform());
    let low = 0;
    for (let high = row.thresholdCount; low < high;) {
      const middle = (low + high) >> 1;
      if (logShare <= this.logCdf(row.thresholds[middle] - row.mu)) {
        high = middle;
      } else low = middle + 1;
    }
    return row.scores[low];
  }

  /** log F(x) */
  protected abstract logCdf(x: f64): f64;

  @inline protected lessEta(thresholds: Vector, lane: i32): v128 {
    return sub(this.read(thresholds, lane), this.eta.pair(lane));
  }
}

/** With the logit link, P = F(u) (1 - F(l)) (1 - exp(l - u)), and η does not enter the last factor. */
@final
export class CumulativeLogit extends Ordinal {
  /** For each row, the log of the last factor and its derivative in u. */
  private readonly gapValues: Vector;
  private readonly gapScores: Vector;

  constructor(capacity: i32) {
    super(capacity);
    this.gapValues = Vector.zeros(capacity);
    this.gapScores = Vector.zeros(capacity);
  }

  setRows(
    responses: Vector,
    trials: Vector,
    auxiliary: Auxiliary,
    rows: i32,
  ): void {
    super.setRows(responses, trials, auxiliary, rows);
    for (let row = 0; row < rows; row += 2) {
      const gap = sub(
        this.upperThresholds.pair(row),
        this.lowerThresholds.pair(row),
      );
      this.gapValues.setPair(row, Lanes.logOneMinusExp(neg(gap)));
      this.gapScores.setPair(row, reciprocal(Lanes.expm1(gap)));
    }
  }

  values(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const l = this.lessEta(this.lowerThresholds, k);
      const u = this.lessEta(this.upperThresholds, k);
      const a = Lanes.exp(neg(f64x2.abs(l)));
      const b = Lanes.exp(neg(f64x2.abs(u)));
      const linear = sub(f64x2.pmin(u, both(0)), f64x2.pmax(l, both(0)));
      const value = sub(linear, Lanes.log1p(mulAdd(a, onePlus(b), b)));
      this.value.setPair(k, add(value, this.read(this.gapValues, k)));
    }
  }

  protected logCdf(x: f64): f64 {
    return -Math.log1p(Math.exp(-x));
  }

  /** ℓ′ is the chance of a lower category, F(l), less that of a higher one, F(-u). */
  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const lowerOdds = Lanes.exp(this.lessEta(this.lowerThresholds, k));
      const higherOdds = Lanes.exp(neg(this.lessEta(this.upperThresholds, k)));
      const notLower = reciprocal(onePlus(lowerOdds));
      const notHigher = reciprocal(onePlus(higherOdds));
      const lower = mul(lowerOdds, notLower);
      const higher = mul(higherOdds, notHigher);
      const lowerFirst = mul(lower, notLower);
      const upperFirst = mul(higher, notHigher);
      const lowerSecond = mul(lowerFirst, sub(lower, notLower));
      const upperSecond = mul(upperFirst, sub(notHigher, higher));
      const gap = this.read(this.gapScores, k);
      this.setScore(LOWER, k, neg(add(lower, gap)), lowerFirst, lowerSecond);
      this.setScore(UPPER, k, add(higher, gap), upperFirst, upperSecond);
      this.setSlopes(
        k,
        sub(lower, higher),
        neg(add(lowerFirst, upperFirst)),
        neg(add(lowerSecond, upperSecond)),
      );
    }
  }
}

/** The same for any link. */
@final
export class CumulativeLink extends Ordinal {
  constructor(
    capacity: i32,
    private readonly lower: Link,
    private readonly upper: Link,
  ) {
    super(capacity);
  }

  values(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      this.value.setPair(k, this.logProbability(k));
    }
  }

  /** With mₙ the nth derivative of P over P, those of ℓ are the cumulants of the mₙ. */
  slopes(count: i32): void {
    const lower = this.lower;
    const upper = this.upper;
    for (let k = 0; k < count; k += 2) {
      const logP = this.logProbability(k);
      const lowerScore = neg(Lanes.exp(sub(lower.logDensity, logP)));
      const upperScore = Lanes.exp(sub(upper.logDensity, logP));
      const m1 = neg(add(lowerScore, upperScore));
      const m2 = mulAdd(lowerScore, lower.slope, mul(upperScore, upper.slope));
      const second = sub(m2, square(m1));
      this.setThresholdScore(LOWER, k, lower, lowerScore, m1, second);
      this.setThresholdScore(UPPER, k, upper, upperScore, m1, second);
      // Raising η is lowering both thresholds.
      const third = add(
        this.scoreSecond(LOWER).pair(k),
        this.scoreSecond(UPPER).pair(k),
      );
      this.setSlopes(k, m1, second, neg(third));
    }
  }

  /** The score is ±f/P, so its logarithm has the derivatives of log f less those of ℓ. */
  @inline private setThresholdScore(
    threshold: i32,
    k: i32,
    link: Link,
    score: v128,
    first: v128,
    second: v128,
  ): void {
    const logSlope = neg(add(link.slope, first));
    const scoreFirst = mul(score, logSlope);
    const scoreSecond = mulAdd(
      scoreFirst,
      logSlope,
      mul(score, sub(link.curvature, second)),
    );
    this.setScore(threshold, k, score, scoreFirst, scoreSecond);
  }

  /** P = F(u) (1 - F(l)) (1 - the odds ratio of l to u), which is accurate in both tails. */
  private logProbability(k: i32): v128 {
    const lower = this.lower;
    const upper = this.upper;
    place(lower, this.lessEta(this.lowerThresholds, k));
    place(upper, this.lessEta(this.upperThresholds, k));
    const outer = add(upper.logCdf, lower.logSurvival);
    const logOddsRatio = sub(add(lower.logCdf, upper.logSurvival), outer);
    return add(outer, Lanes.logOneMinusExp(logOddsRatio));
  }

  protected logCdf(x: f64): f64 {
    this.upper.at(both(x));
    return f64x2.extract_lane(this.upper.logCdf, 0);
  }
}

/** Evaluates a link at x, which is infinite beyond the first and the last category. */
function place(link: Link, x: v128): void {
  const never = both(-Infinity);
  const infinite = f64x2.eq(f64x2.abs(x), both(Infinity));
  link.at(v128.andnot(x, infinite));
  link.logCdf = choose(infinite, f64x2.pmin(x, both(0)), link.logCdf);
  link.logSurvival = choose(
    infinite,
    f64x2.pmin(neg(x), both(0)),
    link.logSurvival,
  );
  link.logDensity = choose(infinite, never, link.logDensity);
}
