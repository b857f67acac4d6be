// Scores for random components that a model lacks. If a coefficient γ varies
// slightly between clusters, the change in the marginal density f(y) is a
// series in the moments of γ times ∂ᵏf/∂γᵏ. Each score is therefore (∂ᵏf/∂γᵏ) /
// f, for any family and any random-effects distribution.
import type { Rule } from "../../../../../bindings/inputs.js";
import { ClusterLikelihood } from "../../../../fit/likelihood/clusters.js";
import type { Units } from "../../../../fit/likelihood/units.js";
import { mergeSample } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";
import {
  addScaled,
  range,
  rootMeanSquare,
} from "../../../../numeric/vector.js";

/**
 * Central differences at -2 to 2 steps, with γ in units that change log f by
 * about 1. Each ratio of densities has mean 1, so a difference has mean 0 under
 * the model for any step size. The steps need only be large enough to avoid
 * rounding error.
 */
const DIFFERENCES = {
  2: { step: 0.02, weights: [0, 1, -2, 1, 0] },
  3: { step: 0.15, weights: [-0.5, 1, 0, -1, 0.5] },
  4: { step: 0.15, weights: [1, -4, 6, -4, 1] },
};

/** A model with added columns, whose coefficients γ are 0 in θ. */
export interface Extension {
  readonly model: Model;
  readonly theta: readonly number[];
  /** The index of the first γ in θ. */
  readonly first: number;
  readonly rule: Rule;
}

/**
 * The derivatives of each cluster's marginal density in an extended model, for
 * one response.
 */
export class DensityDerivatives {
  private readonly likelihood: ClusterLikelihood;
  private readonly unitOf: Int32Array;
  private readonly units: Units;
  private readonly ratios = new Map<string, Float64Array>();

  constructor(
    private readonly extension: Extension,
    response: Float64Array,
    /** The response whose scores set the units of each γ; by default, this one. */
    private readonly scaleFrom?: DensityDerivatives,
  ) {
    const { model, theta, rule } = extension;
    const sample = mergeSample(model, response);
    this.likelihood = new ClusterLikelihood(model, sample);
    this.unitOf = sample.unitOf;
    this.units = this.likelihood.unitsKeepingModes(theta, rule);
  }

  /** ∂ log f / ∂θₖ */
  score(k: number): Float64Array {
    const { scores } = this.units;
    const width = this.extension.theta.length;
    return this.byCluster((unit) => scores[unit * width + k]);
  }

  /** An added column's value in each cluster's first row. */
  covariate(column: number): Float64Array {
    const { layout, sample } = this.likelihood;
    const { fixed, starts, rows } = layout.design;
    const values = fixed.columns[this.extension.first + column];
    return this.byCluster(
      (unit) => values[rows[starts[sample.clusters[unit]]]],
    );
  }

  /** (∂ᵏf/∂γᵏ) / f for an added column. */
  derivative(column: number, order: keyof typeof DIFFERENCES): Float64Array {
    const { step, weights } = DIFFERENCES[order];
    const total = new Float64Array(this.unitOf.length);
    for (const i of range(weights.length)) {
      if (i === 2 || weights[i] === 0) continue;
      addScaled(
        total,
        weights[i] / step ** order,
        this.ratioLessOne(column, (i - 2) * step),
      );
    }
    return total;
  }

  /** f(y; γ) / f(y; 0) - 1 */
  private ratioLessOne(column: number, steps: number): Float64Array {
    const key = `${column} ${steps}`;
    const known = this.ratios.get(key);
    if (known) return known;
    const { theta, first, rule } = this.extension;
    const gamma = steps * (this.scaleFrom ?? this).unit(column);
    const logs = this.likelihood.logs(theta.with(first + column, gamma), rule);
    const found = this.byCluster((unit) =>
      Math.expm1(logs[unit] - this.units.logs[unit]),
    );
    this.ratios.set(key, found);
    return found;
  }

  private unit(column: number): number {
    return 1 / rootMeanSquare(this.score(this.extension.first + column));
  }

  private byCluster(value: (unit: number) => number): Float64Array {
    const { unitOf } = this;
    const values = new Float64Array(unitOf.length);
    for (let i = 0; i < values.length; i++) values[i] = value(unitOf[i]);
    return values;
  }
}
