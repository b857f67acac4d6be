import { FitError } from "../errors.js";
import type { Random } from "../numeric/random.js";
import { conditionalOf, drawAround } from "./conditional.js";
import { effectSampler } from "./distributions/sample.js";
import { conditionalPredictors, meansAt, ownRows } from "./means.js";
import type { Model } from "./model.js";
import { splitParameters } from "./parameters.js";

const MAX_TRIES = 100;

/** A new response for every row, with new random effects. */
export function simulateResponse(
  model: Model,
  theta: readonly number[],
  random: Random,
): Float64Array {
  return drawAround(
    drawMeans(model, theta, random),
    conditionalOf(model, theta),
    random,
  );
}

/** Each row's `mu`. Under the inverse link, effects that make a mean negative are drawn again. */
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
      // Factors are independent, so each keeps only its own effects of a draw of all.
      draw(random).forEach((b, effect) => {
        if (groups[effect] === group) {
          effects[effect][level] = scales[level] * b;
        }
      });
    }
  }
  return effects;
}
