// The fits to one response, as observed and after coarsening.
import type { Rule } from "../../../../../bindings/inputs.js";
import { ifPossible } from "../../../../errors.js";
import { type Estimate, estimate, startAt } from "../../../../fit/estimate.js";
import { ClusterLikelihood } from "../../../../fit/likelihood/clusters.js";
import {
  isFinitePoint,
  measureInformation,
  type Objective,
  type Point,
} from "../../../../fit/search/optimise/objective.js";
import { memoise } from "../../../../memoise.js";
import { mergeSample } from "../../../../model/clusters.js";
import type { Coarsening, Model } from "../../../../model/model.js";
import { naturalJacobian } from "../../../../model/parameters.js";
import { coarsenModel, coarsenResponse } from "../../../../model/variants.js";
import { invert } from "../../../../numeric/eigen.js";
import {
  apply,
  isFiniteMatrix,
  type Matrix,
  transpose,
} from "../../../../numeric/matrix.js";
import { plus } from "../../../../numeric/vector.js";
import { isSkip, type Skip } from "../../../engine/diagnostic.js";
import type { Influence } from "../discrepancy.js";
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

/**
 * The derivatives and the refit are each computed on first use, and then
 * cached.
 */
export class PairedFits {
  /** ∂ψ/∂θ at the observed estimates, and its inverse. */
  readonly toNatural: Matrix;
  readonly fromNatural: Matrix;
  private readonly response: Float64Array;
  private cachedDerivatives?: { value: CoarsenedDerivatives | undefined };
  private cachedRefit?: { value: Estimate | undefined };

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
  }

  /** Undefined where the likelihood cannot be evaluated. */
  get derivatives(): CoarsenedDerivatives | undefined {
    return (this.cachedDerivatives ??= { value: this.findDerivatives() }).value;
  }

  get refit(): Estimate | undefined {
    return (this.cachedRefit ??= { value: this.findRefit() }).value;
  }

  private findDerivatives(): CoarsenedDerivatives | undefined {
    const sample = mergeSample(this.coarsened, this.response);
    const likelihood = new ClusterLikelihood(this.coarsened, sample);
    const objective = likelihood.objective(this.rule);
    const point = objective(this.observed.theta, false);
    if (!isFinitePoint(point)) return undefined;
    const { scores } = likelihood.units(point.theta, this.rule);
    const information = measureInformation(
      this.withoutTangentPlane(objective, point),
      point,
    );
    if (!isFiniteMatrix(information)) return undefined;
    const { gradient } = point;
    return { gradient, scores, unitOf: sample.unitOf, information };
  }

  /**
   * Away from a maximum, a Hessian depends on the parameterisation. Subtracting
   * the tangent plane in the natural parameters ψ gives a function whose
   * gradient is 0 here, so that its Hessian in θ corresponds to the one in ψ.
   */
  private withoutTangentPlane(objective: Objective, point: Point): Objective {
    const natural = apply(transpose(this.fromNatural), point.gradient);
    const tangent = (theta: readonly number[]): number[] =>
      apply(transpose(naturalJacobian(this.coarsened, theta)), natural);
    const tangentAtEstimates = tangent(point.theta);
    const first = this.coarsened.fixed.names.length;
    return (theta) => {
      const found = objective(theta, false);
      // ψ is linear in the fixed effects.
      const variancesMoved = theta.some(
        (x, i) => i >= first && x !== point.theta[i],
      );
      const gradient = plus(
        found.gradient,
        variancesMoved ? tangent(theta) : tangentAtEstimates,
        -1,
      );
      return { ...found, gradient };
    };
  }

  private findRefit(): Estimate | undefined {
    const start = {
      ...startAt(this.observed, this.coarsened),
      information: this.derivatives?.information,
    };
    return ifPossible(() => estimate(this.coarsened, this.response, { start }));
  }
}

/**
 * Returns a function from a fit to its paired fits, which are cached for as
 * long as the fit exists.
 */
export function pairedFitsFor(
  coarsening: Coarsening,
): (fit: Estimate) => PairedFits | Skip {
  let coarsened: Model | undefined;
  return memoise((fit) => {
    const clusters = regularClusters(fit);
    if (isSkip(clusters)) return clusters;
    coarsened ??= coarsenModel(fit.model, coarsening);
    return new PairedFits(fit, clusters.rule, coarsened, coarsening);
  });
}
