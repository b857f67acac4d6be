import { Lanes } from "../math/elementary";
import { add, both, mul, mulAdd, neg, square, sub } from "../math/lanes";
import { HALF_LOG_TWO_PI, RisingFactorial, Stirling } from "../math/stirling";
import { drawBeta } from "../simulation/continuous";
import { drawBinomial } from "../simulation/counts";
import { RowParameters } from "../simulation/row";
import { DispersedFamily, OMEGA } from "./family";
import { Link } from "./links";

/** The log of the smallest share, below which a shape parameter could underflow. */
const SMALLEST_LOG_SHARE: f64 = -300;

/**
 * A family built on the beta distribution with the shapes μ φ and (1 - μ) φ, where
 * μ = F(η) and φ = exp ω. Its ℓ has one term for each shape. A term depends on η
 * only through the log of its share, which is log μ or log(1 - μ).
 */
abstract class BetaFamily extends DispersedFamily {
  /** A term, and its first three derivatives in the log of its share. */
  protected term: v128 = both(0);
  protected termFirst: v128 = both(0);
  protected termSecond: v128 = both(0);
  protected termThird: v128 = both(0);

  constructor(
    capacity: i32,
    private readonly link: Link,
  ) {
    super(capacity);
    this.logConcave = false;
  }

  /** Sets the four fields above, for the share μ if `success`, or else 1 - μ. */
  protected abstract setTerm(
    k: i32,
    success: bool,
    logShare: v128,
    shape: v128,
  ): void;

  values(count: i32): void {
    const link = this.link;
    for (let k = 0; k < count; k += 2) {
      link.at(this.eta.pair(k));
      this.loadTerm(k, true, link.logCdf);
      const successes = this.term;
      this.loadTerm(k, false, link.logSurvival);
      this.setValue(k, add(successes, this.term));
    }
  }

  slopes(count: i32): void {
    const link = this.link;
    const zero = both(0);
    for (let k = 0; k < count; k += 2) {
      link.at(this.eta.pair(k));
      this.setSlopes(k, zero, zero, zero);
      this.setOmegaSlopes(k, zero, zero, zero, zero);
      this.addTermSlopes(k, true, link.logCdf);
      this.addTermSlopes(k, false, link.logSurvival);
    }
  }

  private loadTerm(k: i32, success: bool, logShare: v128): void {
    const finite = f64x2.pmax(logShare, both(SMALLEST_LOG_SHARE));
    this.setTerm(k, success, finite, mul(Lanes.exp(finite), this.precision(k)));
  }

  /** The chain rule. ω moves a shape just as the log of its share does. */
  private addTermSlopes(k: i32, success: bool, logShare: v128): void {
    const link = this.link;
    this.loadTerm(k, success, logShare);
    const hazard = Lanes.exp(sub(link.logDensity, logShare));
    const first = success ? hazard : neg(hazard);
    const gap = sub(link.slope, first);
    const second = mul(first, gap);
    const third = mulAdd(second, gap, mul(first, sub(link.curvature, second)));

    const squared = square(first);
    const scoreSecond = mulAdd(
      this.termThird,
      squared,
      mul(this.termSecond, second),
    );
    const cross = mul(this.termSecond, add(second, second));
    this.first.addPair(k, mul(this.termFirst, first));
    this.second.addPair(
      k,
      mulAdd(this.termSecond, squared, mul(this.termFirst, second)),
    );
    this.third.addPair(
      k,
      mulAdd(add(scoreSecond, cross), first, mul(this.termFirst, third)),
    );
    this.score(OMEGA).addPair(k, this.termFirst);
    this.scoreFirst(OMEGA).addPair(k, mul(this.termSecond, first));
    this.scoreSecond(OMEGA).addPair(k, scoreSecond);
    this.curvature(OMEGA, OMEGA).addPair(k, this.termSecond);
  }
}

/** ℓ = y log μ + R(μ φ, y) + (n - y) log(1 - μ) + R((1 - μ) φ, n - y) - R(φ, n) */
@final
export class BetaBinomial extends BetaFamily {
  private readonly rising: RisingFactorial = new RisingFactorial();

  /** The terms' derivatives include y and n - y, which the score in ω has not. */
  protected normalise(row: i32, _omega: v128): void {
    const rising = this.rising;
    const trials = this.trialCounts.pair(row);
    rising.at(this.precisions.pair(row), trials);
    this.setNormaliser(
      row,
      neg(rising.value),
      neg(add(trials, rising.first)),
      neg(rising.second),
    );
  }

  protected setTerm(k: i32, success: bool, logShare: v128, shape: v128): void {
    const rising = this.rising;
    const y = this.response(k);
    const outcomes = success ? y : sub(this.trials(k), y);
    rising.at(shape, outcomes);
    this.term = mulAdd(outcomes, logShare, rising.value);
    this.termFirst = add(outcomes, rising.first);
    this.termSecond = rising.second;
    this.termThird = rising.third;
  }

  draw(row: RowParameters): f64 {
    return drawBinomial(row.trials, drawBeta(row.mu, row.precision));
  }
}

/**
 * In terms of Stirling's remainder S, with a = μ φ and d = log(y/μ), the term of
 * the successes is a d + ½ log μ - S(a), and the normaliser ½ log(φ/2π) + S(φ).
 *
 * The two shapes add up to φ. So each term's derivatives may be taken as if it
 * held + a too, and the normaliser's as if it held - φ, which shortens them.
 */
@final
export class Beta extends BetaFamily {
  private readonly stirling: Stirling = new Stirling();

  protected normalise(row: i32, omega: v128): void {
    const stirling = this.stirling;
    const precision = this.precisions.pair(row);
    stirling.at(precision);
    const leading = mulAdd(both(0.5), omega, both(-HALF_LOG_TWO_PI));
    this.setNormaliser(
      row,
      add(leading, stirling.value),
      sub(stirling.first, both(0.5)),
      add(precision, stirling.second),
    );
  }

  protected setTerm(k: i32, success: bool, logShare: v128, shape: v128): void {
    const stirling = this.stirling;
    const y = this.response(k);
    const logY = success ? Lanes.log(y) : Lanes.log1p(neg(y));
    const leading = mul(shape, sub(logY, logShare));
    stirling.at(shape);
    this.term = sub(mulAdd(both(0.5), logShare, leading), stirling.value);
    this.termFirst = sub(add(leading, both(0.5)), stirling.first);
    this.termSecond = sub(sub(leading, shape), stirling.second);
    this.termThird = sub(mulAdd(both(-2), shape, leading), stirling.third);
  }

  draw(row: RowParameters): f64 {
    return drawBeta(row.mu, row.precision);
  }
}
