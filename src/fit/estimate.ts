import type { Sample } from "../../bindings/inputs.js";
import { ifPossible } from "../errors.js";
import { lazy } from "../memoise.js";
import { mergeSample } from "../model/clusters.js";
import type { Model } from "../model/model.js";
import { isLinear } from "../model/kinds.js";
import type { ClusterFit, Estimate, SampleEstimate } from "./estimate-types.js";
import { invertInformation } from "./inference/uncertainty.js";
import {
  clustersDependOnMode,
  laplaceDependsOnMode,
} from "./integration/modes.js";
import {
  type IntegratedOptimum,
  maximiseClusters,
  prescribedRule,
} from "./integration/rule-choice.js";
import {
  closedFormRule,
  hermiteRule,
  type NamedRule,
} from "./integration/rules.js";
import { ClusterLikelihood } from "./likelihood/clusters.js";
import { responseConstant, sampleConstant } from "./likelihood/constant.js";
import { LinearLikelihood } from "./likelihood/linear.js";
import { SparseLikelihood } from "./likelihood/sparse.js";
import { isUnanimous, snapToBoundary } from "./search/boundary.js";
import { withFewRowsNote } from "./search/few-rows.js";
import { maximiseLinear } from "./search/linear-search.js";
import { maximiseFromManyStarts } from "./search/distribution-search.js";
import type { Optimum } from "./search/optimise/maximise.js";
import { needsRestarts } from "./search/other-starts.js";
import { bestOfRestarts, fromFirstPossibleStart } from "./search/restarts.js";
import { withSecondMaximum } from "./search/second-maximum.js";
import { searchJointly } from "./search/sparse-search.js";
import { defaultStart, type Start } from "./search/start.js";
import { checkFit } from "./search/warnings.js";

export type { ClusterFit, Estimate, SampleEstimate };

export interface Fitting {
  /** Without one, a non-normal distribution is searched from many starts. */
  readonly start?: Start;
  /** Overrides the model's `points`. */
  readonly rule?: NamedRule;
}

/** Fits a model to its own response, or to another on the same rows. */
export function estimate(
  model: Model,
  response = model.response.values,
  fitting: Fitting = {},
): Estimate {
  const usual = lazy(() => defaultStart(model, response));
  const search = (start?: Start): Estimate =>
    searchFrom(
      model,
      response,
      { ...fitting, start },
      (variant) =>
        start ??
        (variant === model ? usual() : defaultStart(variant, response)),
    );
  if (fitting.start || fitting.rule) return search(fitting.start);
  const first =
    ifPossible(search) ?? fromFirstPossibleStart(model, usual(), search);
  return withFewRowsNote(
    needsRestarts(first) ? bestOfRestarts(first, usual(), search) : first,
  );
}

function searchFrom(
  model: Model,
  response: Float64Array,
  fitting: Fitting,
  startFor: (model: Model) => Start,
): Estimate {
  const isMl = model.specification.method === "ml";
  const byQuadrature = isMl && fitting.rule && !fitting.rule.closedForm;
  if (isLinear(model) && !byQuadrature) {
    return fitLinear(model, response, startFor(model));
  }
  const sample = model.random.oneFactor
    ? mergeSample(model, response)
    : undefined;
  const fit =
    sample && isMl
      ? fitClusters(model, sample, fitting, startFor)
      : fitJointly(model, response, sample, startFor(model));
  const replicate = fitting.start?.replicate;
  return { response, unitOf: sample?.unitOf, replicate, ...fit };
}

/** Fits new data, or a coarsened model, starting at the maximum of `parent`. */
export function refit(
  parent: SampleEstimate,
  response: Float64Array,
  model = parent.model,
): Estimate {
  const start = parent.converged ? startAt(parent, model) : undefined;
  return estimate(model, response, { start });
}

export function startAt(
  parent: SampleEstimate & Pick<Estimate, "replicate">,
  model = parent.model,
): Start {
  const reusable = model === parent.model && parent.flat.length === 0;
  return {
    theta: parent.theta,
    information: reusable ? parent.information : undefined,
    level: parent.clusters?.accuracy?.level ?? 1,
    replicate: parent.replicate,
  };
}

/**
 * Maximum likelihood on any weighted sample of the model's clusters. `response`
 * gives only the starting values.
 */
export function estimateSample(
  model: Model,
  sample: Sample,
  response: Float64Array,
): SampleEstimate {
  return fitClusters(model, sample, {}, (variant) =>
    defaultStart(variant, response),
  );
}

function fitClusters(
  model: Model,
  sample: Sample,
  fitting: Fitting,
  startFor: (model: Model) => Start,
): SampleEstimate {
  const likelihood = new ClusterLikelihood(model, sample);
  const optimum = searchClusters(likelihood, fitting, startFor);
  const { rule, accuracy } = optimum;
  const point = snapToBoundary(
    model,
    likelihood.objective(rule),
    optimum.point,
  );
  const units =
    point === optimum.point
      ? optimum.units
      : likelihood.units(point.theta, rule);
  const clusters = { likelihood, rule, accuracy, ...units };
  return conclude(
    model,
    { ...optimum, point },
    sampleConstant(model, sample),
    clusters,
  );
}

function searchClusters(
  likelihood: ClusterLikelihood,
  { start, rule }: Fitting,
  startFor: (model: Model) => Start,
): IntegratedOptimum {
  const { model } = likelihood;
  const normal = model.random.distribution.kind === "normal";
  if (!normal && !start && !rule) {
    return maximiseFromManyStarts(likelihood, startFor);
  }
  const optimum = maximiseClusters(likelihood, startFor(model), rule);
  if (!normal) return optimum;
  const laplace = likelihood.objective(hermiteRule(1, model.random.dimension));
  return withSecondMaximum(model, optimum, laplace, (theta) =>
    maximiseClusters(likelihood, { theta }, rule),
  );
}

/** The search needs no clusters, so they are found only if something asks for them. */
function fitLinear(
  model: Model,
  response: Float64Array,
  start: Start,
): Estimate {
  const linear = new LinearLikelihood(model, response);
  const optimum = maximiseLinear(linear, start);
  const fit = {
    linear,
    response,
    replicate: start.replicate,
    ...conclude(model, optimum, 0, undefined),
  };
  if (!model.random.oneFactor) return { unitOf: undefined, ...fit };
  const sample = lazy(() => mergeSample(model, response));
  const clusters = lazy((): ClusterFit => {
    const likelihood = new ClusterLikelihood(model, sample());
    const exact = closedFormRule(1, model.random.dimension);
    const rule = prescribedRule(likelihood) ?? exact;
    return { likelihood, rule, ...likelihood.units(fit.theta, exact) };
  });
  return {
    ...fit,
    get clusters() {
      return clusters();
    },
    get unitOf() {
      return sample().unitOf;
    },
  };
}

function fitJointly(
  model: Model,
  response: Float64Array,
  sample: Sample | undefined,
  start: Start,
): SampleEstimate {
  const optimum = searchJointly(new SparseLikelihood(model, response), start);
  const constant = responseConstant(model, response);
  if (!sample) {
    const severalModes = laplaceDependsOnMode(model, response, optimum.point);
    return conclude(model, { severalModes, ...optimum }, constant, undefined);
  }
  const likelihood = new ClusterLikelihood(model, sample);
  const rule = hermiteRule(1, model.random.dimension);
  return conclude(model, optimum, constant, {
    likelihood,
    rule,
    ...likelihood.units(optimum.point.theta, rule),
  });
}

function conclude(
  model: Model,
  optimum: Optimum & { severalModes?: boolean },
  constant: number,
  clusters: ClusterFit | undefined,
): SampleEstimate {
  const { point, information, converged } = optimum;
  const { theta } = point;
  const { covariance, flat } = invertInformation(information);
  const unanimous = clusters !== undefined && isUnanimous(clusters.likelihood);
  const warnings = checkFit({
    model,
    theta,
    information,
    flat,
    converged,
    unanimous,
    severalModes: clusters
      ? clustersDependOnMode(
          clusters.likelihood,
          clusters.rule,
          theta,
          clusters.logs,
          clusters.accuracy,
        )
      : optimum.severalModes === true,
    accuracy: clusters?.accuracy,
  });
  return {
    model,
    theta,
    logLik: point.value + constant,
    information,
    covariance,
    flat,
    clusters,
    ...warnings,
  };
}
