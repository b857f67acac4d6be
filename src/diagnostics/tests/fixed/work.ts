// The counted work of the fixed part's tests, in the unit of engine/work.ts.
import type { Estimate } from "../../../fit/estimate.js";
import { patternOf } from "../../../fit/likelihood/pattern.js";
import type { Model } from "../../../model/model.js";
import { densityWork, factorisationWork } from "../../engine/work.js";
import { distinctDesign, hasLinearMean } from "./fitted-means.js";
import {
  adjustedParameters,
  fineRule,
  usesLaplace,
} from "./partition/offsets.js";

/** The marginal mean of each distinct row, over about 30 nodes or, in a curve, many more. */
export function meansWork(model: Model): number {
  const { family, nonlinear, random } = model;
  const [{ length }] = distinctDesign(model).rows.effects;
  if (hasLinearMean(model)) return 30 * length;
  const nodes = nonlinear ? Math.min(100 * random.dimension ** 3, 4000) : 30;
  return length * nodes * (family.mean ? 150 : 10);
}

/** The offsets' scores and information, which the partition tests of a fit share. */
export function offsetsWork({ model, clusters }: Estimate): number {
  const { table, fixed, random } = model;
  const passes = 1 + adjustedParameters(model);
  const basis = 2 * table.rowCount * fixed.names.length ** 2;
  if (!clusters || usesLaplace(model)) {
    return (
      basis +
      passes *
        (150 * table.rowCount * random.dimension + 3 * factorisationWork(model))
    );
  }
  const nodes = fineRule(clusters.rule, random.dimension).logWeights.length;
  return (
    basis +
    Math.max(12, densityWork(model)) *
      passes *
      clusters.likelihood.sample.responses.length *
      (nodes + 5)
  );
}

/** One score test of as many columns as there are groups. */
export function scoreTestWork(model: Model, groups: number): number {
  const { table, fixed, random } = model;
  const solves = usesLaplace(model)
    ? 6 * groups * patternOf(random).rows.length
    : 0;
  return 2e4 + solves + table.rowCount * (15 + 2 * fixed.names.length);
}
