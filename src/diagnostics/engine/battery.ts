// The chosen tests, prepared once for a model and then run on many responses.
import { ifPossible } from "../../errors.js";
import { type Estimate, estimate, refit, startAt } from "../../fit/estimate.js";
import type { Start } from "../../fit/search/start.js";
import { memoise } from "../../memoise.js";
import type { Model } from "../../model/model.js";
import { simulateResponse } from "../../model/simulate.js";
import type { Random } from "../../numeric/random.js";
import { DIAGNOSTICS } from "./catalog.js";
import { type Fits, isSkip, type PreparedTest } from "./diagnostic.js";
import type { Part, TestId } from "./ids.js";
import type { Settings } from "../options.js";
import type { Skipped } from "../result.js";

export interface ReadyTest {
  readonly id: TestId;
  readonly part: Part;
  readonly test: PreparedTest;
  /** Whether the user asked for it by name. */
  readonly named: boolean;
}

export interface Battery {
  readonly model: Model;
  /** In the catalog's order. */
  readonly tests: readonly ReadyTest[];
  readonly skipped: readonly Skipped[];
}

/** For each test of a battery, what its `measure` returned. */
export type Measures = number[][];

/** Where replicates are drawn and their refits start; plain data. */
export type Origin = Readonly<Record<keyof Fits, Start>>;

/** Without `ids`, every test is tried. */
export function prepareBattery(
  model: Model,
  settings: Settings,
  ids?: readonly TestId[],
): Battery {
  const tests: ReadyTest[] = [];
  const skipped: Skipped[] = [];
  for (const diagnostic of DIAGNOSTICS) {
    const { id, part } = diagnostic;
    if (ids && !ids.includes(id)) continue;
    const prepared = diagnostic.prepare(model, settings);
    const test =
      ids || isSkip(prepared) ? prepared : (prepared.notByDefault ?? prepared);
    if (isSkip(test)) skipped.push({ id, reason: test.skip });
    else tests.push({ id, part, test, named: ids !== undefined });
  }
  return { model, tests, skipped };
}

/** The same model, to be fitted by maximum likelihood. */
const byMaximumLikelihood = memoise((model: Model): Model => {
  const { specification } = model;
  if (specification.method === "ml") return model;
  return { ...model, specification: { ...specification, method: "ml" } };
});

/** Adds the maximum-likelihood fit, where the user's method is another. */
export function fitsOf(own: Estimate): Fits {
  const model = byMaximumLikelihood(own.model);
  return {
    own,
    ml: model === own.model ? own : refit(own, own.response, model),
  };
}

export function measureAll({ tests }: Battery, fits: Fits): Measures {
  return tests.map(({ test }) => ifPossible(() => test.measure(fits)) ?? [NaN]);
}

export function originOf({ own, ml }: Fits): Origin {
  return { own: startAt(own), ml: startAt(ml) };
}

/**
 * Draws a response from the user's fit, refits it and measures every test.
 * Undefined where the draw is impossible, as a negative mean under the inverse
 * link is, or a refit reaches no verified maximum.
 */
export function drawReplicate(
  battery: Battery,
  origin: Origin,
  random: Random,
): Measures | undefined {
  const { model } = battery;
  const response = ifPossible(() =>
    simulateResponse(model, origin.own.theta, random),
  );
  if (!response) return undefined;
  const own = verifiedFit(model, response, origin.own);
  const variant = byMaximumLikelihood(model);
  const ml =
    own && variant !== model ? verifiedFit(variant, response, origin.ml) : own;
  return own && ml && measureAll(battery, { own, ml });
}

function verifiedFit(
  model: Model,
  response: Float64Array,
  start: Start,
): Estimate | undefined {
  const found = ifPossible(() => estimate(model, response, { start }));
  return found?.converged ? found : undefined;
}
