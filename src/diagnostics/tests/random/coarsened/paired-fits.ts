// The fits to one response, as observed and after coarsening.
import type { Rule } from "../../../../../bindings/inputs.js";
import type { Influence } from "../../../../../bindings/tests/cluster-scores.js";
import { ifPossible } from "../../../../errors.js";
import { type Estimate, estimate, startAt } from "../../../../fit/estimate.js";
import {
  invertInformation,
  type Uncertainty,
} from "../../../../fit/inference/uncertainty.js";
import { QuadratureSchedule } from "../../../../fit/integration/schedule.js";
import { ClusterLikelihood } from "../../../../fit/likelihood/clusters.js";
import { divergenceTest } from "../../../../fit/search/boundary.js";
import { maximise } from "../../../../fit/search/optimise/maximise.js";
import {
  forwardDifferenceInformation,
  isFinitePoint,
  type Objective,
  type Point,
} from "../../../../fit/search/optimise/objective.js";
import { trustRegionStep } from "../../../../fit/search/optimise/trust-region.js";
import { lazy, memoise } from "../../../../memoise.js";
import { mergeSample } from "../../../../model/clusters.js";
import type { Coarsening, Model } from "../../../../model/model.js";
import {
  naturalJacobian,
  naturalParameters,
} from "../../../../model/parameters.js";
import { coarsenResponse } from "../../../../model/variants.js";
import { secondDifferences } from "../../../../numeric/differences.js";
import { invert } from "../../../../numeric/eigen.js";
import {
  apply,
  isFiniteMatrix,
  type Matrix,
  transpose,
} from "../../../../numeric/matrix.js";
import { dot, plus } from "../../../../numeric/vector.js";
import { isSkip, type Skip } from "../../../engine/diagnostic.js";
import { regularClusters } from "../requirements.js";

/**
 * The derivatives of the coarsened log-likelihood at the estimates from the
 * observed data.
 */
export interface CoarsenedDerivatives extends Omit<Influence, "map"> {
  readonly gradient: readonly number[];
  /** Minus the Hessian in ψ, expressed in θ. */
  readonly information: Matrix;
}

/** A maximum of the coarsened likelihood, with the clusters' scores there. */
export interface CoarsenedMaximum extends Omit<Influence, "map">, Uncertainty {
  readonly theta: readonly number[];
  readonly converged: boolean;
}

/** The step of the differences, in standard errors of the observed fit. */
const STEP = 3e-5;
/**
 * A rough search stops where a Newton step would gain less than the first, and
 * takes that step. It has converged if the measured information confirms the second.
 */
const ROUGH_GAIN = 1e-4;
const CONVERGED_GAIN = 1e-2;

/** Each of the three results is undefined where the likelihood cannot be evaluated. */
export class PairedFits {
  /** ∂ψ/∂θ at the observed estimates, and its inverse. */
  readonly toNatural: Matrix;
  readonly fromNatural: Matrix;
  readonly derivatives = lazy(() => this.findDerivatives());
  /** The verified fit, by a quadrature rule of its own. */
  readonly refit = lazy(() => this.findRefit());
  /** The maximum, to the accuracy that a rank needs. */
  readonly roughMaximum = lazy(() => this.findRoughMaximum());
  private readonly response: Float64Array;
  private readonly likelihood: ClusterLikelihood;
  private readonly unitOf: Int32Array;

  constructor(
    readonly observed: Estimate,
    private readonly rule: Rule,
    private readonly coarsened: Model,
    coarsening: Coarsening,
  ) {
    const { model, theta, response } = observed;
    this.toNatural = naturalJacobian(model, theta);
    this.fromNatural = invert(this.toNatural);
    this.response = coarsenResponse(model, coarsening, response);
    const sample = mergeSample(coarsened, this.response);
    this.unitOf = sample.unitOf;
    this.likelihood = new ClusterLikelihood(coarsened, sample);
  }

  /** The scores and the information at a point that the objective has just given. */
  private describe(
    point: Point,
    rule: Rule,
    objective: Objective,
  ): { scores: Float64Array; information: Matrix } | undefined {
    if (!isFinitePoint(point)) return undefined;
    const { scores } = this.likelihood.units(point.theta, rule);
    const steps = this.observed.information.map(
      (row, i) => STEP / Math.sqrt(row[i]),
    );
    const information =
      (point.exact && point.information) ||
      forwardDifferenceInformation(objective, point, steps);
    return isFiniteMatrix(information) ? { scores, information } : undefined;
  }

  /**
   * Away from a maximum, a Hessian depends on the parameterisation. That in θ is
   * the one in the natural parameters ψ, plus the Hessian of g'ψ(θ) for the
   * gradient g in ψ. Only the parameters after β enter ψ nonlinearly.
   */
  private findDerivatives(): CoarsenedDerivatives | undefined {
    const { model, theta } = this.observed;
    const objective = this.likelihood.objective(this.rule);
    const point = objective(theta, true);
    const found = this.describe(point, this.rule, objective);
    if (!found) return undefined;
    const natural = apply(transpose(this.fromNatural), point.gradient);
    const beta = theta.slice(0, model.fixed.names.length);
    const bend = secondDifferences(
      (rest) => dot(natural, naturalParameters(model, [...beta, ...rest])),
      theta.slice(beta.length),
      1e-3,
    );
    const information = found.information.map((row, i) =>
      row.map(
        (value, j) => value + (bend[i - beta.length]?.[j - beta.length] ?? 0),
      ),
    );
    return {
      gradient: point.gradient,
      scores: found.scores,
      unitOf: this.unitOf,
      information,
    };
  }

  private findRefit(): Estimate | undefined {
    const start = {
      ...startAt(this.observed, this.coarsened),
      information: this.derivatives()?.information,
    };
    return ifPossible(() => estimate(this.coarsened, this.response, { start }));
  }

  /** Coarsened data say less of each effect, so half as fine a grid resolves their posteriors. */
  private roughRule(): Rule {
    const { clusters, theta } = this.observed;
    if (this.rule.adaptive || !clusters) return this.rule;
    return new QuadratureSchedule(clusters.likelihood).finestUpTo(theta, 0);
  }

  private findRoughMaximum(): CoarsenedMaximum | undefined {
    const guess = this.derivatives()?.information;
    if (!guess) return undefined;
    const diverged = divergenceTest(this.coarsened);
    const rule = this.roughRule();
    const objective = this.likelihood.objective(rule);
    const { point } = maximise(objective, this.observed.theta, {
      guess: () => guess,
      rough: ROUGH_GAIN,
      diverged,
    });
    const found = this.describe(point, rule, objective);
    if (!found) return undefined;
    const { move, gain } = trustRegionStep(
      found.information,
      point.gradient,
      0.1,
    );
    return {
      theta: plus(point.theta, move),
      converged: gain < CONVERGED_GAIN && !diverged(point.theta),
      scores: found.scores,
      unitOf: this.unitOf,
      ...invertInformation(found.information),
    };
  }
}

/**
 * Returns a function from a fit to its paired fits, which are cached for as
 * long as the fit exists.
 */
export function pairedFitsFor(
  coarsened: Model,
  coarsening: Coarsening,
): (fit: Estimate) => PairedFits | Skip {
  return memoise((fit) => {
    const clusters = regularClusters(fit);
    if (isSkip(clusters)) return clusters;
    return new PairedFits(fit, clusters.rule, coarsened, coarsening);
  });
}
