import { drawNormals, resumeStream } from "../../bindings/random.js";
import { FitError } from "../errors.js";
import { seededState } from "./seed.js";

/**
 * A reproducible stream of random numbers. `new Random(seed, replicate)` gives
 * each replicate its own stream, so results do not depend on which thread
 * computes it. The samplers, in assembly/simulation, are exact, and their cost
 * does not grow with their parameters.
 */
export class Random {
  /** Identifies the stream to a kernel that draws from it. */
  readonly state: Int32Array;

  constructor(seed: number, ...stream: number[]) {
    this.state = seededState([seed, ...stream]);
  }

  /** A multiple of 2⁻⁵³ strictly between 0 and 1. */
  uniform(): number {
    return resumeStream(this.state).wasm.drawUniform();
  }

  normal(): number {
    return resumeStream(this.state).wasm.drawNormal();
  }

  /** The next `count` standard normal draws. */
  normals(count: number): Float64Array {
    const values = new Float64Array(count);
    drawNormals(this.state, values);
    return values;
  }

  /** Gamma with scale 1. */
  gamma(shape: number): number {
    const value = resumeStream(this.state).wasm.drawGamma(shape);
    return value >= 0 ? value : refuse(`a gamma shape of ${shape}`);
  }

  poisson(mean: number): number {
    const count = resumeStream(this.state).wasm.drawPoisson(mean);
    return count >= 0 ? count : refuse(`a Poisson mean of ${mean}`);
  }

  binomial(trials: number, probability: number): number {
    const { wasm } = resumeStream(this.state);
    const count = wasm.drawBinomial(trials, probability);
    return count >= 0
      ? count
      : refuse(
          `a trial count of ${trials} and a probability of ${probability}`,
        );
  }
}

function refuse(parameters: string): never {
  throw new FitError(`Cannot simulate with ${parameters}.`);
}
