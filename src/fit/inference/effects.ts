// Tests and intervals for linear combinations of the fixed effects.
import type { Model } from "../../model/model.js";
import { coefficientNames } from "../../model/parameters.js";
import { zeroName } from "../../model/scales.js";
import { tCritical } from "../../numeric/critical-values.js";
import { tTwoSided } from "../../numeric/tails.js";
import type { Estimate } from "../estimate.js";
import { type LinearEstimate, linearEstimate } from "./contrast.js";
import type { Bounded, Combination, Effect } from "./result.js";
import { degreesOfFreedom, standardError } from "./sampling.js";

/** The distribution that an estimate over its standard error is referred to. */
export interface Reference {
  critical(df: number): number;
  p(statistic: number, df: number): number;
}

export function tReference(level: number): Reference {
  return { critical: (df) => tCritical(level, df), p: tTwoSided };
}

export function withInterval(
  fit: Estimate,
  { name, estimate, gradient }: LinearEstimate,
  reference: Reference,
): Combination {
  const se = standardError(fit, gradient);
  if (se === null) {
    return { name, estimate, se, df: null, lower: null, upper: null };
  }
  const df = degreesOfFreedom(fit, gradient);
  const margin = reference.critical(df) * se;
  return {
    name,
    estimate,
    se,
    df: finiteOrNull(df),
    lower: finiteOrNull(estimate - margin),
    upper: finiteOrNull(estimate + margin),
  };
}

export function withTest(
  fit: Estimate,
  linear: LinearEstimate,
  reference: Reference,
): Effect {
  const combination = withInterval(fit, linear, reference);
  const { estimate, se, df } = combination;
  if (se === null) return { ...combination, statistic: null, p: null };
  const statistic = estimate / se;
  const p = reference.p(statistic, df ?? Infinity);
  return { ...combination, statistic, p };
}

/** The fixed effects, held ones included. */
export function coefficientEstimates(fit: Estimate): LinearEstimate[] {
  return coefficientNames(fit.model).map((name) =>
    linearEstimate(fit, name, new Map([[name, 1]])),
  );
}

/** The coefficients of the model for zeros, if there is one. */
export function zeroEstimates(fit: Estimate): LinearEstimate[] {
  const terms = fit.model.residual.predictorFor("zero")?.terms ?? [];
  return terms.map((term) =>
    linearEstimate(fit, term, new Map([[zeroName(term), 1]])),
  );
}

/** The fixed effects with their tests, which use t where the model is linear. */
export function testCoefficients(fit: Estimate, level = 0.95): Effect[] {
  const reference = tReference(level);
  return coefficientEstimates(fit).map((each) =>
    withTest(fit, each, reference),
  );
}

/** What the exponential of a coefficient is, if it has a meaning. */
export function ratioNameOf(model: Model): string | null {
  const { kind } = model.family.support;
  const { link } = model.specification;
  if (link === "logit") return "odds ratio";
  if (link === "log") return kind === "counts" ? "rate ratio" : "mean ratio";
  return link === "cloglog" && kind === "successes" ? "hazard ratio" : null;
}

export function withRatio<Each extends Effect>(effect: Each): Each {
  const ratio = transformed(effect, Math.exp);
  return Number.isFinite(ratio.estimate) ? { ...effect, ratio } : effect;
}

/** An estimate and its limits, through an increasing function. */
export function transformed(
  { estimate, lower, upper }: Bounded,
  transform: (value: number) => number,
): Bounded {
  const limit = (value: number | null): number | null =>
    value === null ? null : finiteOrNull(transform(value));
  return {
    estimate: transform(estimate),
    lower: limit(lower),
    upper: limit(upper),
  };
}

/** JSON has no infinite numbers. */
export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}
