import { hasClosedForm } from "../../model/kinds.js";
import { splitParameters } from "../../model/parameters.js";
import { divergenceTest, isUnbounded } from "../search/boundary.js";
import { QuadratureSchedule } from "./schedule.js";
import type { ClusterLikelihood } from "../likelihood/clusters.js";
import { closedFormRule, hermiteRule, type NamedRule } from "./rules.js";
import {
  searchRoughly,
  maximiseByRule,
  type RuleOptimum,
} from "../search/stages.js";
import type { Start } from "../search/start.js";

export interface IntegratedOptimum extends RuleOptimum {
  /** Present if the rule was chosen automatically. */
  readonly accuracy?: Accuracy;
}

export interface Accuracy {
  readonly level: number;
  /**
   * The sum over clusters of the absolute difference in log-likelihood from the
   * next finer rule. It is not measured for a replicate.
   */
  readonly error?: number;
  readonly tolerance: number;
}

/**
 * The finer rule has an error of its own, so the difference between the two
 * must be below this fraction of the tolerance.
 */
const MARGIN = 0.3;
/**
 * For a rule that meets the tolerance, the Hessian from its posterior moments
 * counts as exact unless the kernel's measure of its error exceeds this.
 */
const MAX_HESSIAN_ERROR = 3e-4;
/**
 * With this many nodes per dimension or more, it is faster to start the search
 * with fewer.
 */
const MANY_POINTS = 16;
/** A fit that has not reached a finite maximum is not given a rule with more nodes than this, for each normal component or for all. */
const COSTLY_NODES = { each: 600, total: 3000 };
const MAX_ROUNDS = 8;

/**
 * The rule that the model and its options determine, or undefined if it is to
 * be chosen automatically.
 */
export function prescribedRule(
  likelihood: ClusterLikelihood,
): NamedRule | undefined {
  const { model } = likelihood;
  const { dimension, distribution } = model.random;
  const { points, method } = model.specification;
  if (hasClosedForm(model)) {
    // One node gives the exact likelihood. The Hessian needs three, and the
    // moments of a seminonparametric distribution need four.
    const withHessian = likelihood.analytic && dimension <= 2;
    return closedFormRule(
      distribution.kind === "snp" ? 4 : withHessian ? 3 : 1,
      dimension,
    );
  }
  if (method !== "ml") return hermiteRule(1, dimension);
  return points === "auto" ? undefined : hermiteRule(points, dimension);
}

export function maximiseClusters(
  likelihood: ClusterLikelihood,
  start: Start,
  rule = prescribedRule(likelihood),
): IntegratedOptimum {
  if (!rule) return new AutomaticSearch(likelihood).run(start);
  const costly =
    rule.adaptive && rule.logWeights.length >= MANY_POINTS ** rule.nodes.length;
  if (!costly || start.information) {
    return maximiseByRule(likelihood, rule, start);
  }
  const near = searchRoughly(
    likelihood,
    new QuadratureSchedule(likelihood),
    start,
  );
  return maximiseByRule(likelihood, rule, near);
}

/** Finds a rule that meets the tolerance at its own optimum. */
class AutomaticSearch {
  private readonly schedule: QuadratureSchedule;

  constructor(private readonly likelihood: ClusterLikelihood) {
    this.schedule = new QuadratureSchedule(likelihood);
  }

  run(start: Start): IntegratedOptimum {
    const { likelihood, schedule } = this;
    const { model } = likelihood;
    const diverged = divergenceTest(model);
    const { tolerance } = schedule;
    let { theta, information } = this.isNear(start)
      ? start
      : searchRoughly(likelihood, schedule, start);
    let level =
      start.level ??
      schedule.predictedLevel(theta) ??
      this.lowestLevel(theta, 1);
    for (let round = 1; ; round++) {
      while (!schedule.ruleAtLevel(theta, level + 1)) level--;
      const rule = schedule.finestUpTo(theta, level);
      const optimum = maximiseByRule(
        likelihood,
        rule,
        { ...start, theta, information },
        MAX_HESSIAN_ERROR,
      );
      if (start.replicate) {
        return { accuracy: { level, tolerance }, ...optimum };
      }
      ({ information } = optimum);
      ({ theta } = optimum.point);
      const error = this.distance(
        optimum.units.logs,
        this.logs(theta, level + 1),
      );
      const found = { accuracy: { level, error, tolerance }, ...optimum };
      if (
        error <= MARGIN * tolerance ||
        diverged(theta) ||
        round === MAX_ROUNDS ||
        (this.isCostly(theta, level + 1) &&
          (!optimum.converged || isUnbounded(model, optimum)))
      ) {
        return found;
      }
      level = this.lowestLevel(theta, level);
      if (schedule.finestUpTo(theta, level) === rule) return found;
    }
  }

  /**
   * Whether the rough search can be skipped. A refit starts near its optimum,
   * but a shared grid still needs the rough search, because its size depends on
   * the final variance.
   */
  private isNear({ theta, level }: Start): boolean {
    const normal = this.likelihood.model.random.distribution.kind === "normal";
    return (
      level !== undefined &&
      (!normal || this.schedule.finestUpTo(theta, 1).adaptive)
    );
  }

  /**
   * The first level from `from` on that agrees with the next finer one, or
   * else the last level that has a finer one. On the way to the costly rules it
   * stops once before them, so that the long steps are taken with a cheaper one.
   */
  private lowestLevel(theta: readonly number[], from: number): number {
    let level = from;
    let logs = this.logs(theta, level);
    for (; this.schedule.ruleAtLevel(theta, level + 2); level++) {
      const isLastCheap =
        this.isCostly(theta, level + 1) && !this.isCostly(theta, level);
      if (isLastCheap && level > from) break;
      const finer = this.logs(theta, level + 1);
      if (
        this.distance(logs, finer) <=
        0.8 * MARGIN * this.schedule.tolerance
      ) {
        break;
      }
      logs = finer;
    }
    return level;
  }

  private isCostly(theta: readonly number[], level: number): boolean {
    const { logWeights } = this.schedule.finestUpTo(theta, level);
    const { model } = this.likelihood;
    const { alpha } = splitParameters(model, theta);
    const { length: components } = model.random.components(alpha);
    return (
      logWeights.length > COSTLY_NODES.each ||
      logWeights.length * components > COSTLY_NODES.total
    );
  }

  private logs(theta: readonly number[], level: number): Float64Array {
    return this.likelihood.logs(theta, this.schedule.finestUpTo(theta, level));
  }

  private distance(logs: Float64Array, finer: Float64Array): number {
    const { weights } = this.likelihood.sample;
    let total = 0;
    for (let unit = 0, n = logs.length; unit < n; unit++) {
      total += weights[unit] * Math.abs(logs[unit] - finer[unit]);
    }
    return total;
  }
}
