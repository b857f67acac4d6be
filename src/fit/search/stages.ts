// The stages of a search on independent clusters, from the starting values to
// the maximum.
import type { Matrix } from "../../numeric/matrix.js";
import { plus } from "../../numeric/vector.js";
import { divergenceTest } from "./boundary.js";
import type { QuadratureSchedule } from "../integration/schedule.js";
import type { ClusterLikelihood } from "../likelihood/clusters.js";
import { scoreOuterProduct, type Units } from "../likelihood/units.js";
import { maximise, type Optimum } from "./optimise/maximise.js";
import { trustRegionStep } from "./optimise/trust-region.js";
import type { NamedRule } from "../integration/rules.js";
import type { Start } from "./start.js";

export interface RuleOptimum extends Optimum {
  readonly rule: NamedRule;
  readonly units: Units;
}

/**
 * A step whose predicted gain and length are below these is taken without
 * evaluating the likelihood at its end.
 */
const LAST_GAIN = 1e-7;
const LAST_REPLICATE_GAIN = 1e-4;
const LAST_STEP = 0.01;

/** Gets close to the maximum with the cheapest rule. */
export function searchRoughly(
  likelihood: ClusterLikelihood,
  schedule: QuadratureSchedule,
  start: Start,
): Start {
  const diverged = divergenceTest(likelihood.model);
  // The rule is chosen again at each θ, because a shared grid must become finer
  // as the variance grows.
  const objective = likelihood.objective((theta) =>
    schedule.finestUpTo(theta, 0),
  );
  const { point, information } = maximise(objective, start.theta, {
    guess: () =>
      guessInformation(likelihood, start, schedule.finestUpTo(start.theta, 0)),
    rough: schedule.roughGain,
    diverged,
  });
  if (diverged(point.theta)) return start;
  return { ...start, theta: point.theta, information };
}

/**
 * For a logistic model, a Hessian costs as much as several gradients. So these
 * steps reuse the information at hand, after
 * which the final search usually needs a single pass.
 */
function refineWithoutHessian(
  likelihood: ClusterLikelihood,
  rule: NamedRule,
  start: Start,
): Start {
  if (!likelihood.hasCheapScores || !start.information) return start;
  const objective = likelihood.objective(rule);
  const { point, information } = maximise(
    (theta) => objective(theta, false),
    start.theta,
    {
      guess: () => start.information,
      rough: start.replicate ? LAST_REPLICATE_GAIN : LAST_GAIN,
      diverged: divergenceTest(likelihood.model),
    },
  );
  const { move } = trustRegionStep(information, point.gradient, LAST_STEP);
  return { ...start, theta: plus(point.theta, move), information };
}

export function maximiseByRule(
  likelihood: ClusterLikelihood,
  rule: NamedRule,
  start: Start,
  maxHessianError?: number,
): RuleOptimum {
  const near = refineWithoutHessian(likelihood, rule, start);
  const optimum = maximise(
    likelihood.objective(rule, maxHessianError),
    near.theta,
    {
      guess: () => guessInformation(likelihood, near, rule),
      replicate: start.replicate,
      diverged: divergenceTest(likelihood.model),
    },
  );
  const units = likelihood.units(optimum.point.theta, rule);
  return { rule, units, ...optimum };
}

/**
 * The outer product of the scores approximates the information and needs no
 * further pass. It is a poor guide to shape parameters, so it is used only for
 * normal random effects.
 */
function guessInformation(
  likelihood: ClusterLikelihood,
  { theta, information }: Start,
  rule: NamedRule,
): Matrix | undefined {
  if (information || likelihood.model.random.distribution.kind !== "normal") {
    return information;
  }
  return scoreOuterProduct(
    likelihood.units(theta, rule),
    likelihood.sample.weights,
  );
}
