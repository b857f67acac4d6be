import { Lanes } from "../math/elementary";
import { add, both, div, mul, neg, onePlus, square, sub } from "../math/lanes";
import { HALF_LOG_TWO_PI, Stirling } from "../math/stirling";
import { Vector } from "../math/vector";
import { Family } from "./family";

/** ℓ = -½ τ (y - η)², with the precision τ = exp ω */
export class Gaussian extends Family {
  values(count: i32): void {
    const factor = both(-0.5 * this.precision);
    for (let k = 0; k < count; k += 2) {
      const residual = sub(this.response(k), this.eta.pair(k));
      this.value.setPair(k, mul(factor, square(residual)));
    }
  }

  slopes(count: i32): void {
    const precision = both(this.precision);
    for (let k = 0; k < count; k += 2) {
      const residual = sub(this.response(k), this.eta.pair(k));
      this.setSlopes(k, mul(precision, residual), neg(precision), both(0));
    }
  }

  normalise(_responses: Vector, rows: i32): void {
    this.normaliser = rows * (0.5 * Math.log(this.precision) - HALF_LOG_TWO_PI);
    this.normaliserScore = 0.5 * rows;
  }
}

/** ℓ = a (1 + log r - r), with r = y/μ and the shape a = exp ω */
abstract class Gamma extends Family {
  private stirling: Stirling = new Stirling();

  setDispersion(omega: f64): void {
    super.setDispersion(omega);
    this.stirling.at(this.precision);
  }

  /** a log a - a - log Γ(a) for each row. */
  normalise(_responses: Vector, rows: i32): void {
    const shape = this.precision;
    const stirling = this.stirling;
    this.normaliser =
      rows * (0.5 * Math.log(shape) - HALF_LOG_TWO_PI - stirling.value);
    this.normaliserScore = rows * (0.5 - shape * stirling.first);
    this.normaliserCurvature =
      -rows * shape * (stirling.first + shape * stirling.second);
  }

  @inline protected setValue(k: i32, ratio: v128): void {
    const deviance = sub(onePlus(Lanes.log(ratio)), ratio);
    this.value.setPair(k, mul(both(this.precision), deviance));
  }
}

export class LogGamma extends Gamma {
  values(count: i32): void {
    for (let k = 0; k < count; k += 2) this.setValue(k, this.ratio(k));
  }

  slopes(count: i32): void {
    const shape = both(this.precision);
    for (let k = 0; k < count; k += 2) {
      const third = mul(shape, this.ratio(k));
      this.setSlopes(k, sub(third, shape), neg(third), third);
    }
  }

  @inline private ratio(k: i32): v128 {
    return mul(this.response(k), Lanes.exp(neg(this.eta.pair(k))));
  }
}

/** The density is taken as 0 where η = 1/μ is not positive. */
export class InverseGamma extends Gamma {
  values(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const eta = f64x2.pmax(this.eta.pair(k), both(0));
      this.setValue(k, mul(this.response(k), eta));
    }
  }

  slopes(count: i32): void {
    const shape = both(this.precision);
    for (let k = 0; k < count; k += 2) {
      const eta = this.eta.pair(k);
      const pull = div(shape, eta);
      const bend = div(pull, eta);
      const first = sub(pull, mul(shape, this.response(k)));
      this.setSlopes(k, first, neg(bend), div(add(bend, bend), eta));
    }
  }
}
