// Scores for random effects that a model lacks. If a coefficient γ varies slightly
// between clusters, the marginal density f(y) changes by half its variance times
// ∂²f/∂γ². The score is therefore (∂²f/∂γ²) / f, for any family and any
// random-effects distribution.
import type { Rule } from "../../../../../bindings/inputs.js";
import { ClusterLikelihood } from "../../../../fit/likelihood/clusters.js";
import { mergeSample } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";
import { pick, range, rootMeanSquare } from "../../../../numeric/vector.js";

/**
 * The step of a central difference, with γ in units that change log f by about 1.
 * Each ratio of densities has mean 1, so the difference has mean 0 under the
 * model for any step. It need only be large enough to avoid rounding error.
 */
const STEP = 0.02;

/** A model with `added` columns, whose coefficients γ are 0 in θ from `first` on. */
export interface Extension {
  readonly model: Model;
  readonly theta: readonly number[];
  readonly first: number;
  readonly added: number;
  readonly rule: Rule;
}

/** Each column has a value for every cluster. */
export interface DensityDerivatives {
  /** ∂ log f / ∂θ, in each parameter but γ. */
  readonly scores: Float64Array[];
  /** (∂²f/∂γ²) / f for each added column, with γ in the `units`. */
  readonly curvatures: Float64Array[];
  readonly units: readonly number[];
}

/** By default, the units are those in which the score of each γ has variance 1. */
export function densityDerivatives(
  { model, theta, first, added, rule }: Extension,
  response: Float64Array,
  givenUnits?: readonly number[],
): DensityDerivatives {
  const sample = mergeSample(model, response);
  const likelihood = new ClusterLikelihood(model, sample);
  const { logs, scores } = likelihood.unitsKeepingModes(theta, rule);
  const scoreOf = (k: number): Float64Array =>
    pick(
      logs.map((_, unit) => scores[unit * theta.length + k]),
      sample.unitOf,
    );
  const units =
    givenUnits ??
    range(added).map((i) => 1 / rootMeanSquare(scoreOf(first + i)));
  const curvatureOf = (size: number, i: number): Float64Array => {
    const [below, above] = [-STEP, STEP].map((step) =>
      likelihood.logs(theta.with(first + i, step * size), rule),
    );
    const differences = logs.map(
      (log, unit) =>
        (Math.expm1(below[unit] - log) + Math.expm1(above[unit] - log)) /
        STEP ** 2,
    );
    return pick(differences, sample.unitOf);
  };
  return {
    scores: range(theta.length).toSpliced(first, added).map(scoreOf),
    curvatures: units.map(curvatureOf),
    units,
  };
}
