// Fits at an edge of the parameter space.
import { memoise } from "../../memoise.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { type Matrix, quadraticForm, submatrix } from "../../numeric/matrix.js";
import { maximum, range, standardDeviation } from "../../numeric/vector.js";
import { invertInformation } from "../inference/uncertainty.js";
import type { ClusterLikelihood } from "../likelihood/clusters.js";
import type { Optimum } from "./optimise/maximise.js";
import type { Objective, Point } from "./optimise/objective.js";

/** On the scale of a link, a larger SD only pushes means further to their ends. */
const LARGEST_SD = 50;
/** Log precisions at which the residual SD is 1e-8 and 1e-3 of the response's. */
const ROUNDING_PRECISION = 36.8;
const HIGH_PRECISION = 13.8;
/** The optimiser ends well within this of a variance of 0. */
const NEAR_ZERO = 0.02;
const ZERO = 1e-6;
/** A curvature in θ that no rounding error explains. */
const CLEAR_CURVATURE = 0.1;

const logSpread = memoise(({ values }: Model["response"]) =>
  Math.log(standardDeviation(values)),
);

/** The log precision of the most precise row, free of the response's units; 0 if it is held. */
function logPrecision(model: Model): (theta: readonly number[]) => number {
  const { family, residual, response } = model;
  const { dispersion } = residual;
  if (!dispersion || dispersion.names.length === 0) return () => 0;
  const logUnit = family.support.kind === "real" ? logSpread(response) : 0;
  return (theta) => {
    const phi = residual.coefficientsOf(
      dispersion,
      splitParameters(model, theta).phi,
    );
    const [least, greatest] = dispersion.range(phi);
    // Rows at a limit such as the Poisson still have a likelihood to maximise.
    return (dispersion.scale.limit ? least : greatest) + 2 * logUnit;
  };
}

/** Tells when a variance is heading for infinity, or the residual one for 0. */
export function divergenceTest(
  model: Model,
): (theta: readonly number[]) => boolean {
  const precision = logPrecision(model);
  const most = model.specification.link === "identity" ? Infinity : LARGEST_SD;
  const { random } = model;
  return (theta) => {
    const { alpha } = splitParameters(model, theta);
    const scale = maximum(random.scales(alpha) ?? [1]);
    return (
      precision(theta) > ROUNDING_PRECISION ||
      random.split(alpha).covariance.some((sd) => scale * Math.abs(sd) > most)
    );
  };
}

/** Rounding error can stop a search well before `divergenceTest` does. */
export function hasTinyResiduals(
  model: Model,
  theta: readonly number[],
): boolean {
  return logPrecision(model)(theta) > HIGH_PRECISION;
}

/** Nearer to 1 than this, a correlation leaves the later errors of a series no variance of their own. */
const FULL_CORRELATION = 1 - 1e-9;

/** Whether an estimated correlation of the errors has run to 1 or -1 in every row. */
export function hasFullCorrelation(
  model: Model,
  theta: readonly number[],
): boolean {
  const { residual } = model;
  const correlation = residual.predictorFor("ar1");
  if (!correlation || correlation.names.length === 0) return false;
  const { phi } = splitParameters(model, theta);
  return correlation
    .range(residual.coefficientsOf(correlation, phi))
    .every((a) => Math.abs(correlation.scale.natural(a)) > FULL_CORRELATION);
}

/** The directions in β along which the likelihood is flat, as it is under separation. */
export function flatFixedDirections(model: Model, information: Matrix): Matrix {
  const places = range(model.fixed.names.length);
  const onFixed = submatrix(information, places);
  // A likelihood that curves upwards is not levelling off.
  return invertInformation(onFixed).flat.filter(
    (direction) => quadraticForm(onFixed, direction) > -CLEAR_CURVATURE,
  );
}

/** Whether a search has run towards infinity, in a variance or in β. */
export function isUnbounded(
  model: Model,
  { point, information }: Optimum,
): boolean {
  return (
    divergenceTest(model)(point.theta) ||
    flatFixedDirections(model, information).length > 0
  );
}

/** The places in θ of the diagonal of Λ. */
export function diagonalPlaces(
  { random }: Model,
  theta: readonly number[],
): number[] {
  const first = theta.length - random.names.length;
  return random.parameterisation.free.flatMap(({ entry: [row, column] }, i) =>
    row === column ? [first + i] : [],
  );
}

/** The places in θ of the SDs that are 0, or nearly. */
export function vanishingVariances(
  model: Model,
  theta: readonly number[],
): number[] {
  return diagonalPlaces(model, theta).filter(
    (place) => Math.abs(theta[place]) < NEAR_ZERO,
  );
}

/** Sets to exactly 0 the entries of Λ that the search has brought to rest there. */
export function snapToBoundary(
  model: Model,
  objective: Objective,
  optimum: Point,
): Point {
  const { theta, value } = optimum;
  const floor = value - 1e-9 - 1e-13 * Math.abs(value);
  let point = optimum;
  const snap = (place: number): void => {
    if (point.theta[place] === 0 || Math.abs(theta[place]) >= NEAR_ZERO) return;
    const trial = objective(point.theta.with(place, 0), false);
    if (trial.value >= floor) point = trial;
  };
  vanishingVariances(model, theta).forEach(snap);
  if (point === optimum) return point;
  const first = theta.length - model.random.names.length;
  model.random.parameterisation.free.forEach((_, i) => snap(first + i));
  return point;
}

/** The groups whose covariance matrix is not of full rank. */
export function singularGroups(
  model: Model,
  theta: readonly number[],
): string[] {
  const { random } = model;
  const factor = random.factor(splitParameters(model, theta).alpha);
  const groups = random.effects.map(({ group }) => group);
  const free = (i: number): boolean =>
    random.parameterisation.free.some(({ entry }) => entry[0] === i);
  return [
    ...new Set(
      groups.filter(
        (_, i) =>
          factor[i][i] === 0 ||
          (!random.parameterisation.direct &&
            free(i) &&
            Math.abs(factor[i][i]) < ZERO),
      ),
    ),
  ];
}

/** If clusters have several trials but none has both outcomes, the variance has no finite estimate. */
export function isUnanimous({
  model,
  sample,
  layout,
}: ClusterLikelihood): boolean {
  const { family, random, coarsening } = model;
  const intercept = random.effects.some(({ term }) => term === "(Intercept)");
  if (
    family.support.kind !== "successes" ||
    !intercept ||
    !random.parameterisation.direct
  ) {
    return false;
  }
  const { starts, rows, extras, subgroups } = layout.design;
  let repeated = false;
  for (let unit = 0, n = sample.clusters.length; unit < n; unit++) {
    const first = starts[sample.clusters[unit]];
    let successes = 0;
    let trials = 0;
    for (let at = first; at < starts[sample.clusters[unit] + 1]; at++) {
      const row = rows[at];
      successes += sample.responses[sample.starts[unit] + at - first];
      trials += coarsening ? 1 : extras[0][row];
      repeated ||= subgroups ? subgroups[row] > 0 : trials > 1;
    }
    if (successes > 0 && successes < trials) return false;
  }
  return repeated;
}
