import { bounded, Lanes } from "../math/elementary";
import {
  add,
  both,
  choose,
  isPositive,
  mul,
  neg,
  oneMinus,
  onePlus,
  reciprocal,
  square,
  sub,
} from "../math/lanes";
import { LogNormalCdf } from "../math/log-normal-cdf";
import { logNormalDensity } from "../math/normal";

/**
 * A link of a probability, seen as the distribution function F that inverts it.
 * `at` sets every field. The binomial family has faster formulas of its own.
 */
export abstract class Link {
  /** log F, log(1 - F) and log f, where f is the density. */
  logCdf: v128 = both(0);
  logSurvival: v128 = both(0);
  logDensity: v128 = both(0);
  /** The first two derivatives of log f. */
  slope: v128 = both(0);
  curvature: v128 = both(0);

  abstract at(x: v128): void;
}

@final
export class LogitLink extends Link {
  at(x: v128): void {
    const odds = Lanes.exp(neg(f64x2.abs(x)));
    const excess = Lanes.log1p(odds);
    const likelier = reciprocal(onePlus(odds));
    const difference = mul(oneMinus(odds), likelier);
    this.logCdf = sub(f64x2.pmin(x, both(0)), excess);
    this.logSurvival = sub(f64x2.pmin(neg(x), both(0)), excess);
    this.logDensity = add(this.logCdf, this.logSurvival);
    this.slope = choose(isPositive(x), neg(difference), difference);
    this.curvature = mul(mul(both(-2), odds), square(likelier));
  }
}

@final
export class ProbitLink extends Link {
  at(x: v128): void {
    this.logCdf = LogNormalCdf.value(x);
    this.logSurvival = LogNormalCdf.value(neg(x));
    this.logDensity = logNormalDensity(x);
    this.slope = neg(x);
    this.curvature = both(-1);
  }
}

@final
export class ComplementaryLogLogLink extends Link {
  at(x: v128): void {
    const finite = bounded(x);
    const rate = Lanes.exp(finite);
    this.logCdf = Lanes.logOneMinusExp(neg(rate));
    this.logSurvival = neg(rate);
    this.logDensity = sub(finite, rate);
    this.slope = oneMinus(rate);
    this.curvature = neg(rate);
  }
}
