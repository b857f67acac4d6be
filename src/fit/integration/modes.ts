// A fit starts each search for a mode from that of the previous pass. Where the
// integrand can have several modes, a search from 0 must give the same likelihood.
import type { Model } from "../../model/model.js";
import { hasClosedForm, isGlm } from "../../model/kinds.js";
import { ClusterLikelihood } from "../likelihood/clusters.js";
import { SparseLikelihood } from "../likelihood/sparse.js";
import type { Point } from "../search/optimise/objective.js";
import type { Accuracy } from "./rule-choice.js";
import type { NamedRule } from "./rules.js";
import { QuadratureSchedule } from "./schedule.js";

/** Two searches that find the same mode agree on a log-likelihood far more closely. */
const AGREEMENT = 1e-5;

export function canHaveSeveralModes(model: Model): boolean {
  if (hasClosedForm(model)) return false;
  const { family, specification } = model;
  return (
    family.multimodalLinks?.includes(specification.link) ||
    (family.normal === true && !isGlm(model))
  );
}

/** A rule this many levels finer resolves a mode even if it is centred on another. */
const FINER_LEVELS = 3;

/** Whether some cluster's entry in `logs` depends on where the search for its mode starts. */
export function clustersDependOnMode(
  { model, sample }: ClusterLikelihood,
  rule: NamedRule,
  theta: readonly number[],
  logs: Float64Array,
  accuracy: Accuracy | undefined,
): boolean {
  if (!canHaveSeveralModes(model)) return false;
  const fresh = new ClusterLikelihood(model, sample);
  const differs = (by: NamedRule, tolerance: number): boolean =>
    fresh
      .logs(theta, by)
      .some((log, unit) => !(Math.abs(log - logs[unit]) < tolerance));
  if (!differs(rule, AGREEMENT)) return false;
  if (!accuracy) return true;
  const finer = new QuadratureSchedule(fresh).finestUpTo(
    theta,
    accuracy.level + FINER_LEVELS,
  );
  return differs(finer, accuracy.tolerance);
}

/** The same for Laplace's approximation over nested or crossed factors. */
export function laplaceDependsOnMode(
  model: Model,
  response: Float64Array,
  { theta, value }: Point,
): boolean {
  if (!canHaveSeveralModes(model)) return false;
  const fresh = new SparseLikelihood(model, response).findMode(theta);
  return !(Math.abs(fresh - value) < AGREEMENT);
}
