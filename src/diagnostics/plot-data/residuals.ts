// The two kinds of residual that are plotted: those of rows, and those of levels.
import type { Estimate } from "../../fit/estimate.js";
import { conditionalOf } from "../../model/conditional.js";
import { responseResiduals } from "../../model/residuals.js";
import { drawAround, simulateResponse } from "../../model/simulate.js";
import type { Random } from "../../numeric/random.js";
import { range } from "../../numeric/vector.js";
import { comparableGroups, type Group } from "../checks/groups.js";
import { standardiser } from "../checks/measure.js";

/** Single precision halves the memory of many simulated columns. */
export type Column = Float64Array | Float32Array;

export interface Residuals {
  readonly values: Float64Array;
  /**
   * The same for responses simulated from the fit. It is absent where the model makes
   * the residuals independent and standard normal.
   */
  readonly simulated?: readonly Column[];
  labelOf(index: number): string;
  /** The labels of the outliers that findings name. */
  readonly named: readonly string[];
}

export interface LevelResiduals extends Residuals {
  readonly group: Group;
  /** The effect's index among all the model's. */
  readonly effect: number;
}

/** Fewer give no simultaneous 95% envelope. */
const FEWEST_SIMULATIONS = 19;

/** The least and the greatest of 39 values are pointwise 95% limits. */
export function simulationsFor({ model }: Estimate): number {
  return model.table.rowCount <= 5000 ? 119 : 39;
}

/**
 * Each effect's standardised predictions, for the data and for simulated responses.
 * Predictions are shrunk, and need not be normal under a true model, so only
 * simulation says what they should look like.
 */
export function levelResiduals(
  fit: Estimate,
  random: Random,
  namedIn: (group: string) => string[],
): LevelResiduals[] {
  const effects = comparableGroups(fit.model).flatMap((group) =>
    group.effects.map((effect) => ({ group, effect })),
  );
  if (effects.length === 0) return [];
  const standardise = standardiser(
    fit,
    effects.map(({ effect }) => ({ effect })),
  );
  const observed = standardise(fit.response);
  const simulated = range(simulationsFor(fit)).map(() =>
    standardise(simulateResponse(fit.model, fit.theta, random)),
  );
  return effects.flatMap(({ group, effect }, i) => {
    const usable = simulated
      .map((each) => each[i])
      .filter((values) => values.every(Number.isFinite));
    if (usable.length < FEWEST_SIMULATIONS) return [];
    return {
      group,
      effect,
      values: observed[i],
      simulated: usable,
      labelOf: (level: number) => group.levels[level],
      named: namedIn(group.name),
    };
  });
}

/**
 * The responses less their `means`, for the data and for responses drawn around those
 * means. The noise in the quantile residuals of a discrete response can hide a wrong
 * mean, and these have none.
 */
export function rawResiduals(
  fit: Estimate,
  means: Float64Array,
  random: Random,
): Pick<Residuals, "values" | "simulated"> {
  const { model, theta, response } = fit;
  const conditional = conditionalOf(model, theta);
  const values = responseResiduals(response, means, conditional);
  const { trials } = model.response;
  const simulated = range(simulationsFor(fit)).map(
    () =>
      new Float32Array(
        drawAround(means, conditional, random).map(
          (y, row) => values[row] + (y - response[row]) / trials[row],
        ),
      ),
  );
  return { values, simulated };
}

/** The residuals at some of their indices. */
export function subsetOf(residuals: Residuals, kept: number[]): Residuals {
  const picked = (values: Column): Float64Array =>
    Float64Array.from(kept, (i) => values[i]);
  return {
    values: picked(residuals.values),
    simulated: residuals.simulated?.map(picked),
    labelOf: (i) => residuals.labelOf(kept[i]),
    named: residuals.named,
  };
}
