import { hasClosedForm } from "../../model/support.js";
import { divergenceTest } from "../search/boundary.js";
import { QuadratureSchedule } from "./schedule.js";
import type { ClusterLikelihood } from "../likelihood/clusters.js";
import { closedFormRule, hermiteRule, type NamedRule } from "./rules.js";
import {
  searchRoughly,
  refineWithoutHessian,
  maximiseByRule,
  type RuleOptimum,
} from "../search/stages.js";
import type { Start } from "../search/start.js";

export interface IntegratedOptimum extends RuleOptimum {
  /** Where `auto` chose the rule. */
  readonly accuracy?: Accuracy;
}

export interface Accuracy {
  readonly level: number;
  /** Σ |difference| of the clusters' log-likelihoods from those of a finer rule. */
  readonly error: number;
  readonly tolerance: number;
}

/** The finer rule has an error too, so `auto` keeps this share of its tolerance. */
const MARGIN = 0.3;
/** A verified rule's moments are the exact derivatives unless they drift more. */
const VERIFIED_DRIFT = 3e-4;
/** From this many points a dimension, it pays to start with fewer. */
const MANY_POINTS = 16;
const MAX_ROUNDS = 8;

/** The rule that the model's options settle, or undefined for `auto`. */
export function prescribedRule(
  likelihood: ClusterLikelihood,
): NamedRule | undefined {
  const { model } = likelihood;
  const { dimension, distribution } = model.random;
  const { points, method } = model.specification;
  if (hasClosedForm(model)) {
    // One node is exact. Three give the Hessian too; four, the moments of a tilt.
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
  return maximiseByRule(
    likelihood,
    rule,
    refineWithoutHessian(likelihood, rule, near),
  );
}

/** Finds a rule that meets the tolerance at its own optimum. */
class AutomaticSearch {
  private readonly schedule: QuadratureSchedule;

  constructor(private readonly likelihood: ClusterLikelihood) {
    this.schedule = new QuadratureSchedule(likelihood);
  }

  run(start: Start): IntegratedOptimum {
    const { likelihood, schedule } = this;
    const diverged = divergenceTest(likelihood.model);
    const { tolerance } = schedule;
    const approached = !this.isNear(start);
    let { theta, information } = approached
      ? searchRoughly(likelihood, schedule, start)
      : start;
    let level =
      start.level ?? schedule.sizedLevel(theta) ?? this.lowestLevel(theta, 1);
    for (let round = 1; ; round++) {
      while (!schedule.ruleAtLevel(theta, level + 1)) level--;
      const rule = schedule.finestUpTo(theta, level);
      const near = { theta, information };
      const optimum = maximiseByRule(
        likelihood,
        rule,
        approached ? refineWithoutHessian(likelihood, rule, near) : near,
        VERIFIED_DRIFT,
      );
      ({ information } = optimum);
      ({ theta } = optimum.point);
      const error = this.distance(
        optimum.units.logs,
        this.logs(theta, level + 1),
      );
      const found = { ...optimum, accuracy: { level, error, tolerance } };
      if (
        error <= MARGIN * tolerance ||
        diverged(theta) ||
        round === MAX_ROUNDS
      ) {
        return found;
      }
      level = this.lowestLevel(theta, level);
      if (schedule.finestUpTo(theta, level) === rule) return found;
    }
  }

  /** A refit starts near its optimum, but a shared grid is sized at the end. */
  private isNear({ theta, level }: Start): boolean {
    const normal = this.likelihood.model.random.distribution.kind === "normal";
    return (
      level !== undefined &&
      (!normal || this.schedule.finestUpTo(theta, 1).adaptive)
    );
  }

  /** The first level from `level` on that agrees with the next, or the top one. */
  private lowestLevel(theta: readonly number[], level: number): number {
    let logs = this.logs(theta, level);
    for (; this.schedule.ruleAtLevel(theta, level + 2); level++) {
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

  private logs(theta: readonly number[], level: number): Float64Array {
    return this.likelihood.logs(theta, this.schedule.finestUpTo(theta, level));
  }

  private distance(logs: Float64Array, finer: Float64Array): number {
    const { weights } = this.likelihood.sample;
    let total = 0;
    for (let unit = 0; unit < logs.length; unit++) {
      total += weights[unit] * Math.abs(logs[unit] - finer[unit]);
    }
    return total;
  }
}
