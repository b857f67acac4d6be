import { FitError } from "../errors.js";
import { normalQuantile } from "./normal.js";
import { portableExp, portableLog } from "./portable.js";
import { logBinomialMass, logPoissonMass } from "./special.js";
import { Xoshiro } from "./xoshiro.js";

/**
 * Hörmann's rejection samplers are valid from this mean up. Below it, a
 * sequential search is quicker.
 */
const REJECTION_MEAN = 10;

/**
 * The envelope of Hörmann's (1993) transformed rejection. With u uniform on
 * ±1/2 and edge = 1/2 - |u|, it proposes ⌊(2a / edge + b) u + centre⌋.
 */
interface Envelope {
  a: number;
  b: number;
  centre: number;
  /** Below this height, a proposal away from the edges is always accepted. */
  squeeze: number;
}

/**
 * A reproducible stream of random numbers. `new Random(seed, replicate)` gives
 * each replicate its own stream, so results do not depend on which thread
 * computes it. The samplers are exact, and their cost does not grow with their
 * parameters.
 */
export class Random {
  private readonly bits: Xoshiro;

  constructor(seed: number, ...stream: number[]) {
    this.bits = new Xoshiro([seed, ...stream]);
  }

  /** A multiple of 2⁻⁵³ strictly between 0 and 1. */
  uniform(): number {
    const high = this.bits.next() >>> 5;
    const low = this.bits.next() >>> 6;
    return (high * 0x4000000 + low) / 0x20000000000000 || this.uniform();
  }

  /** Standard normal, by inversion. */
  normal(): number {
    return normalQuantile(this.uniform());
  }

  /** Gamma with scale 1, by Marsaglia and Tsang's (2000) method. */
  gamma(shape: number): number {
    if (!(shape > 0 && shape < Infinity)) refuse("gamma shape", shape);
    if (shape < 1) {
      const shrinkage = portableExp(portableLog(this.uniform()) / shape);
      return shrinkage * this.gamma(shape + 1);
    }
    const centre = shape - 1 / 3;
    const spread = 1 / (3 * Math.sqrt(centre));
    for (;;) {
      const z = this.normal();
      const step = spread * z;
      if (step <= -1) continue;
      const growth = step * (3 + step * (3 + step)); // (1 + step)³ - 1
      const height = this.uniform();
      const square = z * z;
      if (
        height < 1 - 0.0331 * square * square ||
        Math.log(height) < square / 2 + centre * (3 * Math.log1p(step) - growth)
      ) {
        return centre * (1 + step) * (1 + step) * (1 + step);
      }
    }
  }

  poisson(mean: number): number {
    if (!(mean >= 0 && mean < Infinity)) refuse("Poisson mean", mean);
    if (mean < REJECTION_MEAN) return this.search(Math.exp(-mean), mean, 0);
    const b = 0.931 + 2.53 * Math.sqrt(mean);
    const a = -0.059 + 0.02483 * b;
    const squeeze = 0.9277 - 3.6224 / (b - 2);
    const scale = 1.1239 + 1.1328 / (b - 3.4);
    return this.reject(
      { a, b, centre: mean + 0.43, squeeze },
      Infinity,
      (k) => Math.exp(logPoissonMass(k, mean)) / scale,
    );
  }

  binomial(trials: number, probability: number): number {
    const [p, q] = [probability, 1 - probability];
    if (!(p >= 0 && q >= 0)) refuse("probability", p);
    if (trials === 1) return this.uniform() < p ? 1 : 0;
    if (!Number.isInteger(trials) || trials < 0) refuse("trial count", trials);
    if (p > 0.5) return trials - this.binomial(trials, q);
    const mean = trials * p;
    if (mean < REJECTION_MEAN) {
      const none = Math.exp(trials * Math.log1p(-p));
      return this.search(none, trials * (p / q), p / q);
    }
    const deviation = Math.sqrt(mean * q);
    const b = 1.15 + 2.53 * deviation;
    const a = -0.0873 + 0.0248 * b + 0.01 * p;
    const scale = (2.83 + 5.1 / b) * deviation;
    const mode = Math.floor(mean + p);
    const logMass = (k: number): number => logBinomialMass(k, trials - k, p, q);
    return this.reject(
      { a, b, centre: mean + 0.5, squeeze: 0.92 - 4.2 / b },
      trials,
      (k) => Math.exp(logMass(k) - logMass(mode)) / scale,
    );
  }

  /**
   * Draws by inversion from a distribution with P(k + 1) = P(k) (rate - k
   * decline) / (k + 1).
   */
  private search(massAtZero: number, rate: number, decline: number): number {
    // Rounding can leave the sum of the masses below the uniform draw, which is
    // then repeated.
    for (;;) {
      let left = this.uniform();
      for (let k = 0, mass = massAtZero; mass > 1e-17 * massAtZero; k++) {
        left -= mass;
        if (left <= 0) return k;
        mass *= (rate - k * decline) / (k + 1);
      }
    }
  }

  /**
   * Draws from 0 to `most` by rejection, given masses scaled to lie beneath the
   * envelope.
   */
  private reject(
    envelope: Envelope,
    most: number,
    mass: (k: number) => number,
  ): number {
    const { a, b, centre, squeeze } = envelope;
    for (;;) {
      const u = this.uniform() - 0.5;
      const height = this.uniform();
      const edge = 0.5 - Math.abs(u);
      const k = Math.floor(((2 * a) / edge + b) * u + centre);
      if (k < 0 || k > most) continue;
      if (edge >= 0.07 && height <= squeeze) return k;
      if (height <= mass(k) * (a / (edge * edge) + b)) return k;
    }
  }
}

function refuse(parameter: string, value: number): never {
  throw new FitError(`Cannot simulate with a ${parameter} of ${value}.`);
}
