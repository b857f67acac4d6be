// A cheap version of a fit's likelihood, on which to look for other maxima.
import { lazy } from "../../memoise.js";
import { isLinear } from "../../model/kinds.js";
import { MIN_SNP_POINTS } from "../../model/support.js";
import { identity, type Matrix } from "../../numeric/matrix.js";
import { dot } from "../../numeric/vector.js";
import type { ClusterFit, Estimate } from "../estimate-types.js";
import { hermiteRule, type NamedRule } from "../integration/rules.js";
import { ClusterLikelihood } from "../likelihood/clusters.js";
import { LinearLikelihood } from "../likelihood/linear.js";
import { SparseLikelihood } from "../likelihood/sparse.js";
import { divergenceTest, hasTinyResiduals } from "./boundary.js";
import { maximiseLinear } from "./linear-search.js";
import {
  distinctMaxima,
  isSameMaximum,
  MULTISTART_GAIN,
} from "./multistart.js";
import { maximise, type Optimum } from "./optimise/maximise.js";
import type { Objective, Point } from "./optimise/objective.js";

export interface CoarseSearch {
  /** The coarse log-likelihood at the fit's own maximum. */
  readonly value: number;
  /** Where searches from these starts end, other than at the fit's own maximum. */
  explore(starts: readonly (readonly number[])[]): Optimum[];
  /** Goes on from such an end, to the accuracy of a replicate. */
  verify(end: Optimum): Optimum;
  /** How much higher a point is than the fit, by the fit's own rule. */
  gainAt(point: Point): number;
}

/** Nodes per dimension for one, two and three effects; more if the fit needed a fine rule. */
const COARSE_POINTS = { usual: [4, 3, 2], fine: [10, 5, 3] };
const FINE_LEVEL = 4;

export function coarseSearch(fit: Estimate): CoarseSearch {
  const { climb, verify, accurate } = isLinear(fit.model)
    ? linearMethods(fit)
    : approximateMethods(fit);
  const own = climb(fit.theta);
  const { value } = own.point;
  const reference = lazy(() => accurate?.(fit.theta) ?? value);
  return {
    value,
    explore: (starts) =>
      distinctMaxima(starts, (theta) => climb(theta, own)).filter(
        ({ point }) => !isSameMaximum(point.value, value),
      ),
    verify,
    gainAt: (point) => (accurate?.(point.theta) ?? point.value) - reference(),
  };
}

interface Methods extends Pick<CoarseSearch, "verify"> {
  climb(theta: readonly number[], known?: Optimum): Optimum;
  /** The fit's own log-likelihood, if `climb` uses a coarser one. */
  accurate?(theta: readonly number[]): number;
}

/** A linear model's own search is cheap enough. */
function linearMethods({ model, response }: Estimate): Methods {
  const likelihood = new LinearLikelihood(model, response);
  return {
    climb: (theta) => maximiseLinear(likelihood, { theta, replicate: true }),
    verify: (end) => end,
  };
}

function approximateMethods(fit: Estimate): Methods {
  const { objective, accurate } = coarseLikelihood(fit);
  const diverged = extremeTest(fit);
  return {
    accurate,
    climb: (theta, known) =>
      maximise(objective(), theta, {
        // Far from a maximum, the curvature is not worth computing.
        guess: () => identity(theta.length),
        rough: MULTISTART_GAIN,
        known,
        diverged,
      }),
    verify(end) {
      if (!end.converged) return end;
      const guess = (): Matrix => end.information;
      return maximise(objective(), end.point.theta, {
        guess,
        replicate: true,
        diverged,
      });
    },
  };
}

/** Each search takes a new objective, which keeps the modes of its own best point. */
function coarseLikelihood({
  model,
  response,
  clusters,
}: Estimate): Pick<Methods, "accurate"> & { objective(): Objective } {
  if (!clusters) {
    const sparse = new SparseLikelihood(model, response);
    return { objective: () => sparse.objective(false) };
  }
  const { sample } = clusters.likelihood;
  const rule = coarserRule(clusters);
  const distribution = model.random.distribution.coarse;
  const random = distribution && model.random.withDistribution(distribution);
  const coarse = new ClusterLikelihood(
    random ? { ...model, random } : model,
    sample,
  );
  const objective = (): Objective => coarse.objective(rule);
  if (rule === clusters.rule && !random) return { objective };
  const own = new ClusterLikelihood(model, sample);
  return {
    objective,
    accurate: (theta) => dot(own.logs(theta, clusters.rule), sample.weights),
  };
}

/** Tells when a search has left the fit for an infinite variance or an exact fit. */
export function extremeTest({
  model,
  theta,
}: Estimate): (other: readonly number[]) => boolean {
  const diverged = divergenceTest(model);
  // A count without overdispersion is no exact fit, and has a true maximum.
  if (!model.family.support.continuous || hasTinyResiduals(model, theta)) {
    return diverged;
  }
  return (other) => diverged(other) || hasTinyResiduals(model, other);
}

function coarserRule({ likelihood, rule, accuracy }: ClusterFit): NamedRule {
  const { dimension, distribution } = likelihood.model.random;
  const isFine = (accuracy?.level ?? 0) >= FINE_LEVEL;
  const points =
    COARSE_POINTS[isFine ? "fine" : "usual"].at(dimension - 1) ?? 1;
  const fewest = distribution.kind === "snp" ? MIN_SNP_POINTS : 1;
  const coarse = hermiteRule(Math.max(points, fewest), dimension);
  const isCheaper = coarse.logWeights.length < rule.logWeights.length;
  return isCheaper || !rule.adaptive ? coarse : rule;
}
