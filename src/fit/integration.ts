import { hasClosedForm } from "../model/support.js";
import { escapes } from "./boundary.js";
import { Ladder } from "./ladder.js";
import type { ClusterLikelihood, ClusterPoint } from "./likelihood/clusters.js";
import { maximise, type Optimum } from "./optimise/maximise.js";
import type { Objective } from "./optimise/objective.js";
import { closedFormRule, hermiteRule, type NamedRule } from "./rules.js";
import type { Start } from "./start.js";

export interface IntegratedOptimum extends Optimum<ClusterPoint> {
  readonly rule: NamedRule;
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
const ROUGH_GAIN = 0.02;
const MOST_ROUNDS = 8;

/** The rule that the model's options settle, or undefined for `auto`. */
export function settledRule(
  likelihood: ClusterLikelihood,
): NamedRule | undefined {
  const { model } = likelihood;
  const { dimension, law } = model.random;
  const { points, method } = model.specification;
  if (hasClosedForm(model)) {
    // One node is exact. Three give the Hessian too; four, the moments of a tilt.
    const withHessian = likelihood.analytic && dimension <= 2;
    return closedFormRule(
      law.kind === "snp" ? 4 : withHessian ? 3 : 1,
      dimension,
    );
  }
  if (method !== "ml") return hermiteRule(1, dimension);
  return points === "auto" ? undefined : hermiteRule(points, dimension);
}

export function maximiseClusters(
  likelihood: ClusterLikelihood,
  start: Start,
  rule = settledRule(likelihood),
): IntegratedOptimum {
  const escaped = escapes(likelihood.model);
  if (rule) {
    const { theta, information } = start;
    return {
      ...maximise(likelihood.objective(rule), theta, { information, escaped }),
      rule,
    };
  }
  return new AutomaticSearch(likelihood, escaped).run(start);
}

/** Finds a rule that meets the tolerance at its own optimum. */
class AutomaticSearch {
  private readonly ladder: Ladder;

  constructor(
    private readonly likelihood: ClusterLikelihood,
    private readonly escaped: (theta: readonly number[]) => boolean,
  ) {
    this.ladder = new Ladder(likelihood);
  }

  run(start: Start): IntegratedOptimum {
    const { likelihood, ladder, escaped } = this;
    const { tolerance } = ladder;
    let { theta, information } = this.isNear(start)
      ? start
      : this.approach(start);
    // A shared grid is sized for the tolerance in advance.
    const sized = !this.rung(theta, 1).adaptive;
    let level = start.level ?? (sized ? 1 : this.lowestLevel(theta, 1));
    for (let round = 1; ; round++) {
      while (!ladder.rung(theta, level + 1)) level--;
      const rule = this.rung(theta, level);
      const optimum = maximise(
        likelihood.objective(rule, VERIFIED_DRIFT),
        theta,
        { information, escaped },
      );
      ({ information } = optimum);
      ({ theta } = optimum.point);
      const error = this.distance(
        optimum.point.logs,
        this.logs(theta, level + 1),
      );
      const found = { ...optimum, rule, accuracy: { level, error, tolerance } };
      if (
        error <= MARGIN * tolerance ||
        escaped(theta) ||
        round === MOST_ROUNDS
      )
        return found;
      level = this.lowestLevel(theta, level);
      if (this.rung(theta, level) === rule) return found;
    }
  }

  /** A refit starts near its optimum, but a shared grid is sized at the end. */
  private isNear({ theta, level }: Start): boolean {
    const normal = this.likelihood.model.random.law.kind === "normal";
    return level !== undefined && (!normal || this.rung(theta, 1).adaptive);
  }

  /** Most of the way is covered with the cheapest rule. */
  private approach(start: Start): Start {
    const { escaped } = this;
    // A shared grid must keep pace with the variance.
    const objective: Objective = (theta, withInformation) =>
      this.likelihood.objective(this.rung(theta, 0))(theta, withInformation);
    const { point, information } = maximise(objective, start.theta, {
      information: start.information,
      rough: ROUGH_GAIN,
      escaped,
    });
    return escaped(point.theta) ? start : { theta: point.theta, information };
  }

  /** The first level from `level` on that agrees with the next, or the top one. */
  private lowestLevel(theta: readonly number[], level: number): number {
    let logs = this.logs(theta, level);
    for (; this.ladder.rung(theta, level + 2); level++) {
      const finer = this.logs(theta, level + 1);
      if (this.distance(logs, finer) <= 0.8 * MARGIN * this.ladder.tolerance)
        break;
      logs = finer;
    }
    return level;
  }

  /** The highest rung at or below `level`. */
  private rung(theta: readonly number[], level: number): NamedRule {
    return this.ladder.rung(theta, level) ?? this.rung(theta, level - 1);
  }

  private logs(theta: readonly number[], level: number): Float64Array {
    return this.likelihood.logs(theta, this.rung(theta, level));
  }

  private distance(logs: Float64Array, finer: Float64Array): number {
    const { weights } = this.likelihood.sample;
    let total = 0;
    for (let unit = 0; unit < logs.length; unit++)
      total += weights[unit] * Math.abs(logs[unit] - finer[unit]);
    return total;
  }
}
