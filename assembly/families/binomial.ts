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
import { logNormalCdf, millsRatio, reversedHazard } from "../math/normal";
import { Family } from "./family";

/** ℓ = y η - n log(1 + exp η) */
export class Logit extends Family {
  values(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const eta = this.eta.pair(k);
      const size = f64x2.abs(eta);
      const y = this.response(k);
      const n = this.trials(k);
      const unlikely = choose(isPositive(eta), sub(n, y), y);
      const excess = Lanes.log1p(Lanes.exp(neg(size)));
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

/** ℓ = y log Φ(η) + (n - y) log Φ(-η) */
export class Probit extends Family {
  values(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const eta = this.eta.pair(k);
      const mills = millsRatio(eta);
      const y = this.response(k);
      const failures = sub(this.trials(k), y);
      let value = both(0);
      if (v128.any_true(y)) value = mul(y, logNormalCdf(eta, mills));
      if (v128.any_true(failures)) {
        value = mulAdd(failures, logNormalCdf(neg(eta), mills), value);
      }
      this.value.setPair(k, value);
    }
  }

  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const mills = millsRatio(this.eta.pair(k));
      const y = this.response(k);
      this.setSlopes(k, both(0), both(0), both(0));
      this.addOutcome(k, both(1), y, mills);
      this.addOutcome(k, both(-1), sub(this.trials(k), y), mills);
    }
  }

  /** With M = φ/Φ at x = ±η: M' = -M (x + M). */
  @inline private addOutcome(
    k: i32,
    sign: v128,
    times: v128,
    mills: v128,
  ): void {
    if (!v128.any_true(times)) return;
    const x = mul(sign, this.eta.pair(k));
    const first = reversedHazard(x, mills);
    const gap = add(x, first);
    const second = neg(mul(first, gap));
    const third = neg(mulAdd(second, gap, mul(first, onePlus(second))));
    this.first.addPair(k, mul(mul(sign, times), first));
    this.second.addPair(k, mul(times, second));
    this.third.addPair(k, mul(mul(sign, times), third));
  }
}

/** ℓ = y log(1 - exp(-μ)) - (n - y) μ, with μ = exp η */
export class ComplementaryLogLog extends Family {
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
