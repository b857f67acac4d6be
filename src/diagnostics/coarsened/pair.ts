// One response seen twice: as observed, and through its subgroups.
import { FitError } from "../../errors.js";
import { type Estimate, estimate, startAt } from "../../fit/estimate.js";
import {
  ClusterLikelihood,
  type ClusterPoint,
} from "../../fit/likelihood/clusters.js";
import {
  isFiniteMatrix,
  isFinitePoint,
  measureInformation,
  type Objective,
} from "../../fit/optimise/objective.js";
import { mergeSample } from "../../model/clusters.js";
import type { Coarsening, Model } from "../../model/model.js";
import { naturalJacobian } from "../../model/parameters.js";
import { coarsenModel, coarsenResponse } from "../../model/variants.js";
import { invert } from "../../numeric/eigen.js";
import {
  apply,
  type Matrix,
  submatrix,
  transpose,
} from "../../numeric/matrix.js";
import { plus, range } from "../../numeric/vector.js";
import type { Influence } from "../discrepancy.js";

/** The parameters that are compared, on the natural scale ψ. */
export interface Scale {
  /** Their places in θ and ψ. */
  readonly kept: readonly number[];
  /** ∂ψ/∂θ at the observed estimates, and its inverse. */
  readonly toNatural: Matrix;
  readonly fromNatural: Matrix;
}

/** The coarsened likelihood at the observed estimates. */
export interface CoarsenedSlope extends Omit<Influence, "map"> {
  readonly gradient: readonly number[];
  /** Minus the Hessian in ψ, expressed in θ. */
  readonly information: Matrix;
}

/** Computes each thing when it is first wanted, and once. */
export class Pair {
  readonly scale: Scale;
  private readonly response: Float64Array;
  private slopeFound?: { value: CoarsenedSlope | undefined };
  private refitFound?: { value: Estimate | undefined };

  constructor(
    readonly observed: Estimate,
    private readonly coarsened: Model,
    coarsening: Coarsening,
  ) {
    const { model, theta, response, singular } = observed;
    // On the boundary, the variances are not a smooth function of θ.
    const kept = range(
      theta.length - (singular ? model.random.names.length : 0),
    );
    const toNatural = submatrix(naturalJacobian(model, theta), kept);
    this.scale = { kept, toNatural, fromNatural: invert(toNatural) };
    this.response = coarsenResponse(model, coarsening, response);
  }

  /** Undefined where the likelihood cannot be evaluated. */
  get slope(): CoarsenedSlope | undefined {
    return (this.slopeFound ??= { value: this.findSlope() }).value;
  }

  get refit(): Estimate | undefined {
    return (this.refitFound ??= { value: this.findRefit() }).value;
  }

  private findSlope(): CoarsenedSlope | undefined {
    const { theta, clusters } = this.observed;
    if (!clusters) return undefined;
    const sample = mergeSample(this.coarsened, this.response);
    const likelihood = new ClusterLikelihood(this.coarsened, sample);
    const objective = likelihood.objective(clusters.rule);
    const point = objective(theta, false);
    if (!isFinitePoint(point)) return undefined;
    const information = measureInformation(
      this.levelled(objective, point),
      point,
    );
    if (!isFiniteMatrix(information)) return undefined;
    const { gradient, scores } = point;
    return { gradient, scores, unitOf: sample.unitOf, information };
  }

  /**
   * Away from a maximum, a Hessian depends on the scale of the parameters.
   * Taking off the tangent plane in ψ leaves a function that is level here.
   */
  private levelled(objective: Objective, point: ClusterPoint): Objective {
    const { kept, fromNatural } = this.scale;
    const natural = apply(transpose(fromNatural), point.gradient);
    const tangent = (theta: readonly number[]): number[] =>
      transpose(naturalJacobian(this.coarsened, theta)).map((column) =>
        kept.reduce((total, k) => total + natural[k] * column[k], 0),
      );
    const level = tangent(point.theta);
    const first = this.coarsened.fixed.names.length;
    return (theta) => {
      const found = objective(theta, false);
      // ψ is linear in the fixed effects.
      const bent = theta.some((x, i) => i >= first && x !== point.theta[i]);
      const gradient = plus(found.gradient, bent ? tangent(theta) : level, -1);
      return { ...found, gradient };
    };
  }

  private findRefit(): Estimate | undefined {
    const start = {
      ...startAt(this.observed, this.coarsened),
      information: this.slope?.information,
    };
    try {
      return estimate(this.coarsened, this.response, { start });
    } catch (error) {
      if (error instanceof FitError) return undefined;
      throw error;
    }
  }
}

/** The pair for each fit to one design, kept for as long as the fit is. */
export function pairing(coarsening: Coarsening): (fit: Estimate) => Pair {
  const pairs = new WeakMap<Estimate, Pair>();
  let coarsened: Model | undefined;
  return (fit) => {
    coarsened ??= coarsenModel(fit.model, coarsening);
    const pair = pairs.get(fit) ?? new Pair(fit, coarsened, coarsening);
    pairs.set(fit, pair);
    return pair;
  };
}
