import { isGlm } from "../../model/support.js";
import { ClusterLikelihood } from "../likelihood/clusters.js";
import type { NamedRule } from "./rules.js";

/**
 * Two searches that find the same mode agree on a cluster's log-likelihood far
 * more closely than this.
 */
const AGREEMENT = 1e-5;

/**
 * Whether some cluster's integrand has several modes. The fit starts each
 * search for a mode from the previous pass's, so this searches again from 0 and
 * compares the results with `logs`. Only nonlinear means and the inverse link,
 * whose density ends at a boundary, need the check.
 */
export function hasSeveralModes(
  likelihood: ClusterLikelihood,
  rule: NamedRule,
  theta: readonly number[],
  logs: Float64Array,
): boolean {
  const { model, sample } = likelihood;
  const { link } = model.specification;
  const suspect =
    model.family.multimodalLinks?.includes(link) ||
    (model.family.normal && !isGlm(model));
  if (!suspect || rule.name === "closed-form") return false;
  const fresh = new ClusterLikelihood(model, sample).logs(theta, rule);
  return fresh.some((log, unit) => !(Math.abs(log - logs[unit]) < AGREEMENT));
}
