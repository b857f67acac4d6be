// Parametric-bootstrap intervals. Effects get the bootstrap-t interval, which
// stays accurate with few clusters. Other parameters get the percentile interval,
// which stays within their range.
import { ifPossible } from "../../errors.js";
import type { Model } from "../../model/model.js";
import { simulateResponse } from "../../model/simulate.js";
import { Random } from "../../numeric/random.js";
import { type Estimate, estimate } from "../estimate.js";
import type { Start } from "../search/start.js";
import { contrastEstimate, type LinearEstimate } from "./contrast.js";
import { coefficientEstimates, zeroEstimates } from "./effects.js";
import { type InferenceSettings, leastReplicates } from "./options.js";
import { parameterIntervals } from "./parameters.js";
import type { Effect, ParameterInterval } from "./result.js";
import { standardError } from "./sampling.js";

/** What is kept of one refit. */
export interface Replicate {
  /** In the order of `testedEffects`. */
  readonly effects: readonly { estimate: number; se: number | null }[];
  readonly parameters: ReadonlyMap<string, number>;
}

/** The fixed effects, then the coefficients for zeros, then the contrasts. */
export function testedEffects(
  fit: Estimate,
  { contrasts }: InferenceSettings,
): LinearEstimate[] {
  return [
    ...coefficientEstimates(fit),
    ...zeroEstimates(fit),
    ...contrasts.map((contrast) => contrastEstimate(fit, contrast)),
  ];
}

/** This keeps the draws apart from those of the diagnostics with the same seed. */
const STREAM = 17;

/** Simulates from the fit that `start` describes. It is undefined if the refit fails. */
export function drawReplicate(
  model: Model,
  start: Start,
  settings: InferenceSettings,
  number: number,
): Replicate | undefined {
  const random = new Random(settings.seed, STREAM, number);
  const fit = ifPossible(() =>
    estimate(model, simulateResponse(model, start.theta, random), { start }),
  );
  if (!fit?.converged) return undefined;
  const parameters = parameterIntervals(fit, settings.level);
  return {
    effects: testedEffects(fit, settings).map(({ estimate, gradient }) => ({
      estimate,
      se: standardError(fit, gradient),
    })),
    parameters: new Map(parameters.map((each) => [each.name, each.estimate])),
  };
}

/** `index` is the effect's place in `testedEffects`. */
export function bootstrapEffect(
  effect: Effect,
  index: number,
  replicates: readonly Replicate[],
  level: number,
): Effect {
  const { estimate, se, statistic } = effect;
  if (se === null || statistic === null) return effect;
  const pivots = replicates.flatMap(({ effects }) => {
    const refitted = effects[index];
    return refitted.se ? (refitted.estimate - estimate) / refitted.se : [];
  });
  const limits = centralLimits(pivots, level);
  if (!limits) return { ...effect, lower: null, upper: null };
  const above = pivots.filter((pivot) => pivot >= statistic).length;
  const rarer = Math.min(above, pivots.length - above);
  return {
    ...effect,
    lower: estimate - limits.upper * se,
    upper: estimate - limits.lower * se,
    bootstrapP: Math.min((2 * (rarer + 1)) / (pivots.length + 1), 1),
  };
}

export function bootstrapParameter(
  { name, estimate }: ParameterInterval,
  replicates: readonly Replicate[],
  level: number,
): ParameterInterval {
  const values = replicates.flatMap((each) => each.parameters.get(name) ?? []);
  const limits = centralLimits(values, level) ?? { lower: null, upper: null };
  return { name, estimate, ...limits };
}

/** The order statistics that leave at most (1 - level) / 2 of a new draw on each side. */
function centralLimits(
  values: readonly number[],
  level: number,
): { lower: number; upper: number } | undefined {
  if (values.length < leastReplicates(level)) return undefined;
  const sorted = Float64Array.from(values).sort();
  // The small term keeps a whole number from being rounded down.
  const rank = Math.floor(((values.length + 1) * (1 - level)) / 2 + 1e-9);
  const outside = Math.max(rank - 1, 0);
  return { lower: sorted[outside], upper: sorted[sorted.length - 1 - outside] };
}
