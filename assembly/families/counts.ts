import { bounded, Lanes } from "../math/elementary";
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
import { RisingFactorial } from "../math/stirling";
import { Vector } from "../math/vector";
import { drawGamma } from "../simulation/continuous";
import { drawPoisson, drawPositiveCount } from "../simulation/counts";
import { RowParameters } from "../simulation/row";
import { DispersedFamily, Family } from "./family";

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

  draw(row: RowParameters): f64 {
    return drawPoisson(row.mu);
  }

  drawPositive(row: RowParameters): f64 {
    return drawTruncated(this, row, -row.mu, row.mu, 0);
  }
}

/** Above this η, μ/θ could overflow, and log(1 + μ/θ) is continued as a line. */
const LARGEST_ETA: f64 = 350;

/**
 * The negative binomial with variance μ + μ²/θ, where μ = exp η and θ = exp ω:
 *
 *   ℓ = y η - (y + θ) log(1 + μ/θ) + R(θ, y).
 */
export class NegativeBinomial extends DispersedFamily {
  private readonly rising: RisingFactorial = new RisingFactorial();

  protected normalise(row: i32, _omega: v128): void {
    const rising = this.rising;
    rising.at(this.precisions.pair(row), this.responses.pair(row));
    this.setNormaliser(row, rising.value, rising.first, rising.second);
  }

  values(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const y = this.response(k);
      const eta = this.eta.pair(k);
      const beyond = f64x2.pmax(sub(eta, both(LARGEST_ETA)), both(0));
      const growth = add(Lanes.log1p(this.odds(k)), beyond);
      this.setValue(
        k,
        sub(mul(y, eta), mul(add(y, this.precision(k)), growth)),
      );
    }
  }

  slopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const theta = this.precision(k);
      const y = this.response(k);
      const odds = this.odds(k);
      const rest = reciprocal(onePlus(odds));
      const share = mul(odds, rest);
      const first = sub(mul(y, rest), mul(theta, share));
      const second = neg(mul(add(y, theta), mul(share, rest)));
      this.setSlopes(k, first, second, mul(second, sub(rest, share)));
    }
  }

  auxiliarySlopes(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const theta = this.precision(k);
      const odds = this.odds(k);
      const rest = reciprocal(onePlus(odds));
      const share = mul(odds, rest);
      const scaledShare = mul(theta, share);
      const gap = sub(scaledShare, mul(theta, Lanes.log1p(odds)));
      const score = mulAdd(this.response(k), share, gap);
      const first = neg(add(scaledShare, this.second.pair(k)));
      const second = neg(mulAdd(scaledShare, rest, this.third.pair(k)));
      this.setOmegaSlopes(k, score, first, second, sub(gap, first));
    }
  }

  /** μ/θ */
  @inline private odds(k: i32): v128 {
    const eta = f64x2.pmin(this.eta.pair(k), both(LARGEST_ETA));
    return div(Lanes.exp(eta), this.precision(k));
  }

  draw(row: RowParameters): f64 {
    return drawPoisson((row.mu * drawGamma(row.precision)) / row.precision);
  }

  drawPositive(row: RowParameters): f64 {
    return drawTruncatedMixture(
      this,
      row,
      row.precision,
      row.mu / row.precision,
    );
  }
}

/**
 * The negative binomial with variance μ (1 + φ), where μ = exp η and φ = exp -ω:
 *
 *   ℓ = y η - c μ + R(μ/φ, y) - y log(1 + φ),  c = log(1 + φ)/φ.
 */
export class LinearNegativeBinomial extends DispersedFamily {
  private readonly rising: RisingFactorial = new RisingFactorial();
  /** c in each row. */
  private readonly factors: Vector;

  constructor(capacity: i32) {
    super(capacity);
    this.factors = Vector.zeros(capacity);
    // R is convex in log μ, and outweighs c μ where a count lies far above its mean.
    this.logConcave = false;
  }

  protected normalise(row: i32, _omega: v128): void {
    const y = this.responses.pair(row);
    const precision = this.precisions.pair(row);
    const growth = Lanes.log1p(reciprocal(precision));
    const share = reciprocal(onePlus(precision));
    const score = mul(y, share);
    this.factors.setPair(row, mul(growth, precision));
    this.setNormaliser(
      row,
      neg(mul(y, growth)),
      score,
      neg(mul(score, mul(precision, share))),
    );
  }

  values(count: i32): void {
    for (let k = 0; k < count; k += 2) {
      const eta = bounded(this.eta.pair(k));
      const mean = Lanes.exp(eta);
      const y = this.response(k);
      this.rising.at(mul(mean, this.precision(k)), y);
      const poisson = sub(mul(y, eta), mul(this.read(this.factors, k), mean));
      this.setValue(k, add(poisson, this.rising.value));
    }
  }

  slopes(count: i32): void {
    const rising = this.rising;
    for (let k = 0; k < count; k += 2) {
      const mean = Lanes.exp(bounded(this.eta.pair(k)));
      const y = this.response(k);
      const precision = this.precision(k);
      const factor = this.read(this.factors, k);
      rising.at(mul(mean, precision), y);
      const rate = mul(factor, mean);
      this.setSlopes(
        k,
        sub(add(y, rising.first), rate),
        sub(rising.second, rate),
        sub(rising.third, rate),
      );

      // With s = φ/(1 + φ), the derivatives of c in ω are c' = c - (1 - s) and c' - s (1 - s).
      const share = reciprocal(onePlus(precision));
      const rest = mul(precision, share);
      const rateSlope = mul(mean, sub(factor, rest));
      const first = sub(rising.second, rateSlope);
      this.setOmegaSlopes(
        k,
        sub(rising.first, rateSlope),
        first,
        sub(rising.third, rateSlope),
        mulAdd(mean, mul(share, rest), first),
      );
    }
  }

  draw(row: RowParameters): f64 {
    if (row.mu === 0) return 0;
    return drawPoisson(drawGamma(row.mu * row.precision) / row.precision);
  }

  drawPositive(row: RowParameters): f64 {
    return drawTruncatedMixture(
      this,
      row,
      row.mu * row.precision,
      1 / row.precision,
    );
  }
}

/** Above this chance of a positive count, drawing until one comes is the quicker way. */
const REDRAW_CHANCE: f64 = 0.05;

/** A positive count of a family whose masses `drawPositiveCount` describes. */
function drawTruncated(
  family: Family,
  row: RowParameters,
  logZero: f64,
  rate: f64,
  decline: f64,
): f64 {
  if (-Math.expm1(logZero) <= REDRAW_CHANCE) {
    return drawPositiveCount(logZero, rate, decline);
  }
  let y = 0.0;
  while (y === 0) y = family.draw(row);
  return y;
}

/** The same for a Poisson count whose mean is gamma with this shape and scale. */
function drawTruncatedMixture(
  family: Family,
  row: RowParameters,
  shape: f64,
  scale: f64,
): f64 {
  const ratio = scale / (1 + scale);
  const logZero = -shape * Math.log1p(scale);
  return drawTruncated(family, row, logZero, shape * ratio, -ratio);
}
