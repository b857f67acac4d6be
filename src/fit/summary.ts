import type { Model } from "../model/model.js";
import { coefficientNames, splitParameters } from "../model/parameters.js";
import { zeroName } from "../model/scales.js";
import { hasClosedForm } from "../model/kinds.js";
import { thresholdLabels, thresholdName } from "../model/thresholds.js";
import { apply, gram, multiply, submatrix } from "../numeric/matrix.js";
import { normalTwoSided } from "../numeric/tails.js";
import { plus } from "../numeric/vector.js";
import type { SampleEstimate } from "./estimate.js";
import {
  estimateWithErrors,
  type NaturalFit,
  naturalFit,
} from "./inference/natural.js";
import type {
  Coefficient,
  DistributionResult,
  FitResult,
  Integration,
  NewFitResult,
  Parameter,
  RandomBlock,
} from "./result.js";

export function summarise(
  fit: SampleEstimate,
  natural: NaturalFit = naturalFit(fit),
): NewFitResult {
  const { model, theta, logLik, converged, singular } = fit;
  const { residual, random, response } = model;
  const { formula, family, link, method } = model.specification;
  const { phi, alpha } = splitParameters(model, theta);
  const observations = model.table.rowCount;
  const describe = (name: string): Parameter =>
    describeParameter(name, model, natural);
  const zero = residual.predictorFor("zero");
  return {
    formula,
    family,
    link,
    method,
    ...describeOptions(model),
    logLik,
    aic: 2 * theta.length - 2 * logLik,
    bic: Math.log(observations) * theta.length - 2 * logLik,
    df: theta.length,
    converged,
    singular,
    observations,
    clusters: random.clusterCount,
    fixed: coefficientNames(model).map((name) => withWaldTest(describe(name))),
    zero: (zero?.terms ?? []).map((name) =>
      withWaldTest({ ...describe(zeroName(name)), name }),
    ),
    thresholds: thresholdLabels(response.categories).map((name) => ({
      ...describe(thresholdName(name)),
      name,
    })),
    random: randomBlocksAt(model, alpha),
    law: describeDistribution(model, alpha),
    residual: residual.describe(phi),
    dispersion: [
      ...residual.predictors.flatMap((each) =>
        each === zero ? [] : each.allNames,
      ),
      ...random.holdable,
      ...random.distribution.names,
    ].map(describe),
    integration: describeIntegration(fit),
    notes: [...model.notes, ...fit.notes],
  };
}

function describeOptions({
  specification,
  response,
}: Model): Partial<FitResult> {
  const { weights, zeroInflation, hurdle, correlation, coding, dispersion } =
    specification;
  const given = {
    outcome: response.outcome,
    weights,
    zeroInflation,
    hurdle,
    correlation: correlation === "independent" ? undefined : correlation,
    coding: coding === "treatment" ? undefined : coding,
    dispersionFormula: dispersion,
  };
  return Object.fromEntries(
    Object.entries(given).filter(([, value]) => value !== undefined),
  );
}

function describeParameter(
  name: string,
  { held }: Model,
  natural: NaturalFit,
): Parameter {
  const value = held.get(name);
  if (value !== undefined) {
    return { name, estimate: value, se: null, robustSe: null, held: true };
  }
  return { name, ...estimateWithErrors(natural, natural.names.indexOf(name)) };
}

export function withWaldTest(parameter: Parameter): Coefficient {
  const z = parameter.se ? parameter.estimate / parameter.se : null;
  const p = z === null ? null : normalTwoSided(z);
  return Object.assign({}, parameter, { z, p });
}

function describeDistribution(
  { random, specification }: Model,
  alpha: readonly number[],
): DistributionResult {
  if (random.distribution.kind !== "mixture") {
    return { name: specification.random };
  }
  const toUser = random.toUser(alpha);
  const components = random
    .components(alpha)
    .map(({ logWeight, shift, factor }) => ({
      weight: Math.exp(logWeight),
      mean: apply(toUser, shift),
      covariance: gram(multiply(toUser, factor)),
    }));
  return { name: specification.random, components };
}

export function randomBlocksAt(
  model: Model,
  alpha: readonly number[],
): RandomBlock[] {
  const { random } = model;
  const { components = [] } = describeDistribution(model, alpha);
  let covariance = gram(multiply(random.toUser(alpha), random.factor(alpha)));
  for (const { weight, mean } of components) {
    covariance = covariance.map((row, i) => plus(row, mean, weight * mean[i]));
  }
  let first = 0;
  return random.blocks.map(({ group, factor, names }) => ({
    group,
    levels: factor.levels.length,
    terms: [...names],
    covariance: submatrix(
      covariance,
      names.map(() => first++),
    ),
  }));
}

function describeIntegration(fit: SampleEstimate): Integration {
  const clusters = fit.linear ? undefined : fit.clusters;
  const joint = hasClosedForm(fit.model) ? "closed-form" : "laplace";
  const rule = clusters?.rule.name ?? joint;
  if (rule === "closed-form") {
    return { rule, nodes: 1, error: 0, tolerance: null };
  }
  const { error = NaN, tolerance = null } = clusters?.accuracy ?? {};
  return {
    rule,
    nodes: clusters?.rule.logWeights.length ?? 1,
    error: Number.isFinite(error) ? error : null,
    tolerance,
  };
}
