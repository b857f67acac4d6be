import { differentiate } from "../../../numeric/differences.js";
import { cholesky, type Matrix, symmetrise } from "../../../numeric/matrix.js";
import { dot, zeros } from "../../../numeric/vector.js";

export interface Point {
  readonly theta: readonly number[];
  readonly value: number;
  readonly gradient: readonly number[];
  /**
   * Minus the Hessian, or an approximation to it, if the objective can compute
   * it cheaply.
   */
  readonly information?: Matrix;
  /** Whether `information` is good enough for standard errors. */
  readonly exact?: boolean;
}

/**
 * A function to maximise, whose parameters are of order 1. It returns NaN where
 * the parameters are impossible.
 */
export type Objective<P extends Point = Point> = (
  theta: readonly number[],
  withInformation: boolean,
) => P;

const STEP = 1e-4;
/**
 * A step in standard errors, which balances truncation error against the noise
 * in the gradient.
 */
const FINE_STEP = 3e-5;
/**
 * The lower bounds of a well-determined maximum: on the information, and on the
 * eigenvalues of the information scaled to a unit diagonal.
 */
const SMALLEST_INFORMATION = 0.1;
const SMALLEST_EIGENVALUE = 0.01;

export function isFinitePoint({ value, gradient }: Point): boolean {
  return Number.isFinite(value + dot(gradient, gradient));
}

/**
 * Computes the information by differences of the analytic gradient. At a
 * well-determined maximum, forward differences give five digits. Detecting a
 * flat direction needs central differences, which give eight.
 */
export function measureInformation(
  objective: Objective,
  point: Point,
  guess?: Matrix,
): Matrix {
  if (guess && isWellDetermined(guess)) {
    const steps = guess.map((row, j) => FINE_STEP / Math.sqrt(row[j]));
    const information = forwardDifferenceInformation(objective, point, steps);
    if (isWellDetermined(information)) return information;
  }
  const negativeGradient = (at: number[]): number[] =>
    objective(at, false).gradient.map((slope) => -slope);
  return symmetrise(differentiate(negativeGradient, point.theta, STEP));
}

function isWellDetermined(information: Matrix): boolean {
  const lowered = information.map((row, i) =>
    row.with(i, (1 - SMALLEST_EIGENVALUE) * row[i] - SMALLEST_INFORMATION),
  );
  return cholesky(lowered) !== undefined;
}

/** The information by forward differences of the gradient. */
export function forwardDifferenceInformation(
  objective: Objective,
  { theta, gradient }: Point,
  steps = theta.map(() => STEP),
): Matrix {
  return symmetrise(
    theta.map((value, j) => {
      const step = value + steps[j] - value;
      const moved = objective(theta.with(j, value + step), false).gradient;
      return gradient.map((slope, i) => (slope - moved[i]) / step);
    }),
  );
}

/**
 * The objective as a function of the parameters from `start` up to `end`, with
 * the others held at `theta`.
 */
export function slice(
  objective: Objective,
  theta: readonly number[],
  start: number,
  end: number,
): Objective {
  return (part) => {
    const whole = theta.toSpliced(start, end - start, ...part);
    const { value, gradient } = objective(whole, false);
    return { theta: part, value, gradient: gradient.slice(start, end) };
  };
}

export function impossible(theta: readonly number[]): Point {
  return { theta, value: NaN, gradient: zeros(theta.length).fill(NaN) };
}
