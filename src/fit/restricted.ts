// REML, and its counterpart for binary responses, the h-likelihood.
import { linearPredictors } from "../model/fixed-part.js";
import { splitParameters } from "../model/parameters.js";
import { differentiate } from "../numeric/differences.js";
import {
  blockDiagonal,
  type Matrix,
  sandwich,
  submatrix,
} from "../numeric/matrix.js";
import { plus, range, sum, zeros } from "../numeric/vector.js";
import { escapes, snapToBoundary } from "./boundary.js";
import type { SparseLikelihood } from "./likelihood/sparse.js";
import { maximise, type Optimum } from "./optimise/maximise.js";
import { type Objective, slice } from "./optimise/objective.js";
import type { Start } from "./start.js";
import { invertInformation } from "./uncertainty.js";

const MOST_ROUNDS = 200;
/** The squared move, in internal units, at which the two steps agree. */
const SETTLED = 1e-12;
const INNER_GAIN = 1e-13;

/** β has its generalised least-squares information, and the rest their profile's. */
export function maximiseReml(
  likelihood: SparseLikelihood,
  start: Start,
): Optimum {
  const { model } = likelihood;
  const objective = likelihood.objective(true);
  const optimum = maximise(objective, start.theta, {
    information: start.information,
    escaped: escapes(model),
  });
  const point = snapToBoundary(model, objective, optimum.point);
  const { transform } = model.fixed;
  // log det X'V⁻¹X is wanted for the user's X, not the scaled one.
  const constant = sum(
    transform.map((row, i) => Math.log(row[i]) + Math.log(2 * Math.PI) / 2),
  );
  return {
    point: { ...point, value: point.value + constant },
    information: blockDiagonal([
      likelihood.information(point.theta),
      profile(optimum.information, transform.length),
    ]),
    converged: optimum.converged,
  };
}

/** The information on the later parameters with the first `count` maximised out. */
function profile(information: Matrix, count: number): Matrix {
  const { covariance } = invertInformation(
    submatrix(information, range(count)),
  );
  const rest = information.slice(count);
  const explained = sandwich(
    rest.map((row) => row.slice(0, count)),
    covariance,
  );
  return rest.map((row, i) => plus(row.slice(count), explained[i], -1));
}

/**
 * Lee and Nelder's estimates: β maximises Laplace's likelihood given the
 * variances, and they maximise the restricted one given β. The value reported
 * is Laplace's log-likelihood.
 */
export function maximiseHLikelihood(
  likelihood: SparseLikelihood,
  start: Start,
): Optimum {
  const { model } = likelihood;
  const count = model.fixed.names.length;
  const size = start.theta.length;
  const escaped = escapes(model);
  const marginal = likelihood.objective(false);
  const restricted =
    model.specification.method === "hl2"
      ? withSecondOrder(likelihood)
      : likelihood.objective(true);

  let { theta } = start;
  let information: Matrix | undefined;
  let settled = false;
  for (
    let round = 0;
    round < MOST_ROUNDS && !settled && !escaped(theta);
    round++
  ) {
    const before = theta;
    const search = {
      information: likelihood.information(theta),
      rough: INNER_GAIN,
    };
    const beta = maximise(
      slice(marginal, theta, 0, count),
      theta.slice(0, count),
      search,
    ).point.theta;
    const rest = maximise(
      slice(restricted, [...beta, ...theta.slice(count)], count, size),
      theta.slice(count),
      {
        information,
        rough: INNER_GAIN,
        escaped: (alpha) => escaped([...beta, ...alpha]),
      },
    );
    ({ information } = rest);
    theta = [...beta, ...rest.point.theta];
    settled = sum(theta.map((value, i) => (value - before[i]) ** 2)) < SETTLED;
  }
  const last = maximise(
    slice(restricted, theta, count, size),
    theta.slice(count),
    { information, escaped: () => !settled },
  );
  theta = snapToBoundary(
    model,
    restricted,
    restricted([...theta.slice(0, count), ...last.point.theta], false),
  ).theta;
  return {
    point: marginal(theta, false),
    information: blockDiagonal([
      likelihood.information(theta),
      last.information,
    ]),
    converged: settled && last.converged,
  };
}

function withSecondOrder(likelihood: SparseLikelihood): Objective {
  const restricted = likelihood.objective(true);
  const count = likelihood.model.fixed.names.length;
  return (theta) => {
    const { value, gradient } = restricted(theta, false);
    const beta = theta.slice(0, count);
    const term = (alpha: number[]): number[] => [
      secondOrderTerm(likelihood, [...beta, ...alpha]),
    ];
    const slopes = differentiate(term, theta.slice(count), 1e-4).flat();
    return {
      theta,
      value: value + secondOrderTerm(likelihood, theta),
      gradient: plus(gradient, [...zeros(count), ...slopes]),
    };
  };
}

/**
 * The next term of Laplace's expansion, Σ g⁗/(8 D²) + 5 g‴²/(24 D³) over
 * clusters, where D = -g″ and g is a cluster's log integrand, at its mode.
 */
function secondOrderTerm(
  likelihood: SparseLikelihood,
  theta: readonly number[],
): number {
  const { model } = likelihood;
  const { random, fixed, response } = model;
  const { alpha } = splitParameters(model, theta);
  if (!Number.isFinite(likelihood.settle(theta))) return NaN;
  const modes = likelihood.kernel.modes();
  const [predictor] = linearPredictors(fixed, theta);
  const [[sd]] = random.factor(alpha);
  const scales = random.scales(alpha);
  const { codes } = random.blocks[0].factor;
  const [second, third, fourth] = range(3).map(
    () => new Float64Array(modes.length),
  );
  for (let row = 0; row < codes.length; row++) {
    const loading = sd * random.columns[0][row] * (scales?.[row] ?? 1);
    const p = 1 / (1 + Math.exp(-predictor[row] - loading * modes[codes[row]]));
    const weight = response.trials[row] * p * (1 - p) * loading * loading;
    second[codes[row]] += weight;
    third[codes[row]] += weight * (1 - 2 * p) * loading;
    fourth[codes[row]] += weight * (1 - 6 * p * (1 - p)) * loading * loading;
  }
  return sum(
    second.map(
      (weight, i) =>
        (5 * third[i] ** 2) / (24 * (1 + weight) ** 3) -
        fourth[i] / (8 * (1 + weight) ** 2),
    ),
  );
}
