// The conditional likelihood of the coefficients that vary within clusters.
import type { Sample } from "../../../../../bindings/inputs.js";
import {
  type ConditionalDesign,
  conditionalKernel,
} from "../../../../../bindings/tests/conditional.js";
import type {
  Objective,
  Point,
} from "../../../../fit/search/optimise/objective.js";
import { layoutOf } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";
import {
  pairIndex,
  tabulate,
  weightedSum,
} from "../../../../numeric/matrix.js";
import { pick, sum } from "../../../../numeric/vector.js";
import type { WithinDesign } from "./within-design.js";

export interface ConditionalPoint extends Point {
  /** A row for each distinct cluster. */
  readonly scores: Float64Array;
}

export function conditionalDesign(
  model: Model,
  { columns }: WithinDesign,
): ConditionalDesign {
  const { starts, rows, offsets } = layoutOf(model).design;
  const poisson = { starts, columns, offsets: pick(offsets[0], rows) };
  if (model.family.support.kind === "counts") return poisson;
  const trials = pick(model.response.trials, rows);
  let most = 0;
  for (let i = 1, n = starts.length; i < n; i++) {
    most = Math.max(most, sum(trials.subarray(starts[i - 1], starts[i])));
  }
  return { ...poisson, binomial: { trials, most } };
}

export function conditionalLikelihood(
  design: ConditionalDesign,
  sample: Sample,
): Objective<ConditionalPoint> {
  const evaluate = conditionalKernel(design, sample);
  const size = design.columns.length;
  return (gamma) => {
    const { value, scores, information } = evaluate(gamma);
    return {
      theta: gamma,
      value,
      gradient: weightedSum(scores, sample.weights),
      information: tabulate(size, size, (i, j) => information[pairIndex(i, j)]),
      exact: true,
      scores,
    };
  };
}
