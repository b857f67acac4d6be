import { SimulationKernel } from "../../bindings/simulation.js";
import { FitError } from "../errors.js";
import { memoise } from "../memoise.js";
import type { Random } from "../numeric/random.js";
import { minimum, multiplyRows } from "../numeric/vector.js";
import { type Conditional, conditionalOf } from "./conditional.js";
import { type EffectSampler, effectSampler } from "./distributions/sample.js";
import { linearPredictors } from "./fixed-part.js";
import type { Model } from "./model.js";
import { splitParameters } from "./parameters.js";

const MAX_TRIES = 100;

/** A bootstrap draws many responses at the same parameters, so their simulator is kept. */
const latestFor = memoise<Model, { simulator?: Simulator }>(() => ({}));

/** A new response for every row, with new random effects. */
export function simulateResponse(
  model: Model,
  theta: readonly number[],
  random: Random,
): Float64Array {
  const latest = latestFor(model);
  if (!latest.simulator?.theta.every((value, i) => value === theta[i])) {
    latest.simulator = new Simulator(model, [...theta]);
  }
  return latest.simulator.draw(random);
}

/** Draws a response for each row, given its `mu`. */
export function drawAround(
  mus: Float64Array,
  conditional: Conditional,
  random: Random,
): Float64Array {
  const kernel = new SimulationKernel(conditional.density, conditional, {
    program: { parameters: 1, covariates: 0, instructions: [] },
    covariates: [],
    predictors: [mus],
    effects: { columns: [], predictorOf: [] },
    factors: [],
  });
  kernel.setEffects([]);
  return kernel.draw(random.state);
}

class Simulator {
  private readonly kernel: SimulationKernel;
  private readonly sample: EffectSampler;
  /** The factor on each cluster's effects, where their variance has covariates. */
  private readonly scales: Float64Array | undefined;
  private readonly prefersPositive: boolean;

  constructor(
    private readonly model: Model,
    readonly theta: readonly number[],
  ) {
    const { random, fixed, mean, covariates } = model;
    const { alpha } = splitParameters(model, theta);
    const conditional = conditionalOf(model, theta);
    this.kernel = new SimulationKernel(conditional.density, conditional, {
      program: mean.program,
      covariates,
      predictors: linearPredictors(fixed, theta),
      effects: random,
      factors: random.effects.map(({ factor: { codes, levels } }) => ({
        codes,
        levelCount: levels.length,
      })),
    });
    this.sample = effectSampler(random.components(alpha));
    this.prefersPositive =
      model.specification.variance === "power" &&
      minimum(model.response.values) > 0;
    const byRow = random.scales(alpha);
    if (byRow) {
      const { codes, levels } = random.clusters;
      const scales = (this.scales = new Float64Array(levels.length));
      byRow.forEach((scale, row) => (scales[codes[row]] = scale));
    }
  }

  /**
   * Under the inverse link, effects that make a mean negative are drawn again. So
   * they are, if possible, for a positive response whose SD is a power of its mean:
   * that SD vanishes between the signs, and no refit could pass the point.
   */
  draw(random: Random): Float64Array {
    const inverse = this.model.specification.link === "inverse";
    for (let tried = 1; tried <= MAX_TRIES; tried++) {
      const smallestMean = this.kernel.setEffects(this.drawEffects(random));
      const needsPositive =
        inverse || (this.prefersPositive && tried < MAX_TRIES);
      if (!needsPositive || smallestMean > 0) {
        return this.kernel.draw(random.state);
      }
    }
    throw new FitError(
      "The fit cannot be simulated: under the inverse link, its random effects too often make a mean negative. Try --link log.",
    );
  }

  /** Each internal effect's value in each of its levels. */
  private drawEffects(random: Random): Float64Array[] {
    const { scales } = this;
    // Factors are independent, so each keeps only its own effects of a draw of all.
    const byGroup = new Map<string, Float64Array[]>();
    return this.model.random.effects.map(({ group, factor }, effect) => {
      const all =
        byGroup.get(group) ?? this.sample(factor.levels.length, random);
      byGroup.set(group, all);
      return scales ? multiplyRows(all[effect], scales) : all[effect];
    });
  }
}
