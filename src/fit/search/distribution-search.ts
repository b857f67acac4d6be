// The search for a distribution of the random effects other than the normal.
import type { Sample } from "../../../bindings/inputs.js";
import { FitError } from "../../errors.js";
import { buildModel } from "../../model/build.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { dot } from "../../numeric/vector.js";
import { divergenceTest, isUnbounded } from "./boundary.js";
import {
  type IntegratedOptimum,
  maximiseClusters,
  prescribedRule,
} from "../integration/rule-choice.js";
import { QuadratureSchedule } from "../integration/schedule.js";
import { ClusterLikelihood } from "../likelihood/clusters.js";
import { maximise } from "./optimise/maximise.js";
import { distinctMaxima, MULTISTART_GAIN } from "./multistart.js";
import { unitPosteriors } from "../integration/posterior.js";
import type { NamedRule } from "../integration/rules.js";
import type { Start } from "./start.js";

const MAX_STARTS = 40;
const SHORTLISTED = 10;
/**
 * This many of the best distinct maxima of the rough searches are refined to
 * full accuracy.
 */
const REFINED_MAXIMA = 2;

/** The same model with normal random effects. */
function withNormalEffects(model: Model): Model {
  const normal = buildModel(model.table, {
    ...model.specification,
    random: "normal",
  });
  return { ...normal, coarsening: model.coarsening };
}

/**
 * Fits the model with normal random effects first, and then searches from each
 * of the starting values that the distribution derives from that fit.
 */
export function maximiseFromManyStarts(
  likelihood: ClusterLikelihood,
  startFor: (normal: Model) => Start,
): IntegratedOptimum {
  const starts = distributionStarts(
    likelihood.model,
    likelihood.sample,
    startFor,
  );
  if (starts.length === 1) {
    return maximiseClusters(likelihood, { theta: starts[0] });
  }

  const schedule = new QuadratureSchedule(likelihood);
  const search = {
    rough: MULTISTART_GAIN,
    diverged: divergenceTest(likelihood.model),
  };
  const ruleAt = (theta: number[]): NamedRule =>
    prescribedRule(likelihood) ?? schedule.finestUpTo(theta, 1);
  const { weights } = likelihood.sample;
  const logLikAt = (theta: number[]): number =>
    dot(likelihood.logs(theta, ruleAt(theta)), weights);

  const maxima = distinctMaxima(shortlist(starts, logLikAt), (theta) =>
    maximise(likelihood.objective(ruleAt(theta)), theta, search),
  );
  const [best] = distinctMaxima(maxima.slice(0, REFINED_MAXIMA), ({ point }) =>
    maximiseClusters(likelihood, { theta: point.theta, level: 1 }),
  );
  if (best) return inCanonicalForm(likelihood, best);
  throw new FitError(
    "The likelihood cannot be evaluated at any of the starting values.",
  );
}

/**
 * If there are too many starts, keeps those with the highest likelihood and an
 * evenly spaced sample of all of them.
 */
function shortlist(
  starts: number[][],
  logLikAt: (theta: number[]) => number,
): number[][] {
  if (starts.length <= MAX_STARTS) return starts;
  const highest = starts
    .map((theta) => ({ theta, value: logLikAt(theta) || -Infinity }))
    .sort((a, b) => b.value - a.value)
    .slice(0, SHORTLISTED)
    .map(({ theta }) => theta);
  const stride = Math.ceil(starts.length / SHORTLISTED);
  return [
    ...new Set([...highest, ...starts.filter((_, i) => i % stride === 0)]),
  ];
}

function distributionStarts(
  model: Model,
  sample: Sample,
  startFor: (normal: Model) => Start,
): number[][] {
  const normal = new ClusterLikelihood(withNormalEffects(model), sample);
  const first = startFor(normal.model);
  const optimum = maximiseClusters(normal, first);
  const { theta } = isUnbounded(normal.model, optimum) ? first : optimum.point;
  const { beta, phi, alpha } = splitParameters(normal.model, theta);
  const { covariance, variance } = normal.model.random.split(alpha);
  const starts = model.random.distribution.starts({
    factor: normal.model.random.factor(alpha),
    predictions: unitPosteriors(normal, theta, optimum.rule).map(
      ({ mean }) => mean,
    ),
  });
  // At a variance of 0 the shape parameters would have no effect on the
  // likelihood.
  const awayFromZero = covariance.map((value, i) => {
    const [row, column] = model.random.parameterisation.free[i].entry;
    return row === column && Math.abs(value) < 0.1 ? 0.1 : value;
  });
  return starts.map(({ shape, shrinkage }) => [
    ...beta,
    ...phi,
    ...awayFromZero.map((value) => shrinkage * value),
    ...shape,
    ...variance,
  ]);
}

/**
 * Puts the shape in its canonical form. Mixture components can change order up
 * to the last step, so this comes after the search.
 */
function inCanonicalForm(
  likelihood: ClusterLikelihood,
  optimum: IntegratedOptimum,
): IntegratedOptimum {
  const theta = canonicalParameters(likelihood.model, optimum.point.theta);
  if (!theta) return optimum;
  return maximiseClusters(likelihood, {
    theta,
    level: optimum.accuracy?.level,
  });
}

/** θ with the shape in its canonical form, or undefined if it already is. */
export function canonicalParameters(
  model: Model,
  theta: readonly number[],
): number[] | undefined {
  const { beta, phi, alpha } = splitParameters(model, theta);
  const { covariance, shape, variance } = model.random.split(alpha);
  const standard = model.random.distribution.canonical?.(shape);
  return standard && [...beta, ...phi, ...covariance, ...standard, ...variance];
}
