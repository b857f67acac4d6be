// The Gaussian and gamma families.
import { Lanes } from "../math/elementary";
import {
  add,
  both,
  div,
  mul,
  mulAdd,
  neg,
  onePlus,
  square,
  sub,
} from "../math/lanes";
import { HALF_LOG_TWO_PI, Stirling } from "../math/stirling";
import {
  drawGamma,
  drawNormal,
  LEAST_POSITIVE,
} from "../simulation/continuous";
import { RowParameters } from "../simulation/row";
import { DispersedFamily } from "./family";

/** ℓ = exp(ω) d(η) + c(ω), so a derivative in ω leaves the first term as it is. */
abstract class ProportionalFamily extends DispersedFamily {
  auxiliarySlopes(count: i32): void {
    this.values(count);
    for (let k = 0; k < count; k += 2) {
      const term = sub(this.value.pair(k), this.read(this.normalisers, k));
      this.setOmegaSlopes(
        k,
        term,
        this.first.pair(k),
        this.second.pair(k),
        term,
      );
    }
  }
}

/** ℓ = -½ τ (y - η)² + ½ log τ - ½ log 2π, with the precision τ = exp ω */
export class Gaussian extends ProportionalFamily {
  values(count: i32): void {
    for (let k = 0; k < count; k += 2) this.setValueAt(k, this.eta.pair(k));
  }

  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const precision = this.precision(k);
      const residual = sub(this.response(k), this.eta.pair(k));
      this.setSlopes(k, mul(precision, residual), neg(precision), both(0));
    }
  }

  protected normalise(row: i32, omega: v128): void {
    const value = mulAdd(both(0.5), omega, both(-HALF_LOG_TWO_PI));
    this.setNormaliser(row, value, both(0.5), both(0));
  }

  @inline protected setValueAt(k: i32, mean: v128): void {
    const squared = square(sub(this.response(k), mean));
    this.setValue(k, mul(mul(both(-0.5), this.precision(k)), squared));
  }

  draw(row: RowParameters): f64 {
    return row.mu + drawNormal() / sqrt(row.precision);
  }
}

/** The same with the mean exp η. */
export class LogGaussian extends Gaussian {
  constructor(capacity: i32) {
    super(capacity);
    this.logConcave = false;
  }

  values(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      this.setValueAt(k, Lanes.exp(this.eta.pair(k)));
    }
  }

  /** The nth derivative is τ μ (y - 2ⁿ⁻¹ μ). */
  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const mean = Lanes.exp(this.eta.pair(k));
      const weight = mul(this.precision(k), mean);
      const y = this.response(k);
      this.setSlopes(
        k,
        mul(weight, sub(y, mean)),
        mul(weight, mulAdd(both(-2), mean, y)),
        mul(weight, mulAdd(both(-4), mean, y)),
      );
    }
  }
}

/** ℓ = a (1 + log r - r) + a log a - a - log Γ(a), with r = y/μ and the shape a = exp ω */
abstract class Gamma extends ProportionalFamily {
  private readonly stirling: Stirling = new Stirling();

  protected normalise(row: i32, omega: v128): void {
    const stirling = this.stirling;
    stirling.at(this.precisions.pair(row));
    const leading = mulAdd(both(0.5), omega, both(-HALF_LOG_TWO_PI));
    this.setNormaliser(
      row,
      sub(leading, stirling.value),
      sub(both(0.5), stirling.first),
      neg(stirling.second),
    );
  }

  @inline protected setValueAt(k: i32, ratio: v128): void {
    const deviance = sub(onePlus(Lanes.log(ratio)), ratio);
    this.setValue(k, mul(this.precision(k), deviance));
  }

  /** A draw with a tiny shape can underflow to 0, which has no density. */
  draw(row: RowParameters): f64 {
    const shape = row.precision;
    return max((row.mu * drawGamma(shape)) / shape, LEAST_POSITIVE);
  }
}

export class LogGamma extends Gamma {
  values(count: i32): void {
    for (let k = 0; k < count; k += 2) this.setValueAt(k, this.ratio(k));
  }

  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const shape = this.precision(k);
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
      this.setValueAt(k, mul(this.response(k), eta));
    }
  }

  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const shape = this.precision(k);
      const eta = this.eta.pair(k);
      const scaledMean = div(shape, eta);
      const weight = div(scaledMean, eta);
      const first = sub(scaledMean, mul(shape, this.response(k)));
      this.setSlopes(k, first, neg(weight), div(add(weight, weight), eta));
    }
  }
}
