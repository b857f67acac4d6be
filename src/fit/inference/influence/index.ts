// How much the fixed effects depend on each level of each grouping factor.
import type { Factor } from "../../../data/factor.js";
import { INTERCEPT } from "../../../model/auxiliary.js";
import { isNested } from "../../../model/cells.js";
import { isLinear } from "../../../model/kinds.js";
import { tCritical } from "../../../numeric/critical-values.js";
import {
  invertPositive,
  quadraticForm,
  submatrix,
} from "../../../numeric/matrix.js";
import {
  dot,
  plus,
  range,
  standardDeviation,
} from "../../../numeric/vector.js";
import type { Estimate } from "../../estimate.js";
import { testCoefficients } from "../effects.js";
import type { Effect, Influence, LevelInfluence } from "../result.js";
import { covarianceOf } from "../sampling.js";
import { isUndetermined } from "../uncertainty.js";
import { changesThroughVariances, unitSteps } from "./cluster-steps.js";
import { linearSteps } from "./linear-steps.js";
import { coefficientsIn, refitWithout } from "./refit.js";
import type { Step } from "./step.js";

const MAX_LISTED = 5000;

/** A grouping factor, with an entry for each of its levels in their order. */
interface Grouping {
  readonly group: string;
  readonly factor: Factor;
  readonly levels: LevelInfluence[];
}

/** `coefficients` are the fit's own, tested at this confidence level. */
export function influenceOf(
  fit: Estimate,
  coefficients: readonly Effect[],
  level: number,
): { influence: Influence[]; jackknifeSes: (number | null)[] } {
  const { model } = fit;
  if (coefficients.every(({ se }) => se === null)) {
    return { influence: [], jackknifeSes: coefficients.map(() => null) };
  }
  const describe = stepDescriber(fit, coefficients);
  const stepsOf = stepFinder(fit);
  const factors = new Map(model.random.blocks.map((b) => [b.group, b.factor]));
  const groupings = [...factors].map(([group, factor]) => ({
    group,
    factor,
    levels: stepsOf(group, factor).map((step, k) =>
      describe(factor.levels[k], step),
    ),
  }));
  const jackknifeSes = jackknife(groupings, coefficients);

  for (const [{ factor, levels }, k] of worstLevels(
    groupings,
    coefficients,
    level,
  )) {
    const smaller = refitWithout(fit, factor, k);
    if (!smaller) continue;
    const change = plus(coefficientsIn(model, smaller), fit.theta, -1);
    levels[k] = {
      ...describe(factor.levels[k], { change, flat: [] }),
      refitted: true,
      flipped: flips(coefficients, testCoefficients(smaller), level),
    };
  }
  const influence = groupings.map(({ group, levels }) => ({
    group,
    levels: levels
      .sort((a, b) => b.cooksDistance - a.cooksDistance)
      .slice(0, MAX_LISTED),
  }));
  return { influence, jackknifeSes };
}

function stepFinder(fit: Estimate): (group: string, factor: Factor) => Step[] {
  const { model, clusters, unitOf } = fit;
  if (!clusters || !unitOf) return linearSteps(fit);
  if (isLinear(model)) {
    const further = changesThroughVariances(fit, clusters);
    return (group, factor) =>
      linearSteps(fit)(group, factor).map(({ change, flat }, k) => ({
        change: plus(change, further[unitOf[k]]),
        flat,
      }));
  }
  // The clusters' scores are not those that h-likelihood sets to 0.
  if (model.specification.method !== "ml") return linearSteps(fit);
  const steps = unitSteps(fit, clusters);
  return () => Array.from(unitOf, (unit) => steps[unit]);
}

/** Returns a function that puts a step on the user's scale. */
function stepDescriber(
  fit: Estimate,
  coefficients: readonly Effect[],
): (name: string, step: Step) => LevelInfluence {
  const { names, transform } = fit.model.fixed;
  const rows = coefficients.map(({ name }) => transform[names.indexOf(name)]);
  // An ordinal model's first threshold is among the internal coefficients.
  const first = fit.model.response.categories ? 1 : 0;
  const indices = range(names.length).slice(first);
  const precision =
    invertPositive(submatrix(covarianceOf(fit), indices)) ??
    submatrix(fit.information, indices);
  return (name, { change, flat }) => ({
    name,
    cooksDistance:
      quadraticForm(precision, change.slice(first)) / indices.length,
    changes: rows.map((row) => {
      // A held coefficient has no row.
      if (!row) return 0;
      return isUndetermined(flat, row) ? null : dot(row, change);
    }),
    refitted: false,
    flipped: [],
  });
}

/** √((n - 1)/n Σ (Δᵢ - Δ̄)²), over the levels of the factor that all others are nested in. */
function jackknife(
  groupings: readonly Grouping[],
  coefficients: readonly Effect[],
): (number | null)[] {
  const outermost = groupings.find((outer) =>
    groupings.every((inner) => isNested(inner.factor, outer.factor)),
  );
  return coefficients.map(({ se }, j) => {
    if (!outermost || se === null) return null;
    const changes = outermost.levels.map((each) => each.changes[j] ?? NaN);
    const spread = standardDeviation(changes) * Math.sqrt(changes.length - 1);
    return Number.isNaN(spread) ? null : spread;
  });
}

const MAX_REFITS = 3;
/** A step that moves no coefficient by this many standard errors is accurate enough. */
const LARGE_SHIFT = 0.5;
/** A refit changes the standard errors too, so a step this much longer is screened. */
const FLIP_MARGIN = 1.5;

/** The levels to refit: the most influential, then any that may flip a conclusion, then other large steps. */
function worstLevels(
  groupings: readonly Grouping[],
  coefficients: readonly Effect[],
  level: number,
): [Grouping, number][] {
  const criticals = coefficients.map(({ df }) =>
    tCritical(level, df ?? Infinity),
  );
  const priorityOf = ({ changes }: LevelInfluence): number => {
    if (changes.includes(null)) return 0;
    return coefficients.reduce((priority, { name, estimate, se }, j) => {
      if (se === null) return priority;
      const change = changes[j] ?? 0;
      const beyond = (value: number): boolean =>
        Math.abs(value) > criticals[j] * se;
      const mayFlip =
        isConclusion(name) &&
        beyond(estimate) !== beyond(estimate + FLIP_MARGIN * change);
      const isLarge = Math.abs(change) > LARGE_SHIFT * se;
      return Math.max(priority, mayFlip ? 2 : Number(isLarge));
    }, 0);
  };
  const [worst, ...others] = groupings
    .flatMap((grouping) =>
      grouping.levels.flatMap((each, k) => {
        const priority = priorityOf(each);
        const distance = each.cooksDistance;
        return priority > 0 ? { grouping, k, priority, distance } : [];
      }),
    )
    .sort((a, b) => b.distance - a.distance);
  if (!worst) return [];
  return [worst, ...others.sort((a, b) => b.priority - a.priority)]
    .slice(0, MAX_REFITS)
    .map(({ grouping, k }) => [grouping, k]);
}

/** Nobody asks whether an intercept is 0. */
const isConclusion = (name: string): boolean => !name.endsWith(INTERCEPT);

function flips(
  before: readonly Effect[],
  after: readonly Effect[],
  level: number,
): LevelInfluence["flipped"] {
  return after.flatMap(({ name, p }, j) => {
    const original = before[j].p;
    if (p === null || original === null || !isConclusion(name)) return [];
    return p <= 1 - level === original <= 1 - level ? [] : { name, p };
  });
}
