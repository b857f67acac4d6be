import { isGlm } from "../../model/support.js";
import { ClusterLikelihood } from "../likelihood/clusters.js";
import type { NamedRule } from "./rules.js";

/** At one mode, two searches agree far better than this in a cluster's log. */
const AGREEMENT = 1e-5;

/**
 * A search carries each cluster's mode from pass to pass. Where the density has
 * several peaks, or an edge, a fresh start must come to the same `logs`.
 */
export function hasSeveralModes(
  likelihood: ClusterLikelihood,
  rule: NamedRule,
  theta: readonly number[],
  logs: Float64Array,
): boolean {
  const { model, sample } = likelihood;
  const { link } = model.specification;
  const suspect = link === "inverse" || (model.family.normal && !isGlm(model));
  if (!suspect || rule.name === "closed-form") return false;
  const fresh = new ClusterLikelihood(model, sample).logs(theta, rule);
  return fresh.some((log, unit) => !(Math.abs(log - logs[unit]) < AGREEMENT));
}
