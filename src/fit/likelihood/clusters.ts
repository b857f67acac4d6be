import {
  ClusterKernel,
  type Pass,
  type PassResult,
} from "../../../bindings/cluster-kernel.js";
import type { Rule, Sample } from "../../../bindings/inputs.js";
import { type RatioSums, sumRatios } from "../../../bindings/ratios.js";
import { type Layout, layoutOf } from "../../model/clusters.js";
import type { Component } from "../../model/distributions/distribution.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { hasClosedForm } from "../../model/kinds.js";
import { scaled, tabulate, weightedSum } from "../../numeric/matrix.js";
import { dot, maximum, sum, zeros } from "../../numeric/vector.js";
import { reducedRule } from "../integration/singular.js";
import type { Objective, Point } from "../search/optimise/objective.js";
import { componentParameters, ScoreChain } from "./chain.js";
import { Mixing } from "./mixing.js";
import { BestUnits, copyOf, type Units } from "./units.js";

/**
 * Louis's formula ignores that the nodes of an adaptive rule move with θ. The
 * kernel measures that effect as the drift. Below this mean drift per cluster,
 * the formula is the rule's own Hessian to about five digits.
 */
const EXACT_DRIFT = 1e-6;
/**
 * The nodes per dimension from which it pays to reduce a rule. The kernel with cheap
 * scores needs the same nodes on both axes, so it gives way only for large rules.
 */
const FEWEST_REDUCED = { usual: 5, cheap: 30 };

/** The marginal likelihood of independent clusters, under any distribution of the effects and any rule. */
export class ClusterLikelihood {
  readonly layout: Layout;
  /** The sum of the weights. */
  readonly clusterCount: number;
  private readonly kernel: ClusterKernel;
  /** Whether θ is the kernel's own parameter vector. */
  private readonly direct: boolean;
  private readonly best = new BestUnits();

  constructor(
    readonly model: Model,
    readonly sample: Sample,
  ) {
    const { fixed, residual, random } = model;
    const components = random.components(zeros(random.names.length));
    const { design, density } = (this.layout = layoutOf(model));
    this.clusterCount = sum(sample.weights);
    this.direct = random.direct;
    this.kernel = new ClusterKernel({
      density,
      design,
      sample,
      entries: random.entries,
      tilted: components[0].tilt !== undefined,
      size:
        fixed.names.length +
        residual.names.length +
        componentParameters(random, components[0]).length,
      components: components.length,
    });
  }

  /** Whether a pass with three nodes or more gives the Hessian too. */
  get analytic(): boolean {
    const { kind } = this.layout.density;
    const glm = kind === "glm" || kind === "logistic-intercept";
    return this.direct && glm && !this.model.response.categories;
  }

  /** Whether scores cost far less than a Hessian, as in the kernels of assembly/logistic. */
  get hasCheapScores(): boolean {
    const { density } = this.layout;
    const logit = density.kind === "glm" && density.family.code === "logit";
    const twoEffects = logit && this.model.random.dimension === 2;
    return this.logisticIntercept || (this.analytic && twoEffects);
  }

  /** The kernel of this model has the exact Hessian of any rule. */
  private get logisticIntercept(): boolean {
    return this.analytic && this.layout.density.kind === "logistic-intercept";
  }

  private givesHessian({ logWeights, nodes }: Rule): boolean {
    if (this.logisticIntercept) return true;
    return this.analytic && logWeights.length > 2 ** nodes.length;
  }

  objective(
    choice: Rule | ((theta: readonly number[]) => Rule),
    exactDrift = EXACT_DRIFT,
  ): Objective {
    const { weights } = this.sample;
    let best = -Infinity;
    return (theta, withInformation) => {
      const rule = typeof choice === "function" ? choice(theta) : choice;
      const { logs, scores, information, exact }: Units & Partial<Point> =
        withInformation && this.givesHessian(rule)
          ? this.withInformation(theta, rule, exactDrift)
          : this.viewUnits(theta, rule);
      const value = dot(logs, weights);
      const gradient = weightedSum(scores, weights);
      if (value > best) {
        best = value;
        this.best.keep(theta, rule, { logs, scores });
        this.kernel.keepModes();
      }
      return { theta, value, gradient, information, exact };
    };
  }

  logs(theta: readonly number[], rule: Rule): Float64Array {
    if (this.direct) return this.directPass(theta, rule, "logs").logs.slice();
    const mixing = new Mixing(this.sample.weights.length);
    this.eachComponent(theta, rule, "logs", ({ logWeight }, { logs }) =>
      mixing.add(logWeight, logs),
    );
    return mixing.logs;
  }

  /** Each unit's log-likelihood and score. Those at the best point of the last search are already known. */
  units(theta: readonly number[], rule: Rule): Units {
    const kept = this.best.take(theta, rule);
    if (kept) return kept;
    const units = this.viewUnits(theta, rule);
    return this.direct ? copyOf(units) : units;
  }

  /** The same, and later passes start from the modes at this point. */
  unitsKeepingModes(theta: readonly number[], rule: Rule): Units {
    this.objective(rule)(theta, false);
    return this.units(theta, rule);
  }

  /** Runs the kernel on each component of the distribution in turn. */
  eachComponent(
    theta: readonly number[],
    rule: Rule,
    output: Pass["output"],
    visit: (component: Component, result: PassResult, index: number) => void,
  ): void {
    const { random } = this.model;
    const shared = this.densityParameters(theta);
    const scales = this.scales(theta);
    const reduced = this.reduced(theta, rule);
    random
      .components(splitParameters(this.model, theta).alpha)
      .forEach((component, index) => {
        const parameters = [
          ...shared,
          ...componentParameters(random, component),
        ];
        visit(
          component,
          this.kernel.pass({
            rule: reduced,
            component: index,
            parameters,
            scales,
            output,
          }),
          index,
        );
      });
  }

  /**
   * Sums of f(yᵢ | b) / f(yᵢ | G) at values b of the internal effects. Where
   * the variance has covariates, each cluster scales b by its own factor.
   */
  ratios(
    theta: readonly number[],
    { logs, scores }: Units,
    nodes: readonly Float64Array[],
    wanted: { shares?: Float64Array; slopes?: boolean } = {},
  ): RatioSums {
    const { density, design } = this.layout;
    return sumRatios(
      { density, design, sample: this.sample },
      {
        parameters: this.densityParameters(theta),
        scales: this.scales(theta),
        nodes,
        logs,
        quadratic: hasClosedForm(this.model),
        shares: wanted.shares,
        scores: wanted.slopes ? scores : undefined,
      },
    );
  }

  /** The factor on the effects of each cluster of the design, if any. */
  scales(theta: readonly number[]): Float64Array | undefined {
    const byRow = this.model.random.scales(
      splitParameters(this.model, theta).alpha,
    );
    return byRow && this.byDesignCluster(byRow);
  }

  /** The same integral with fewer nodes, where Σ is singular. */
  private reduced(theta: readonly number[], rule: Rule): Rule {
    const { random } = this.model;
    const fewest = this.hasCheapScores
      ? FEWEST_REDUCED.cheap
      : FEWEST_REDUCED.usual;
    const applies =
      random.dimension > 1 && random.distribution.kind === "normal";
    if (!applies || (rule.axisPoints ?? 0) < fewest) return rule;
    const factor = random.factor(splitParameters(this.model, theta).alpha);
    return reducedRule(
      rule,
      scaled(factor, maximum(this.scales(theta) ?? [1])),
    );
  }

  private byDesignCluster(byRow: Float64Array): Float64Array {
    const { starts, rows } = this.layout.design;
    return Float64Array.from(
      starts.subarray(0, -1),
      (start) => byRow[rows[start]],
    );
  }

  private densityParameters(theta: readonly number[]): number[] {
    const { beta, phi } = splitParameters(this.model, theta);
    return [...beta, ...phi];
  }

  /** Valid until a kernel is next used. */
  private viewUnits(theta: readonly number[], rule: Rule): Units {
    return this.direct
      ? this.directPass(theta, rule, "scores")
      : this.chainedUnits(theta, rule);
  }

  private directPass(
    parameters: readonly number[],
    rule: Rule,
    output: Pass["output"],
  ): PassResult {
    return this.kernel.pass({
      rule: this.reduced(parameters, rule),
      component: 0,
      parameters,
      scales: undefined,
      output,
    });
  }

  private withInformation(
    theta: readonly number[],
    rule: Rule,
    exactDrift: number,
  ): Units & Partial<Point> {
    const { logs, scores, hessian, drift } = this.directPass(
      theta,
      rule,
      "hessian",
    );
    const size = theta.length;
    return {
      logs,
      scores,
      information: tabulate(size, size, (i, j) => -hessian[i * size + j]),
      exact: drift <= exactDrift * this.clusterCount,
    };
  }

  private chainedUnits(theta: readonly number[], rule: Rule): Units {
    const chain = new ScoreChain(this.model, theta, this.sample.clusters, {
      scales: this.scales(theta),
      covariates: (this.model.random.variance?.columns ?? []).map((column) =>
        this.byDesignCluster(column),
      ),
    });
    const mixing = new Mixing(this.sample.clusters.length, theta.length);
    this.eachComponent(
      theta,
      rule,
      "scores",
      (component, { logs, scores }, index) =>
        mixing.add(
          component.logWeight,
          logs,
          chain.through(component, index, scores),
        ),
    );
    return { logs: mixing.logs, scores: mixing.means };
  }
}
