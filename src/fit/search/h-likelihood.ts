// Lee and Nelder's h-likelihood estimates. Given the variances, β maximises the
// Laplace likelihood; given β, the variances maximise the restricted
// likelihood.
import {
  blockDiagonal,
  cholesky,
  type Matrix,
  trace,
} from "../../numeric/matrix.js";
import { dot, plus, zeros } from "../../numeric/vector.js";
import { invertInformation } from "../inference/uncertainty.js";
import { divergenceTest, snapToBoundary } from "./boundary.js";
import { secondOrderTerm } from "../likelihood/second-order.js";
import type { SparseLikelihood } from "../likelihood/sparse.js";
import { maximise, type Optimum, type Search } from "./optimise/maximise.js";
import { impossible, type Objective, slice } from "./optimise/objective.js";
import {
  type Equations,
  completeInformation,
  findRoot,
} from "./optimise/root.js";
import type { Start } from "./start.js";

const MAX_ROUNDS = 200;
/**
 * The alternation has converged when a round's squared change in θ is below
 * this.
 */
const CONVERGED_DISTANCE = 1e-12;
/**
 * A root is not a maximum if maximising over the variances moves it by a larger
 * squared distance than this.
 */
const VERIFIED_DISTANCE = 1e-8;
const INNER_GAIN = 1e-13;
/** An eigenvalue of X'V⁻¹X below this share of the trace is mostly rounding error. */
const SINGULAR = 1e-13;
const MAX_HALVINGS = 10;

/**
 * Finds the estimates. The value that it returns is the Laplace log-likelihood.
 */
export function maximiseHLikelihood(
  likelihood: SparseLikelihood,
  start: Start,
): Optimum {
  const search = new HLikelihood(likelihood);
  const root = search.solve(start.theta);
  const direct = root && search.verify(root.theta, root.information);
  return direct?.converged ? direct : search.alternate(start.theta);
}

class HLikelihood {
  private readonly marginal: Objective;
  private readonly restricted: Objective;
  private readonly diverged: (theta: readonly number[]) => boolean;
  /** The length of β. */
  private readonly fixedCount: number;

  constructor(private readonly likelihood: SparseLikelihood) {
    const { model } = likelihood;
    this.fixedCount = model.fixed.names.length;
    this.diverged = divergenceTest(model);
    this.marginal = likelihood.objective(false);
    this.restricted =
      model.specification.method === "hl2"
        ? withSecondOrder(likelihood)
        : likelihood.objective(true);
  }

  /**
   * Solves both sets of score equations at once, which is fast but can fail.
   */
  solve(
    start: readonly number[],
  ): { theta: readonly number[]; information: Matrix } | undefined {
    const { fixedCount, likelihood } = this;
    const equations: Equations = (theta) => {
      const { value, gradient } = this.diverged(theta)
        ? impossible(theta)
        : this.restricted(theta, false);
      if (!Number.isFinite(value)) return theta.map(() => NaN);
      likelihood.kernel.keepModes();
      const byBeta = likelihood.gradient(theta, false).slice(0, fixedCount);
      return [...byBeta, ...gradient.slice(fixedCount)];
    };
    // X'V⁻¹X is close to the information for β, so only the other parameters
    // need finite differences.
    const guess = (values: readonly number[]): Matrix =>
      completeInformation(
        likelihood.information(start),
        equations,
        start,
        values,
      );
    const root = findRoot(equations, start, guess);
    const rest = root?.information
      .slice(fixedCount)
      .map((row) => row.slice(fixedCount));
    return root && rest && { theta: root.point, information: rest };
  }

  /**
   * Alternates between the two maximisations, which is slower but more
   * reliable.
   */
  alternate(start: readonly number[]): Optimum {
    const { fixedCount, likelihood } = this;
    let theta = start;
    let information: Matrix | undefined;
    for (let round = 0; round < MAX_ROUNDS && !this.diverged(theta); round++) {
      const before = theta;
      const reached = maximise(
        slice(this.marginal, theta, 0, fixedCount),
        theta.slice(0, fixedCount),
        { guess: () => likelihood.information(before), rough: INNER_GAIN },
      ).point.theta;
      const beta = this.withInvertibleInformation(reached, theta);
      const rest = this.maximiseVariances(
        [...beta, ...theta.slice(fixedCount)],
        {
          guess: () => information,
          rough: INNER_GAIN,
        },
      );
      ({ information } = rest);
      theta = [...beta, ...rest.point.theta];
      if (squaredDistance(theta, before) < CONVERGED_DISTANCE) {
        return this.verify(theta, information);
      }
    }
    return { ...this.verify(theta, information), converged: false };
  }

  /**
   * Computes the information, and checks that the variances are at a maximum.
   */
  verify(found: readonly number[], information?: Matrix): Optimum {
    const { likelihood, restricted } = this;
    const rest = this.maximiseVariances(found, { guess: () => information });
    const reached = [...found.slice(0, this.fixedCount), ...rest.point.theta];
    const { theta } = snapToBoundary(likelihood.model, restricted, {
      ...rest.point,
      theta: reached,
    });
    return {
      point: this.marginal(theta, false),
      information: blockDiagonal([
        likelihood.information(theta),
        rest.information,
      ]),
      converged:
        rest.converged &&
        !this.diverged(theta) &&
        squaredDistance(reached, found) < VERIFIED_DISTANCE,
    };
  }

  /**
   * On separated data β can run so far that X'V⁻¹X is singular, and the restricted
   * likelihood does not exist. Its move from θ is then halved in the flat directions.
   */
  private withInvertibleInformation(
    beta: readonly number[],
    theta: readonly number[],
  ): readonly number[] {
    for (let k = 0; k < MAX_HALVINGS; k++) {
      const information = this.likelihood.information([
        ...beta,
        ...theta.slice(beta.length),
      ]);
      const floor = SINGULAR * trace(information);
      if (cholesky(information.map((row, i) => row.with(i, row[i] - floor)))) {
        break;
      }
      const move = plus(beta, theta, -1);
      for (const direction of invertInformation(information).flat) {
        beta = plus(beta, direction, -dot(direction, move) / 2);
      }
    }
    return beta;
  }

  private maximiseVariances(theta: readonly number[], search: Search): Optimum {
    const { fixedCount } = this;
    return maximise(
      slice(this.restricted, theta, fixedCount, theta.length),
      theta.slice(fixedCount),
      {
        ...search,
        diverged: (alpha) =>
          this.diverged([...theta.slice(0, fixedCount), ...alpha]),
      },
    );
  }
}

function squaredDistance(a: readonly number[], b: readonly number[]): number {
  const move = plus(a, b, -1);
  return dot(move, move);
}

/**
 * The restricted likelihood with Laplace's second-order term. The gradient in β
 * omits that term, because no step uses it.
 */
function withSecondOrder(likelihood: SparseLikelihood): Objective {
  const restricted = likelihood.objective(true);
  const padding = zeros(likelihood.model.fixed.names.length);
  return (theta) => {
    const { value, gradient } = restricted(theta, false);
    if (!Number.isFinite(value)) return impossible(theta);
    const term = secondOrderTerm(likelihood, theta);
    return {
      theta,
      value: value + term.value,
      gradient: plus(gradient, [...padding, ...term.gradient]),
    };
  };
}
