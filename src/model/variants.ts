// Models derived from another, which the diagnostics fit or score.
import { summariseGroups } from "../../bindings/tests/groups.js";
import { blockDiagonal, identity } from "../numeric/matrix.js";
import type { Coarsening, Model } from "./model.js";
import { subgroupsOf } from "./subgroups.js";

/**
 * A model with the same parameters, in which only a summary of each subgroup is
 * observed. It is always fitted by maximum likelihood.
 */
export function coarsenModel(model: Model, coarsening: Coarsening): Model {
  const specification = { ...model.specification, method: "ml" as const };
  return { ...model, specification, coarsening };
}

/** The response of a coarsened model: each row carries its subgroup's value. */
export function coarsenResponse(
  model: Model,
  { kind, subgroups }: Coarsening,
  response: Float64Array,
): Float64Array {
  return summariseGroups(response, subgroupsOf(model)(subgroups), kind);
}

/**
 * Appends columns, without scaling them, to the fixed part of one predictor. In
 * θ, their coefficients follow the model's own β.
 */
export function extendModel(
  model: Model,
  columns: readonly Float64Array[],
  predictor = 0,
): Model {
  const { fixed } = model;
  const names = columns.map((_, i) => `added ${i + 1}`);
  return {
    ...model,
    fixed: {
      ...fixed,
      names: [...fixed.names, ...names],
      allNames: [...fixed.allNames, ...names],
      columns: [...fixed.columns, ...columns],
      predictorOf: [...fixed.predictorOf, ...columns.map(() => predictor)],
      transform: blockDiagonal([fixed.transform, identity(columns.length)]),
    },
  };
}
