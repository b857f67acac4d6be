import { Lanes } from "../math/elementary";
import {
  add,
  both,
  choose,
  div,
  isPositive,
  mul,
  mulAdd,
  neg,
  oneMinus,
  onePlus,
  reciprocal,
  sub,
} from "../math/lanes";
import { LogNormalCdf } from "../math/log-normal-cdf";
import { drawBinomial } from "../simulation/counts";
import { RowParameters } from "../simulation/row";
import { EVERY_ROW, Family } from "./family";

abstract class Binomial extends Family {
  draw(row: RowParameters): f64 {
    return drawBinomial(row.trials, row.mu);
  }
}

/** ℓ = y η - n log(1 + exp η) */
export class Logit extends Binomial {
  values(count: i32): void {
    // In two loops, the processor overlaps more of the long chains of arithmetic.
    for (let k = 0; k < count; k += 2) {
      this.value.setPair(k, Lanes.exp(neg(f64x2.abs(this.eta.pair(k)))));
    }
    for (let k = 0; k < count; k += 2) {
      const eta = this.eta.pair(k);
      const size = f64x2.abs(eta);
      const y = this.response(k);
      const n = this.trials(k);
      const unlikely = choose(isPositive(eta), sub(n, y), y);
      const excess = Lanes.log1p(this.value.pair(k));
      this.value.setPair(k, neg(mulAdd(unlikely, size, mul(n, excess))));
    }
  }

  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const odds = Lanes.exp(this.eta.pair(k));
      const failure = reciprocal(onePlus(odds));
      const success = mul(odds, failure);
      const y = this.response(k);
      const n = this.trials(k);
      const first = sub(mul(y, failure), mul(sub(n, y), success));
      const second = neg(mul(n, mul(success, failure)));
      this.setSlopes(k, first, second, mul(second, sub(failure, success)));
    }
  }
}

/**
 * ℓ = y log Φ(η) + (n - y) log Φ(-η). Each lane first takes its successes, or its
 * failures if it has none, so only a row with both outcomes needs a second term.
 */
export class Probit extends Binomial {
  values(count: i32): void {
    if (this.row === EVERY_ROW) {
      for (let k = 0; k < count; k += 2) this.setValues(k, k + 2);
    } else this.setValues(0, count);
  }

  slopes(count: i32): void {
    if (this.row === EVERY_ROW) {
      for (let k = 0; k < count; k += 2) this.setAllSlopes(k, k + 2);
    } else this.setAllSlopes(0, count);
  }

  /** Sets the lanes from `start` up to `end`, whose pairs hold the same rows. */
  @inline private setValues(start: i32, end: i32): void {
    const eta = this.eta;
    const value = this.value;
    const y = this.response(start);
    const failures = sub(this.trials(start), y);
    const sign = choose(isPositive(y), both(1), both(-1));
    const times = choose(isPositive(y), y, failures);
    const rest = v128.and(failures, isPositive(y));
    for (let k = start; k < end; k += 2) {
      value.setPair(k, mul(times, LogNormalCdf.value(mul(sign, eta.pair(k)))));
    }
    if (!v128.any_true(rest)) return;
    for (let k = start; k < end; k += 2) {
      value.addPair(k, mul(rest, LogNormalCdf.value(neg(eta.pair(k)))));
    }
  }

  @inline private setAllSlopes(start: i32, end: i32): void {
    const y = this.response(start);
    const failures = sub(this.trials(start), y);
    const sign = choose(isPositive(y), both(1), both(-1));
    const times = choose(isPositive(y), y, failures);
    const rest = v128.and(failures, isPositive(y));
    this.writeOutcome(start, end, sign, times, false);
    if (v128.any_true(rest)) {
      this.writeOutcome(start, end, both(-1), rest, true);
    }
  }

  /** With M = φ/Φ at x = ±η: M' = -M (x + M), and M'' = -M' (x + 2M) - M. */
  @inline private writeOutcome(
    start: i32,
    end: i32,
    sign: v128,
    times: v128,
    adding: bool,
  ): void {
    const eta = this.eta;
    const firsts = this.first;
    const seconds = this.second;
    const thirds = this.third;
    for (let k = start; k < end; k += 2) {
      const x = mul(sign, eta.pair(k));
      const hazard = LogNormalCdf.slope(x);
      const gap = add(x, hazard);
      const scaled = mul(times, hazard);
      const decline = mul(scaled, gap);
      const first = mul(sign, scaled);
      const third = mul(sign, sub(mul(decline, add(gap, hazard)), scaled));
      firsts.setPair(k, adding ? add(firsts.pair(k), first) : first);
      seconds.setPair(k, adding ? sub(seconds.pair(k), decline) : neg(decline));
      thirds.setPair(k, adding ? add(thirds.pair(k), third) : third);
    }
  }
}

/** ℓ = y log(1 - exp(-μ)) - (n - y) μ, with μ = exp η */
export class ComplementaryLogLog extends Binomial {
  values(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const rate = this.rate(k);
      const y = this.response(k);
      const successes = mul(y, Lanes.logOneMinusExp(neg(rate)));
      this.value.setPair(k, sub(successes, mul(sub(this.trials(k), y), rate)));
    }
  }

  /** A success has the slope r = μ / (exp μ - 1), and r' = r (1 - μ - r). */
  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const rate = this.rate(k);
      const success = neg(Lanes.expm1(neg(rate)));
      const first = div(mul(rate, Lanes.exp(neg(rate))), success);
      const gap = sub(oneMinus(rate), first);
      const second = mul(first, gap);
      const third = sub(mul(second, gap), mul(first, add(rate, second)));
      const y = this.response(k);
      const failures = mul(sub(y, this.trials(k)), rate);
      this.setSlopes(
        k,
        mulAdd(y, first, failures),
        mulAdd(y, second, failures),
        mulAdd(y, third, failures),
      );
    }
  }

  /** Kept above 0, where the slope of a success would be 0/0. */
  @inline private rate(k: i32): v128 {
    return Lanes.exp(f64x2.pmax(this.eta.pair(k), both(-700)));
  }
}
