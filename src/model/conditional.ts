// The distribution of each row's response, given the random effects.
import type { KernelFamily } from "../../bindings/inputs.js";
import type { RowDistributions } from "../../bindings/simulation.js";
import type { Table } from "../data/table.js";
import { constantColumn } from "../numeric/vector.js";
import { AuxiliaryPredictor } from "./auxiliary.js";
import {
  type Family,
  kernelFamily,
  type RowParameters,
} from "./families/family.js";
import { type Link, LINKS } from "./families/links.js";
import type { Model } from "./model.js";
import { splitParameters } from "./parameters.js";
import type { Series } from "./series.js";
import { thresholdsFrom } from "./thresholds.js";

/** A family, with every parameter but the one that the linear predictor gives. */
export interface Conditional extends RowDistributions {
  readonly family: Family;
  readonly link: Link;
  /** The kernel's name for those two. */
  readonly density: KernelFamily;
  readonly serial?: Series & { readonly correlations: Float64Array };
}

/** New data, in `table`, count as single trials of weight 1, with independent errors. */
export function conditionalOf(
  model: Model,
  theta: readonly number[],
  table?: Table,
): Conditional {
  const { family, residual, response, specification } = model;
  const { phi } = splitParameters(model, theta);
  const valuesOf = (
    predictor: AuxiliaryPredictor | undefined,
  ): Float64Array | undefined =>
    predictor?.values(residual.coefficientsOf(predictor, phi), table);
  const { df, power } = residual.describe(phi);
  const { series } = residual;
  const correlation = residual.predictorFor("ar1");
  const correlations = table
    ? undefined
    : correlation && valuesOf(correlation)?.map(correlation.scale.natural);
  // Internally, log |mean| is centred before it is multiplied by the power.
  const shift = 2 * (power ?? 0) * (residual.powerCentre ?? 0);
  return {
    family,
    link: LINKS[specification.link],
    density: kernelFamily(family, specification.link),
    trials: table ? constantColumn(1, table.rowCount) : response.trials,
    precisions: valuesOf(residual.dispersion)?.map((omega) =>
      Math.exp(omega + shift),
    ),
    zeroChances: valuesOf(residual.predictorFor("zero"))?.map(
      LINKS.logit.invert,
    ),
    df,
    scores: response.categories?.scores,
    thresholds: response.categories && thresholdsFrom(phi),
    power,
    serial: series && correlations && { ...series, correlations },
  };
}

/**
 * Returns a function that gives a row's parameters from its `mu`. It writes to
 * the same object in every call, so that a loop over rows allocates nothing.
 */
export function rowParameters(
  conditional: Conditional,
): (row: number, mu: number) => RowParameters {
  const { link, trials, precisions, zeroChances, power } = conditional;
  const { df = Infinity, scores = [], thresholds = [] } = conditional;
  const parameters = {
    mu: 0,
    trials: 1,
    precision: 1,
    df,
    zero: 0,
    link,
    scores,
    thresholds,
  };
  return (row, mu) => {
    parameters.mu = mu;
    parameters.trials = trials[row];
    if (precisions) parameters.precision = precisions[row];
    if (power) parameters.precision /= Math.abs(mu) ** (2 * power);
    if (zeroChances) parameters.zero = zeroChances[row];
    return parameters;
  };
}
