// Gathers the numbers that go into a paper.
import { coefficientNames } from "../../model/parameters.js";
import { range } from "../../numeric/vector.js";
import { type Estimate, startAt } from "../estimate.js";
import {
  bootstrapEffect,
  bootstrapParameter,
  drawReplicate,
  type Replicate,
  testedEffects,
} from "./bootstrap.js";
import { ratioNameOf, tReference, withRatio, withTest } from "./effects.js";
import { explainedVariance } from "./explained-variance.js";
import { influenceOf } from "./influence/index.js";
import { marginalMeansOf } from "./means/index.js";
import { inferenceNotes } from "./notes.js";
import { checkInference, type InferenceSettings } from "./options.js";
import { parameterIntervals } from "./parameters.js";
import type { Effect, Inference } from "./result.js";
import { testTerms } from "./terms.js";

/** `replicateOf` gives a bootstrap replicate by its number, or undefined if its refit failed. */
export function infer(
  fit: Estimate,
  settings: InferenceSettings,
  replicateOf = (number: number): Replicate | undefined =>
    drawReplicate(fit.model, startAt(fit), settings, number),
): Inference {
  const { model } = fit;
  const { level, seed } = settings;
  checkInference(model, settings);
  const drawn = range(settings.replicates).map(replicateOf);
  const replicates = drawn.filter((replicate) => replicate !== undefined);
  const bootstrap = drawn.length > 0 && {
    replicates: drawn.length,
    failed: drawn.length - replicates.length,
    seed,
  };

  const effects = testedEffects(fit, settings)
    .map((effect) => withTest(fit, effect, tReference(level)))
    .map((effect, i) =>
      bootstrap ? bootstrapEffect(effect, i, replicates, level) : effect,
    );
  const coefficients = effects.splice(0, coefficientNames(model).length);
  const zero = effects.splice(0, effects.length - settings.contrasts.length);
  const ratioName = ratioNameOf(model);
  const withRatios = (list: Effect[]): Effect[] =>
    ratioName ? list.map(withRatio) : list;

  const { influence, jackknifeSes } = influenceOf(fit, coefficients, level);
  const { notes, ...explained } = explainedVariance(fit);
  const allFree = model.fixed.names.length === model.fixed.allNames.length;
  const inference = {
    level,
    ratioName,
    coefficients: withRatios(coefficients).map((coefficient, i) => ({
      ...coefficient,
      jackknifeSe: jackknifeSes[i],
    })),
    zero: zero.map(withRatio),
    contrasts: withRatios(effects),
    parameters: parameterIntervals(fit, level).map((parameter) =>
      bootstrap ? bootstrapParameter(parameter, replicates, level) : parameter,
    ),
    terms: allFree ? testTerms(fit) : [],
    ...explained,
    means: settings.means.flatMap((text) => marginalMeansOf(fit, text, level)),
    influence,
    ...(bootstrap && { bootstrap }),
  };
  return { ...inference, notes: [...inferenceNotes(fit, inference), ...notes] };
}
