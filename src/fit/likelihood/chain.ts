// The map from the optimiser's parameters to the kernels', and its chain rule.
import type { Component } from "../../model/distributions/distribution.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import type { RandomPart } from "../../model/random-part.js";
import { differentiate } from "../../numeric/differences.js";
import type { Matrix } from "../../numeric/matrix.js";
import { dot, zeros } from "../../numeric/vector.js";

/** The listed entries of [factor shift], and then the tilt. */
export function componentParameters(
  random: RandomPart,
  component: Component,
): number[] {
  const { factor, shift, tilt = [] } = component;
  return [
    ...random.entries.map(([row, column]) => factor[row][column] ?? shift[row]),
    ...tilt,
  ];
}

/**
 * For each component, the derivatives of its parameters and then of its log
 * weight: a row for each covariance and shape parameter. The map is a few
 * arithmetic operations, so differences are cheap and good to 1e-10.
 */
export function componentSlopes(
  random: RandomPart,
  alpha: readonly number[],
  count: number,
): Matrix[] {
  const { covariance, shape } = random.split(alpha);
  const flatten = (at: number[]): number[] =>
    random
      .components(at)
      .flatMap((component) => [
        ...componentParameters(random, component),
        component.logWeight,
      ]);
  const slopes = differentiate(flatten, [...covariance, ...shape], 1e-5);
  return Array.from({ length: count }, (_, index) =>
    slopes.map((row) =>
      row.slice(
        (index * row.length) / count,
        ((index + 1) * row.length) / count,
      ),
    ),
  );
}

/** A variance model's factor on the effects, and its ψ, by cluster of the design. */
interface VarianceTerms {
  readonly scales: Float64Array | undefined;
  readonly covariates: readonly Float64Array[];
}

/** The chain rule from the kernel's scores, in a component's parameters, to θ. */
export class ScoreChain {
  private readonly slopes: readonly Matrix[];

  constructor(
    private readonly model: Model,
    theta: readonly number[],
    private readonly clusters: Int32Array,
    private readonly varianceTerms: VarianceTerms,
  ) {
    const { random } = model;
    const { alpha } = splitParameters(model, theta);
    this.slopes = componentSlopes(
      random,
      alpha,
      random.components(alpha).length,
    );
  }

  /** Returns a function that writes a unit's score in θ into `row`. */
  through(
    component: Component,
    index: number,
    scores: Float64Array,
  ): (unit: number, row: Float64Array) => void {
    const { slopes, clusters } = this;
    const { scales, covariates } = this.varianceTerms;
    const { fixed, residual, random } = this.model;
    const values = componentParameters(random, component);
    const firstEntry = fixed.names.length + residual.names.length;
    const width = firstEntry + values.length;
    // The scores in the component's parameters; that in its log weight is 1.
    const local = zeros(values.length + 1).fill(1);

    return (unit, row) => {
      const scale = scales ? scales[clusters[unit]] : 1;
      let byLogScale = 0;
      for (let i = 0; i < values.length; i++) {
        local[i] = scores[unit * width + firstEntry + i];
        if (i >= random.entries.length) continue;
        local[i] *= scale;
        byLogScale += values[i] * local[i];
      }
      let at = 0;
      for (; at < firstEntry; at++) row[at] = scores[unit * width + at];
      for (const slope of slopes[index]) row[at++] = dot(slope, local);
      for (const psi of covariates) {
        row[at++] = (byLogScale * psi[clusters[unit]]) / 2;
      }
    };
  }
}
