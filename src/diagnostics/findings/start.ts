// Starting values for a changed model, from the estimates of the present one.
import { defaultStart, type Start } from "../../fit/search/start.js";
import { linearPredictors } from "../../model/fixed-part.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { regress } from "../../model/scaling.js";
import { combine } from "../../numeric/vector.js";

/** What a start needs of a fit. */
export interface Parent {
  readonly model: Model;
  readonly theta: readonly number[];
}

/** Whether the second model describes the logarithm of the first one's response. */
export function takesLogarithm(before: Model, after: Model): boolean {
  // No other change of the response is ever proposed.
  return before.response.name !== after.response.name;
}

/**
 * Parameters that both models have keep their values, and new ones start at
 * their defaults. There is no start on another scale, nor for a new distribution
 * of the random effects, which needs many.
 */
export function startFrom(parent: Parent, model: Model): Start | undefined {
  const [from, to] = [parent.model.specification, model.specification];
  const sameScale =
    from.link === to.link && !takesLogarithm(parent.model, model);
  if (!sameScale || from.random !== to.random) return undefined;
  const defaults = splitParameters(
    model,
    defaultStart(model, model.response.values).theta,
  );
  const sameErrors =
    from.family === to.family &&
    String(parent.model.residual.names) === String(model.residual.names);
  return {
    theta: [
      ...fixedStart(parent, model),
      ...(sameErrors
        ? splitParameters(parent.model, parent.theta).phi
        : defaults.phi),
      ...randomStart(parent, model, defaults.alpha),
    ],
  };
}

/** The coefficients that reproduce the parent's linear predictors. */
function fixedStart({ model, theta }: Parent, { fixed }: Model): number[] {
  return linearPredictors(model.fixed, theta).flatMap((values, predictor) => {
    const columns = fixed.columns.filter(
      (_, i) => fixed.predictorOf[i] === predictor,
    );
    const target = combine(values, [fixed.offsets[predictor]], [-1]);
    return regress(target, columns).coefficients;
  });
}

/** The search cannot leave an SD of exactly 0, where the slope always vanishes. */
const SMALLEST_SD = 0.05;

function randomStart(
  parent: Parent,
  { random }: Model,
  defaults: readonly number[],
): number[] {
  const { names } = parent.model.random;
  const { alpha } = splitParameters(parent.model, parent.theta);
  return random.names.map((name, i) => {
    const value = alpha[names.indexOf(name)] ?? defaults[i];
    const [row, column] = random.parameterisation.free[i]?.entry ?? [0, 1];
    return row === column && Math.abs(value) < SMALLEST_SD
      ? SMALLEST_SD
      : value;
  });
}
