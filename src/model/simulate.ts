import type { Factor } from "../data/factor.js";
import { FitError } from "../errors.js";
import type { Random } from "../numeric/random.js";
import { effectSampler } from "./distributions/sample.js";
import type { Family } from "./families/family.js";
import { conditionalPredictors, meansAt, ownRows } from "./means.js";
import type { Model } from "./model.js";
import { splitParameters } from "./parameters.js";
import type { Residual } from "./residual-part.js";

const MAX_TRIES = 100;

/** A new response for every row, with new random effects. */
export function simulateResponse(
  model: Model,
  theta: readonly number[],
  random: Random,
): Float64Array {
  const { phi } = splitParameters(model, theta);
  const means = drawMeans(model, theta, random);
  const conditional = {
    family: model.family,
    residual: model.residual.describe(phi),
    trials: model.response.trials,
    clusters: model.random.clusters,
  };
  return drawAround(means, conditional, random);
}

/** Only the inverse link has effects under which no response exists. */
function drawMeans(
  model: Model,
  theta: readonly number[],
  random: Random,
): Float64Array {
  const rows = ownRows(model);
  const { alpha } = splitParameters(model, theta);
  const inverse = model.specification.link === "inverse";
  for (let tried = 0; tried < MAX_TRIES; tried++) {
    const effects = drawEffects(model, alpha, random);
    const predictors = conditionalPredictors(model, theta, rows, effects);
    if (!inverse || predictors[0].every((eta) => eta > 0)) {
      return meansAt(model, rows, predictors).means;
    }
  }
  throw new FitError(
    "The fit cannot be simulated: under the inverse link, its random effects too often make a mean negative. Try --link log.",
  );
}

/** Each internal effect's value in each of its clusters. */
function drawEffects(
  model: Model,
  alpha: readonly number[],
  random: Random,
): Float64Array[] {
  const { factors } = ownRows(model);
  const groups = model.random.effects.map(({ group }) => group);
  const draw = effectSampler(model.random.components(alpha));
  const effects = factors.map(({ levels }) => new Float64Array(levels.length));
  for (const group of new Set(groups)) {
    const { levels, codes } = factors[groups.indexOf(group)];
    const scales = new Float64Array(levels.length).fill(1);
    model.random
      .scales(alpha)
      ?.forEach((scale, row) => (scales[codes[row]] = scale));
    for (let level = 0; level < levels.length; level++) {
      // Factors are independent, so each takes its own share of a whole draw.
      draw(random).forEach((b, effect) => {
        if (groups[effect] === group) {
          effects[effect][level] = scales[level] * b;
        }
      });
    }
  }
  return effects;
}

/** The distribution of the responses, given their means. */
interface Conditional {
  readonly family: Family;
  readonly residual: Residual;
  readonly trials: Float64Array;
  /** AR(1) errors run over each cluster's rows. */
  readonly clusters: Factor;
}

export function drawAround(
  means: Float64Array,
  { family, residual, trials, clusters }: Conditional,
  random: Random,
): Float64Array {
  if (!family.normal) {
    const [dispersion] = family.parameters;
    const precision = (dispersion && residual[dispersion.key]) ?? 1;
    return means.map((mu, row) =>
      family.draw(random, { mu, precision, trials: trials[row] }),
    );
  }
  const { variance = 1, power = 0, ar1 = 0 } = residual;
  const { codes, levels } = clusters;
  const previous = new Float64Array(levels.length).fill(NaN);
  return means.map((mean, row) => {
    const last = previous[codes[row]];
    const fresh = random.normal();
    const error = Number.isNaN(last)
      ? fresh
      : ar1 * last + Math.sqrt(1 - ar1 * ar1) * fresh;
    previous[codes[row]] = error;
    return mean + Math.sqrt(variance) * Math.abs(mean) ** power * error;
  });
}
