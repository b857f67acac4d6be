import { Lanes } from "../math/elementary";
import {
  add,
  both,
  div,
  mul,
  mulAdd,
  neg,
  onePlus,
  reciprocal,
  sub,
} from "../math/lanes";
import { Stirling } from "../math/stirling";
import { Vector } from "../math/vector";
import { Family } from "./family";

/** ℓ = y η - exp η */
export class Poisson extends Family {
  values(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const eta = this.eta.pair(k);
      this.value.setPair(k, sub(mul(this.response(k), eta), Lanes.exp(eta)));
    }
  }

  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const second = neg(Lanes.exp(this.eta.pair(k)));
      this.setSlopes(k, add(this.response(k), second), second, second);
    }
  }
}

/** ℓ = y η - (y + θ) log(1 + μ/θ), with μ = exp η and θ = exp ω */
export class NegativeBinomial extends Family {
  private base: Stirling = new Stirling();
  private shifted: Stirling = new Stirling();
  /** Above this η, μ/θ nears overflow, and log(1 + μ/θ) goes on as a line. */
  private ceiling: f64 = 0;

  constructor(capacity: i32) {
    super(capacity, true);
    this.dispersionScore = Vector.zeros(capacity);
    this.dispersionFirst = Vector.zeros(capacity);
    this.dispersionSecond = Vector.zeros(capacity);
    this.dispersionCurvature = Vector.zeros(capacity);
  }

  setDispersion(omega: f64): void {
    super.setDispersion(omega);
    this.base.at(this.precision);
    this.ceiling = 600 + min(omega, 0);
  }

  values(count: i32): void {
    const theta = both(this.precision);
    const ceiling = both(this.ceiling);
    for (let k = 0; k < count; k += 2) {
      const y = this.response(k);
      const beyond = f64x2.pmax(sub(this.eta.pair(k), ceiling), both(0));
      const growth = add(Lanes.log1p(this.odds(k)), beyond);
      const excess = mul(add(y, theta), growth);
      this.value.setPair(k, sub(mul(y, this.eta.pair(k)), excess));
    }
  }

  slopes(count: i32): void {
    const theta = both(this.precision);
    for (let k = 0; k < count; k += 2) {
      const y = this.response(k);
      const odds = this.odds(k);
      const rest = reciprocal(onePlus(odds));
      const share = mul(odds, rest);
      const first = sub(mul(y, rest), mul(theta, share));
      const second = neg(mul(add(y, theta), mul(share, rest)));
      this.setSlopes(k, first, second, mul(second, sub(rest, share)));
    }
  }

  dispersionSlopes(count: i32): void {
    const theta = both(this.precision);
    for (let k = 0; k < count; k += 2) {
      const odds = this.odds(k);
      const rest = reciprocal(onePlus(odds));
      const share = mul(odds, rest);
      const pull = mul(theta, share);
      const gap = sub(pull, mul(theta, Lanes.log1p(odds)));
      const first = neg(add(pull, this.second.pair(k)));
      const second = neg(mulAdd(pull, rest, this.third.pair(k)));
      this.dispersionScore.setPair(k, mulAdd(this.response(k), share, gap));
      this.dispersionFirst.setPair(k, first);
      this.dispersionSecond.setPair(k, second);
      this.dispersionCurvature.setPair(k, sub(gap, first));
    }
  }

  /** log Γ(y + θ) - log Γ(θ) - y log θ, which tends to 0 as θ grows. */
  normalise(responses: Vector, rows: i32): void {
    const theta = this.precision;
    const base = this.base;
    const shifted = this.shifted;
    this.normaliser = this.normaliserScore = this.normaliserCurvature = 0;
    for (let row = 0; row < rows; row++) {
      const y = responses[row];
      if (y === 0) continue;
      const sum = y + theta;
      shifted.at(sum);
      const growth = Math.log1p(y / theta);
      const common = theta * (growth + shifted.first - base.first);
      this.normaliser += (sum - 0.5) * growth - y + shifted.value - base.value;
      this.normaliserScore += common - y + (0.5 * y) / sum;
      this.normaliserCurvature +=
        common -
        ((theta * y) / sum) * (1 + 0.5 / sum) +
        theta * theta * (shifted.second - base.second);
    }
  }

  /** μ/θ, kept finite. */
  @inline private odds(k: i32): v128 {
    const eta = f64x2.pmin(this.eta.pair(k), both(this.ceiling));
    return div(Lanes.exp(eta), both(this.precision));
  }
}
