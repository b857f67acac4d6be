import { FitError } from "../../../errors.js";
import {
  cholesky,
  identity,
  isFiniteMatrix,
  type Matrix,
  quadraticForm,
  scaled,
} from "../../../numeric/matrix.js";
import { dot, plus } from "../../../numeric/vector.js";
import {
  isFinitePoint,
  measureInformation,
  type Objective,
  type Point,
  forwardDifferenceInformation,
} from "./objective.js";
import { updateInformation } from "./secant.js";
import { stepAcrossRidge, type Step, trustRegionStep } from "./trust-region.js";

export interface Search<P extends Point = Point> {
  /**
   * An approximate information matrix, which saves computing one by differences
   * at the start.
   */
  readonly guess?: (start: Point) => Matrix | undefined;
  /**
   * If given, the search stops once a step's predicted gain is below this, and
   * counts as converged without verifying the optimum.
   */
  readonly rough?: number;
  /** Whether 0.005 standard errors from the maximum is near enough. */
  readonly replicate?: boolean;
  /** A maximum found before, which is returned once the search is about to reach its value. */
  readonly known?: Optimum<P>;
  /** Called at what is probably the maximum, before the objective is evaluated around it. */
  readonly beforeDifferences?: (point: P) => void;
  /** Whether the parameters are so extreme that the search should give up. */
  readonly diverged?: (theta: readonly number[]) => boolean;
}

export interface Optimum<P extends Point = Point> {
  readonly point: P;
  readonly information: Matrix;
  readonly converged: boolean;
}

// A step's gain is the increase in the log-likelihood that the quadratic model
// predicts. A gain of g is a move of √(2g) standard errors, so these thresholds
// do not depend on the scale of any parameter. The search aims for the first,
// and counts as converged below the second.
const TARGET_GAIN = 1e-10;
const CONVERGED_GAIN = 1e-6;
/** For a replicate, this takes the place of both. */
const REPLICATE_GAIN = 1e-5;
const REPLICATE_STEP = 0.01;
/** A step across a ridge is not worth taking if it gains less than this. */
const RIDGE_GAIN = 1e-15;
/**
 * After a step that gains less than this, the information is still accurate.
 */
const NEGLIGIBLE_GAIN = 1e-8;
/**
 * Below this gain, an approximate information is good enough without updating.
 */
const CLOSE_GAIN = 1e-3;
/** Above this gain, the objective is taken to be far from quadratic. */
const FAR_GAIN = 0.1;

/** A step leads to a known maximum if it gains less than this, and predicts its value so closely. */
const KNOWN = { gain: 0.005, difference: 0.002 };

const FIRST_RADIUS = 2;
const SMALLEST_RADIUS = { rough: 1e-5, full: 1e-11 };
const LONGEST_STRETCH = 2;

/**
 * Maximises by Newton's method in a trust region. If the objective supplies no
 * Hessian, or a poor one, the steps use secant updates, and the optimum is
 * verified by finite differences of the gradient.
 */
export function maximise<P extends Point>(
  objective: Objective<P>,
  start: readonly number[],
  search: Search<P> = {},
): Optimum<P> {
  const first = objective(start, true);
  if (!isFinitePoint(first)) {
    throw new FitError(
      "The likelihood cannot be evaluated at the starting values.",
    );
  }
  const state = new TrustRegionSearch(objective, first, search.guess);
  const maxSteps = 200 + 20 * start.length;
  const patience = 20 + 2 * start.length;
  const leastRise = search.rough ? CLOSE_GAIN : CONVERGED_GAIN;
  let earlier = first.value;
  for (
    let steps = 1;
    steps <= maxSteps && !search.diverged?.(state.point.theta);
    steps++
  ) {
    const step = state.propose();
    if (search.known && leadsTo(search.known, state.point, step)) {
      return search.known;
    }
    // Computing the information just before convergence lets one exact Newton
    // step finish the search.
    const threshold = state.exact ? TARGET_GAIN : NEGLIGIBLE_GAIN;
    const isNear =
      step.gain <= (search.rough ?? threshold) ||
      (search.replicate && isNearForReplicate(step));
    if (!isNear) state.attempt(step);
    else if (state.exact || search.rough) break;
    else {
      search.beforeDifferences?.(state.point);
      state.measure();
    }
    // On a ridge, or where the objective is not smooth, the steps can go on
    // predicting gains that they do not make.
    if (
      state.radius <
      (search.rough ? SMALLEST_RADIUS.rough : SMALLEST_RADIUS.full)
    ) {
      break;
    }
    if (steps % patience > 0) continue;
    if (state.point.value - earlier < leastRise) break;
    earlier = state.point.value;
  }
  if (!search.rough) state.finish();
  const { point, information } = state;
  const { gain } = trustRegionStep(information, point.gradient, 0.1);
  const enough = search.replicate ? REPLICATE_GAIN : CONVERGED_GAIN;
  const converged = search.rough
    ? gain <= search.rough
    : state.exact && gain <= enough;
  return { point, information, converged };
}

function leadsTo(
  { point }: Optimum,
  { value }: Point,
  { gain }: Step,
): boolean {
  return (
    gain < KNOWN.gain && Math.abs(value + gain - point.value) < KNOWN.difference
  );
}

/**
 * A long step with a small gain may lead to infinity, as under separation. The
 * search must then go on, until the information shows the flat direction.
 */
function isNearForReplicate({ gain, length }: Step): boolean {
  return gain <= REPLICATE_GAIN && length <= REPLICATE_STEP;
}

function ifFinite(information: Matrix | undefined): Matrix | undefined {
  return information && isFiniteMatrix(information) ? information : undefined;
}

function roundingError({ value }: Point): number {
  return 1e-12 * (10 + Math.abs(value));
}

class TrustRegionSearch<P extends Point> {
  information: Matrix;
  /** Whether `information` is accurate at `point`, and not an approximation. */
  exact: boolean;
  radius = FIRST_RADIUS;
  /**
   * Whether the information that the objective supplies is still being used.
   */
  private usesSupplied: boolean;
  /** The last step, if it was accepted, and the information before it. */
  private last: { move: number[]; information: Matrix } | undefined;
  private lastGain = Infinity;
  /** Where the information was last computed by differences. */
  private measuredAt: P | undefined;
  /**
   * Counts 1 for each slow secant step and 4 for each rejected one. When it is
   * large, the secant approximation is replaced by finite differences.
   */
  private secantFailures = 0;

  constructor(
    private readonly objective: Objective<P>,
    public point: P,
    guess: Search["guess"],
  ) {
    const supplied = ifFinite(point.information);
    this.usesSupplied = supplied !== undefined;
    // If the supplied information is not positive definite, a guess that is
    // gives a better first step.
    const guessed =
      supplied && cholesky(supplied) ? undefined : ifFinite(guess?.(point));
    this.exact = this.usesSupplied && !guessed && point.exact === true;
    this.information = guessed ?? supplied ?? this.restartInformation();
  }

  propose(): Step {
    const { information, point, radius, last } = this;
    const step = trustRegionStep(information, point.gradient, radius);
    if (!last || !this.usesSupplied) return step;

    // If the curvature decreased over the last step it will probably go on
    // decreasing, as it does while a variance grows. Newton's step would then
    // be too short, so it is lengthened.
    const curvature = (matrix: Matrix): number =>
      quadraticForm(matrix, step.move);
    const flattening = curvature(last.information) / curvature(information);
    const along = dot(step.move, last.move) / dot(last.move, last.move);
    if (!(flattening > 1 && along > 0)) return step;
    const stretch = Math.min(flattening ** (along / 2), LONGEST_STRETCH);
    const reduced = scaled(information, 1 / stretch);
    return trustRegionStep(reduced, point.gradient, radius);
  }

  attempt(step: Step): void {
    const from = this.point;
    // Near the optimum an inexact information is about to be replaced by finite
    // differences, so it is not requested again.
    const wanted = this.usesSupplied && (this.exact || step.gain > CLOSE_GAIN);
    const to = this.objective(plus(from.theta, step.move), wanted);
    const increase = isFinitePoint(to) ? to.value - from.value : -Infinity;
    const accepted = increase > 0.01 * step.gain - roundingError(from);
    const interior = step.length < 0.9 * this.radius;

    if (increase < 0.25 * step.gain) this.radius = step.length / 3;
    else if (increase > 0.75 * step.gain && !interior) this.radius *= 2;
    if (accepted) this.point = to;
    this.last = accepted
      ? { move: step.move, information: this.information }
      : undefined;

    // Near the optimum, a good Hessian reduces the gain tenfold at every step.
    const slow =
      step.gain < 0.1 &&
      (!accepted || (interior && step.gain > this.lastGain / 10));
    if (slow && !this.exact) this.usesSupplied = false;
    const converging = accepted && step.gain < this.lastGain / 2;
    this.lastGain = step.gain;

    const supplied = ifFinite(to.information);
    if (this.usesSupplied && supplied) {
      if (!accepted) return;
      this.information = supplied;
      this.exact = to.exact === true;
    } else if (!this.exact || (accepted && step.gain > NEGLIGIBLE_GAIN)) {
      if (!converging) this.secantFailures += accepted ? 1 : 4;
      this.updateBySecant(
        from,
        to,
        increase > -10 * step.gain - roundingError(from),
      );
    }
  }

  measure(): void {
    const information = measureInformation(
      this.objective,
      this.point,
      this.information,
    );
    this.measuredAt = this.point;
    this.exact = isFiniteMatrix(information);
    if (this.exact) this.information = information;
    this.usesSupplied = false;
    this.radius = Math.max(this.radius, 0.1);
    this.secantFailures = 0;
  }

  /**
   * Computes the final information. Slightly off the top of a curved ridge, the
   * likelihood appears to have curvature along the ridge. So if a direction is
   * nearly flat, the point is first moved to the top.
   */
  finish(): void {
    if (!this.exact) this.measure();
    const from = this.point;
    const step = this.exact && stepAcrossRidge(this.information, from.gradient);
    if (!step || !(step.gain < CONVERGED_GAIN)) return;
    if (step.gain <= RIDGE_GAIN) {
      if (this.measuredAt && this.measuredAt !== from) this.measure();
      return;
    }
    const to = this.objective(plus(from.theta, step.move), this.usesSupplied);
    if (!isFinitePoint(to) || to.value < from.value - roundingError(from)) {
      return;
    }
    this.point = to;
    if (this.usesSupplied && to.exact && to.information) {
      this.information = to.information;
    } else this.measure();
  }

  private updateBySecant(from: P, to: P, nearQuadratic: boolean): void {
    this.exact = false;
    if (this.secantFailures > 12 + 2 * from.theta.length) {
      this.information = this.restartInformation();
    } else if (nearQuadratic) {
      const far = this.lastGain > FAR_GAIN;
      this.information =
        ifFinite(updateInformation(this.information, from, to, far)) ??
        this.information;
    }
  }

  private restartInformation(): Matrix {
    const information = forwardDifferenceInformation(
      this.objective,
      this.point,
    );
    this.secantFailures = 0;
    return ifFinite(information) ?? identity(information.length);
  }
}
