// The search of a linear model, which needs only its variance parameters.
import type { LinearValue } from "../../../bindings/linear-kernel.js";
import { ifPossible } from "../../errors.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import {
  apply,
  blockDiagonal,
  identity,
  type Matrix,
  multiply,
  plusMatrix,
  sandwich,
  scaled,
} from "../../numeric/matrix.js";
import { maximum, norm, zeros } from "../../numeric/vector.js";
import {
  hasFreeVariance,
  type LinearLikelihood,
} from "../likelihood/linear.js";
import { divergenceTest, snapToBoundary } from "./boundary.js";
import { maximise, type Optimum } from "./optimise/maximise.js";
import { impossible, type Objective } from "./optimise/objective.js";
import {
  jointInformation,
  throughFirst,
  withoutFirst,
} from "./profile-information.js";
import { withSecondMaximum } from "./second-maximum.js";
import type { Start } from "./start.js";

/** A search starts again if σ moves by this factor, which keeps its parameters of order 1. */
const LARGEST_RESCALING = 10;
const MAX_ROUNDS = 20;
/**
 * Average information is a poor guide near a singular Σ. A search that has not
 * ended after this many steps goes on with secant updates.
 */
const MAX_AVERAGE_STEPS = 20;
/**
 * With several effects, the gradient's rounding error grows with the square of an
 * effect's SD over σ. Past the first ratio its differences are unreliable, and the
 * average information is reported. Past the second no maximum can be verified.
 */
const NOISY_RATIO = 3e3;
const LARGEST_RATIO = 1e6;

/** Returns the maximum in θ, with the observed information there. */
export function maximiseLinear(
  likelihood: LinearLikelihood,
  { theta, replicate }: Start,
  round = 1,
): Optimum {
  const { model } = likelihood;
  const diverged = divergenceTest(model);
  const profile = new Profile(likelihood, theta);
  const search = (from: readonly number[]): Optimum => {
    let steps = 0;
    const optimum = maximise(
      (psi, wanted) =>
        profile.objective(psi, wanted && steps++ < MAX_AVERAGE_STEPS),
      from,
      {
        replicate,
        beforeDifferences: (point) => profile.informationAt(point.theta),
        diverged: (psi) =>
          profile.hasDrifted(psi) || diverged(profile.theta(psi)),
      },
    );
    return {
      ...optimum,
      point: snapToBoundary(model, profile.objective, optimum.point),
    };
  };
  const optimum = withSecondMaximum(
    model,
    search(profile.start),
    profile.objective,
    search,
  );
  const found = profile.expand(optimum);
  const next = { theta: found.point.theta, replicate };
  const isLast =
    !profile.hasDrifted(optimum.point.theta) ||
    diverged(next.theta) ||
    round === MAX_ROUNDS;
  if (isLast) return found;
  // Near an exact fit, rounding error can make the same point impossible.
  return (
    ifPossible(() => maximiseLinear(likelihood, next, round + 1)) ?? {
      ...found,
      converged: false,
    }
  );
}

interface KernelInformation extends LinearValue {
  readonly psi: readonly number[];
  readonly average: { information: Matrix; cross: Matrix };
  readonly onBeta: Matrix;
}

/**
 * The likelihood maximised over β and, unless it or a part of Σ is held, over σ.
 * The parameters ψ are the other variance parameters, with σ at its starting
 * value. Each evaluation then multiplies σ and Λ by the best common factor.
 */
class Profile {
  readonly start: number[];
  /** The starting -log σ² if σ is profiled out, or else nothing. */
  private readonly anchor: number[];
  /** If σ is profiled out, the kernel's parameters are linear in ψ. */
  private readonly constantSlopes: Matrix | undefined;
  /** The estimates at each ψ so far, and the ψ that the kernel holds. */
  private readonly known = new Map<readonly number[], LinearValue>();
  private last: readonly number[] | undefined;
  private kept: KernelInformation | undefined;

  constructor(
    private readonly likelihood: LinearLikelihood,
    theta: readonly number[],
  ) {
    const { model } = likelihood;
    const profiled =
      hasFreeVariance(model) && model.random.parameterisation.direct;
    this.start = theta.slice(model.fixed.names.length);
    this.anchor = this.start.splice(0, Number(profiled));
    this.constantSlopes = profiled
      ? likelihood.slopes([...this.anchor, ...this.start]).slice(1)
      : undefined;
  }

  readonly objective: Objective = (psi, withInformation) => {
    const { kernel } = this.likelihood;
    const { value } = this.evaluate(psi);
    if (!Number.isFinite(value)) return impossible(psi);
    const slopes = this.constantSlopes ?? this.likelihood.slopes(psi);
    const gradient = apply(slopes, kernel.gradient());
    if (!withInformation) return { theta: psi, value, gradient };
    const { information } = kernel.averageInformation();
    const average = sandwich(
      slopes,
      this.profiled ? withoutFirst(information) : information,
    );
    return {
      theta: psi,
      value,
      gradient,
      information: this.withCurvature(average, psi, gradient),
    };
  };

  theta(psi: readonly number[]): number[] {
    const { beta, variance } = this.known.get(psi) ?? this.evaluate(psi);
    if (!this.profiled) return [...beta, ...psi];
    const factor = this.rescaling(psi);
    return [
      ...beta,
      -Math.log(variance),
      ...psi.map((value, i) => (this.isEntry(i) ? factor * value : value)),
    ];
  }

  /** The result is kept, which saves returning to the maximum after the differences. */
  informationAt(psi: readonly number[]): KernelInformation {
    if (this.kept?.psi === psi) return this.kept;
    const { kernel } = this.likelihood;
    const found = this.evaluate(psi);
    const average = kernel.averageInformation();
    const onBeta = scaled(kernel.fixedInformation(), 1 / found.variance);
    return (this.kept = { psi, average, onBeta, ...found });
  }

  hasDrifted(psi: readonly number[]): boolean {
    return (
      this.profiled &&
      Math.abs(Math.log(this.rescaling(psi))) > Math.log(LARGEST_RESCALING)
    );
  }

  /**
   * The optimum in θ. The search has measured the information of the profile.
   * What β and σ add to it is known exactly. By REML, β is no parameter of the
   * likelihood, and has the information of generalised least squares alone.
   */
  expand({ point, information, converged }: Optimum): Optimum {
    const { likelihood } = this;
    const { model } = likelihood;
    const psi = point.theta;
    const { beta, variance, average, onBeta } = this.informationAt(psi);
    const theta = this.theta(psi);
    const slopes = likelihood.slopes(theta.slice(beta.length));
    const measured = this.profiled
      ? plusMatrix(
          sandwich(this.slopesOfPsi(psi), information),
          sandwich(slopes, throughFirst(average.information)),
        )
      : information;
    const ratio = largestRatio(model, theta, variance);
    const onVariances =
      ratio > NOISY_RATIO ? sandwich(slopes, average.information) : measured;
    return {
      point: { theta, value: point.value, gradient: zeros(theta.length) },
      information:
        model.specification.method === "reml"
          ? blockDiagonal([onBeta, onVariances])
          : jointInformation(
              onBeta,
              multiply(slopes, [zeros(beta.length), ...average.cross]),
              onVariances,
            ),
      converged: converged && ratio < LARGEST_RATIO,
    };
  }

  private get profiled(): boolean {
    return this.anchor.length > 0;
  }

  private evaluate(psi: readonly number[]): LinearValue {
    const known = psi === this.last && this.known.get(psi);
    if (known) return known;
    const found = this.likelihood.evaluate(
      [...this.anchor, ...psi],
      this.profiled,
    );
    this.known.set((this.last = psi), found);
    return found;
  }

  /** σ over its starting value. */
  private rescaling(psi: readonly number[]): number {
    const { variance } = this.known.get(psi) ?? this.evaluate(psi);
    return Math.sqrt(variance * Math.exp(this.anchor[0]));
  }

  /** The place in ψ of the first parameter of Σ. */
  private get firstEntry(): number {
    return this.likelihood.model.residual.names.length - this.anchor.length;
  }

  private isEntry(place: number): boolean {
    const { free } = this.likelihood.model.random.parameterisation;
    return place >= this.firstEntry && place < this.firstEntry + free.length;
  }

  /** The derivatives of ψ, with a row for each variance parameter. */
  private slopesOfPsi(psi: readonly number[]): Matrix {
    const shrink = 1 / this.rescaling(psi);
    return [
      psi.map((value, i) => (this.isEntry(i) ? value / 2 : 0)),
      ...identity(psi.length).map((row, i) =>
        this.isEntry(i) ? row.with(i, shrink) : row,
      ),
    ];
  }

  /**
   * The average information treats a variance as linear in its SD λ, and so
   * vanishes with λ. This adds the missing term, -(∂ℓ/∂λ)/λ, where the
   * likelihood favours a smaller variance.
   */
  private withCurvature(
    average: Matrix,
    psi: readonly number[],
    gradient: readonly number[],
  ): Matrix {
    const { free } = this.likelihood.model.random.parameterisation;
    free.forEach(({ entry: [row, column] }, k) => {
      const i = this.firstEntry + k;
      if (row === column && gradient[i] * psi[i] < 0) {
        average[i][i] -= gradient[i] / psi[i];
      }
    });
    return average;
  }
}

/** The largest SD of several random effects over an estimated σ, or else 0. */
function largestRatio(
  model: Model,
  theta: readonly number[],
  variance: number,
): number {
  if (!hasFreeVariance(model) || model.random.dimension === 1) return 0;
  const factor = model.random.factor(splitParameters(model, theta).alpha);
  return (
    (model.predictors[0].unit * maximum(factor.map(norm))) / Math.sqrt(variance)
  );
}
