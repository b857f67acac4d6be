// Selects the tests and prepares them once for a model, so that they can be run
// on the observed response and on many simulated ones.
import { FitError, ifPossible } from "../../errors.js";
import { type Estimate, estimate, refit, startAt } from "../../fit/estimate.js";
import type { Start } from "../../fit/search/start.js";
import { memoise } from "../../memoise.js";
import type { Model } from "../../model/model.js";
import { simulateResponse } from "../../model/simulate.js";
import type { Random } from "../../numeric/random.js";
import { DIAGNOSTICS, type TestId } from "./catalog.js";
import {
  type Fits,
  isSkip,
  type Part,
  type PreparedTest,
  type Skip,
} from "./diagnostic.js";
import { rankingFits } from "./ranking-fits.js";
import type { Settings } from "../settings.js";
import type { Skipped } from "../result.js";

export interface SelectedTest {
  readonly id: TestId;
  readonly part: Part;
  readonly test: PreparedTest;
  /** Whether the user asked for it by name. */
  readonly named: boolean;
}

export interface TestSelection {
  readonly model: Model;
  /** In the catalog's order. */
  readonly tests: readonly SelectedTest[];
  readonly skipped: readonly Skipped[];
}

/** For each selected test, the numbers that its `measure` returned. */
export type Measures = number[][];

/**
 * The fits to the observed data, as plain data. Replicates are simulated from
 * the user's fit, and their refits start from these estimates.
 */
export type ParentFits = Readonly<Record<keyof Fits, Start>>;

/**
 * Prepares the tests in `ids`, or by default all, and records why any do not
 * apply.
 */
export function selectTests(
  model: Model,
  settings: Settings,
  ids?: readonly TestId[],
): TestSelection {
  const tests: SelectedTest[] = [];
  const skipped: Skipped[] = [];
  for (const diagnostic of DIAGNOSTICS) {
    const { id, part } = diagnostic;
    if (ids && !ids.includes(id)) continue;
    const test = diagnostic.prepare(model, settings);
    const selected = isSkip(test) ? test : { id, part, test, named: !!ids };
    const chosen = isSkip(selected)
      ? selected
      : (skipUnlessNamed(selected) ?? selected);
    if (isSkip(chosen)) skipped.push({ id, reason: chosen.skip });
    else tests.push(chosen);
  }
  return { model, tests, skipped };
}

/** Why a test that the user did not name is left out, if it is. */
export function skipUnlessNamed(
  { named, test }: SelectedTest,
  fits?: Fits,
): Skip | undefined {
  return named ? undefined : test.notByDefault?.(fits);
}

/** The same model, to be fitted by maximum likelihood. */
const byMaximumLikelihood = memoise((model: Model): Model => {
  const { specification } = model;
  if (specification.method === "ml") return model;
  return { ...model, specification: { ...specification, method: "ml" } };
});

/** Adds the maximum-likelihood fit, refitting if the user chose another method. */
export function fitsOf(userFit: Estimate): Fits {
  const model = byMaximumLikelihood(userFit.model);
  return {
    userFit,
    ml:
      model === userFit.model
        ? userFit
        : refit(userFit, userFit.response, model),
  };
}

export function measureAll(
  { tests }: Pick<TestSelection, "tests">,
  fits: Fits,
): Measures {
  return tests.map(({ test }) => ifPossible(() => test.measure(fits)) ?? [NaN]);
}

/** The tests by which the observed data can be ranked among replicates. */
export function definedTests(
  tests: readonly SelectedTest[],
  fits: Fits,
): SelectedTest[] {
  if (tests.length === 0 || !fits.userFit.converged || !fits.ml.converged) {
    return [];
  }
  const measures = measureAll({ tests }, rankingFits(fits));
  return tests.filter((_, i) => !Number.isNaN(measures[i][0]));
}

/** The replicates are integrated by the rules of `ranked`. */
export function parentFitsOf(fits: Fits, ranked = fits): ParentFits {
  const startOf = (key: keyof Fits): Start => ({
    ...startAt(fits[key]),
    level: startAt(ranked[key]).level,
    replicate: true,
  });
  return { userFit: startOf("userFit"), ml: startOf("ml") };
}

/**
 * Simulates a response from the user's fit, and refits it. Returns undefined if the
 * response cannot be simulated (for example, a negative mean under the inverse
 * link) or the refit reaches no verified maximum. If the user chose another method,
 * the maximum-likelihood fit is made only when a test asks for it.
 */
export function drawFits(
  model: Model,
  parents: ParentFits,
  random: Random,
): Fits | undefined {
  const response = ifPossible(() =>
    simulateResponse(model, parents.userFit.theta, random),
  );
  const userFit = response && verifiedFit(model, response, parents.userFit);
  if (!userFit) return undefined;
  const variant = byMaximumLikelihood(model);
  let ml: Estimate | false | undefined =
    variant === model ? userFit : undefined;
  return {
    userFit,
    get ml() {
      ml ??= verifiedFit(variant, response, parents.ml) ?? false;
      if (ml) return ml;
      throw new FitError("The refit is not a verified, finite maximum.");
    },
  };
}

function verifiedFit(
  model: Model,
  response: Float64Array,
  start: Start,
): Estimate | undefined {
  const found = ifPossible(() => estimate(model, response, { start }));
  return found?.converged ? found : undefined;
}
