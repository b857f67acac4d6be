// Which fits are searched again, and from where. A likelihood has several maxima
// where the same spread can be put down to the residuals, or to one effect or another.
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { Random } from "../../numeric/random.js";
import { maximum, minimum, range } from "../../numeric/vector.js";
import type { Estimate } from "../estimate-types.js";
import { diagonalPlaces } from "./boundary.js";
import { hasCrudeRule, hasLatentScale } from "./crude-rule.js";
import { hasRichErrors, MOST_ROWS } from "./few-rows.js";

type Theta = readonly number[];

/** Rows are few if there are fewer than this for each parameter. */
const FEW_ROWS = {
  perParameter: 4,
  perVariance: 15,
  perVarianceIfSingular: 25,
};
/** An SD that is fewer standard errors than this from 0 is poorly determined. */
const WELL_DETERMINED = 2;
/** Clusters are uneven if the largest has this many times the rows of the smallest. */
const UNEVEN_SIZES = 8;
const FEW_CLUSTERS = 5;

/** The scattered starts in the first batch at most, and in the second. */
const SCATTERED = { first: 9, second: 24 };
const VANISHING_SD = 0.003;
const LARGE_SD = 4;
/** The SDs with which the entries of Λ are drawn, in turn. */
const EFFECT_SDS = [0.03, 0.5, 2, 6];
/** The same for the other parameters, which are drawn around a centre. */
const OTHER_SD = 1.5;
const FIXED_SD = 0.3;
/** Adding this to the log precision leaves the residuals almost none of the spread. */
const PRECISION_RISE = 6;
const LATENT_GROWTH = 5;
/** The logit of a chance of 2%. */
const RARE_ZEROS = -4;
/** Adding this to a log variance lifts a vanishing SD to about 0.2. */
const VARIANCE_RISE = 8;
/** Such a predictor is 0 at 1.7 SDs along its covariate, which is the end of a uniform one. */
const ONE_SIDED = { intercept: 17, slope: 10 };

/** Whether the data are small, and have few rows for the model or determine an SD poorly. */
export function needsRestarts(fit: Estimate): boolean {
  const { model, theta, covariance, flat, converged } = fit;
  const { method } = model.specification;
  if (!converged || model.table.rowCount >= MOST_ROWS) return false;
  if (method !== "ml" && method !== "reml") return false;
  // Differences between maxima would be lost in the rule's error.
  if (fit.notes.some(({ code }) => code === "quadrature")) return false;
  if (hasFewRows(fit) || hasRichErrors(model)) return true;
  // A single variance has none to share the spread with, and its own search
  // looks for a second maximum. A crude rule can add maxima of its own, and
  // few or uneven clusters can favour different variances.
  const isSimple = varianceCount(model) === 1 && !hasCrudeRule(fit);
  if (isSimple && !hasFewOrUnevenClusters(model)) return false;
  return (
    flat.length > 0 ||
    diagonalPlaces(model, theta).some(
      (i) => theta[i] ** 2 < WELL_DETERMINED ** 2 * covariance[i][i],
    )
  );
}

function hasFewOrUnevenClusters({ random }: Model): boolean {
  const sizes = random.clusterSizes();
  return (
    sizes.length < FEW_CLUSTERS ||
    maximum(sizes) >= UNEVEN_SIZES * minimum(sizes)
  );
}

function varianceCount({ random, residual, response }: Model): number {
  return (
    random.names.length + (response.categories ? 0 : residual.names.length)
  );
}

function hasFewRows({ model, theta, singular }: Estimate): boolean {
  const variances = varianceCount(model);
  const perVariance =
    singular && variances > 1
      ? FEW_ROWS.perVarianceIfSingular
      : FEW_ROWS.perVariance;
  return (
    model.table.rowCount <
    Math.max(FEW_ROWS.perParameter * theta.length, perVariance * variances)
  );
}

/** The first starts to try, and more for a likelihood that proves to have other maxima. */
export function batchesOfStarts(fit: Estimate, usual: Theta): Theta[][] {
  const { model, theta } = fit;
  const random = new Random(1);
  const scattered = (count: number): Theta[] =>
    scatteredStarts(model, [usual, theta], count, random);
  // The extreme starts cover the ways in which two variances can share the spread.
  const further = Math.max(3 * (varianceCount(model) - 2), 0);
  const count =
    hasFewRows(fit) || hasRichErrors(model)
      ? SCATTERED.first
      : Math.min(further, SCATTERED.first);
  return [
    [...extremeStarts(fit, usual), ...scattered(count)],
    scattered(SCATTERED.second),
  ];
}

/** Starts that give the spread to the residuals, to all effects, and to each of several. */
function extremeStarts({ model, theta }: Estimate, usual: Theta): Theta[] {
  const places = diagonalPlaces(model, usual);
  const withLarge = (large: readonly number[]): number[] =>
    usual.map((value, i) =>
      large.includes(i) ? LARGE_SD : places.includes(i) ? VANISHING_SD : value,
    );
  const count = model.fixed.names.length;
  const all = withLarge(places);
  if (model.residual.dispersion?.hasFreeIntercept) all[count] += PRECISION_RISE;
  // On a latent scale, the residuals shrink only as all the effects grow.
  const grown = hasLatentScale(model)
    ? [
        withLarge(places).map((value, i) =>
          i < count || places.includes(i) ? LATENT_GROWTH * value : value,
        ),
      ]
    : [];
  const single =
    places.length > 1 ? places.map((place) => withLarge([place])) : [];
  // While β is far from its estimate, even a vanishing SD would grow.
  const none = [...theta.slice(0, count), ...withLarge([]).slice(count)];
  // An SD of exactly 0 stays there, while the other parameters find their maximum.
  const atZero = [theta, usual].map((centre) =>
    centre.map((value, i) => (places.includes(i) ? 0 : value)),
  );
  return [
    none,
    ...atZero,
    all,
    ...grown,
    ...single,
    ...withoutExtraZeros(model, all),
    ...oneSidedVariances(model, none),
    ...oneSidedLimits(model, theta),
  ];
}

/** A start from which large effects must explain the zeros. */
function withoutExtraZeros(
  { fixed, residual, family }: Model,
  large: Theta,
): Theta[] {
  const zero = residual.predictorFor("zero");
  if (family.zeroModel !== "inflation" || !zero?.hasFreeIntercept) return [];
  const place = fixed.names.length + residual.names.indexOf(zero.names[0]);
  return [large.with(0, large[0] - 2 * LARGE_SD).with(place, RARE_ZEROS)];
}

/** Under a variance model, starts at which only the clusters at one end of a covariate vary. */
function oneSidedVariances({ random }: Model, vanishing: Theta): Theta[] {
  const columns = random.variance?.columns ?? [];
  return columns.flatMap((column, k) =>
    [minimum(column), maximum(column)]
      .filter((end) => end !== 0)
      .map((end) =>
        vanishing.with(
          vanishing.length - columns.length + k,
          VARIANCE_RISE / end,
        ),
      ),
  );
}

/** Starts at which only the rows at one end of a covariate have extra zeros or overdispersion. */
function oneSidedLimits({ fixed, residual }: Model, theta: Theta): Theta[] {
  return residual.predictors.flatMap(({ names, scale, hasFreeIntercept }) => {
    if (!scale.limit || !hasFreeIntercept) return [];
    const first = fixed.names.length + residual.names.indexOf(names[0]);
    const atLimit = theta.with(first, scale.limit.sign * ONE_SIDED.intercept);
    return range(names.length - 1).flatMap((k) =>
      [-ONE_SIDED.slope, ONE_SIDED.slope].map((slope) =>
        atLimit.with(first + 1 + k, slope),
      ),
    );
  });
}

/** Starting values scattered around each of the `centres` in turn. */
export function scatteredStarts(
  model: Model,
  centres: readonly Theta[],
  count: number,
  random: Random,
): Theta[] {
  const around = (values: Theta, sd: number): number[] =>
    values.map((value) => value + sd * random.normal());
  return range(count).map((k) => {
    const centre = centres[Math.floor(k / EFFECT_SDS.length) % centres.length];
    const { beta, phi, alpha } = splitParameters(model, centre);
    const { covariance, shape, variance } = model.random.split(alpha);
    const sd = EFFECT_SDS[k % EFFECT_SDS.length];
    return [
      ...around(beta, FIXED_SD),
      ...around(phi, OTHER_SD),
      ...covariance.map(() => sd * random.normal()),
      ...around([...shape, ...variance], OTHER_SD),
    ];
  });
}
