import type { Factor } from "../../data/factor.js";
import { InputError } from "../../errors.js";
import type { Scale } from "../../model/auxiliary.js";
import { groupsBySize, isNested } from "../../model/cells.js";
import type { ZeroModel } from "../../model/families/family.js";
import { LINKS } from "../../model/families/links.js";
import { cumulativeShares } from "../../model/families/support.js";
import type { Model } from "../../model/model.js";
import { regress } from "../../model/scaling.js";
import type { Matrix } from "../../numeric/matrix.js";
import {
  addScaled,
  combine,
  isAlways,
  mean,
  sum,
  rootMeanSquare,
  standardDeviation,
  zeros,
} from "../../numeric/vector.js";
import { type PooledFit, pooledFit } from "./pooled.js";

export interface Start {
  readonly theta: readonly number[];
  /** From a similar fit: its information, and its level in the schedule of rules. */
  readonly information?: Matrix;
  readonly level?: number;
  /**
   * A bootstrap replicate needs only the accuracy that a rank needs. Its search stops
   * sooner, and takes the rule at `level` without comparing it with a finer one.
   */
  readonly replicate?: boolean;
}

/** Least squares on a working response, whose residual variance is split between and within clusters. */
export function defaultStart(model: Model, response: Float64Array): Start {
  const { family, random, residual } = model;
  const { beta, residuals, means } = fitWithoutEffects(model, response);
  const { between, within, shares } = splitSpread(model, residuals);
  const latent = latentScale(model, between, within);

  const unit = model.nonlinear
    ? standardDeviation(response)
    : model.predictors[0].unit;
  const least = family.support.kind === "real" ? 0.2 * within : 0.4 * unit;
  const sds = random.effects.map(({ factor }, effect) => {
    const sd = (latent?.sd ?? between) * (shares.get(factor) ?? 1);
    return (Math.max(sd, least) / unit) * startingShare(model, effect);
  });
  const meanResponse = mean(response);
  const spread = {
    within,
    unit,
    meanResponse,
    slope: linkSlope(model, meanResponse),
  };
  const starts = new Map<Scale["key"], number>(
    family.parameters.map(({ key, start }) => [key, start(spread)]),
  );
  if (family.zeroModel) {
    starts.set("zero", zeroStart(family.zeroModel, response));
  }
  if (residual.predictorFor("power")) {
    const fitted = means().map(LINKS[model.specification.link].invert);
    const power = powerStart(
      model,
      fitted,
      model.nonlinear ? residuals : response.map((y, row) => y - fitted[row]),
    );
    starts.set("variance", power.omega).set("power", power.exponent);
  }
  return {
    theta: [
      ...beta.map((value) => value * (latent?.growth ?? 1)),
      ...residual.predictors.flatMap((predictor) =>
        predictor.start(starts.get(predictor.scale.key) ?? 0),
      ),
      ...thresholdGaps(model, response),
      ...random.parameterisation.start(sds),
      ...zeros(random.names.length - random.parameterisation.free.length),
    ],
  };
}

/** dμ/dη at a mean. The families that need it have a continuous response. */
function linkSlope({ family, specification }: Model, mu: number): number {
  if (!family.support.continuous || specification.link === "identity") return 1;
  const { apply } = LINKS[specification.link];
  const size = Math.abs(mu);
  const step =
    1e-6 *
    (family.support.kind === "proportions" ? Math.min(size, 1 - size) : size);
  return step / (apply(size + step) - apply(size));
}

/** Inflation starts by taking half of the zeros as extra ones. */
function zeroStart(zeroModel: ZeroModel, response: Float64Array): number {
  const share =
    (response.filter((y) => y === 0).length + 0.5) / (response.length + 1);
  return LINKS.logit.apply(zeroModel === "hurdle" ? share : share / 2);
}

/** The square roots of the gaps between the thresholds of a model without covariates. */
function thresholdGaps(
  { response: { categories }, specification }: Model,
  response: Float64Array,
): number[] {
  if (!categories) return [];
  const thresholds = cumulativeShares(response, categories.scores)
    .slice(0, -1)
    .map(LINKS[specification.link].apply);
  return thresholds
    .slice(1)
    .map((threshold, i) => Math.sqrt(threshold - thresholds[i]));
}

/** The logistic distribution is nearly normal with this SD. */
const LOGISTIC_SD = 1.7;
const MAX_CORRELATION = 0.7;

/**
 * Outcomes of 0 and 1 with correlation ρ come from latent ones with about
 * sin(πρ/2). That gives the intercepts' SD, and how far it has shrunk β.
 */
function latentScale(
  model: Model,
  between: number,
  within: number,
): { sd: number; growth: number } | undefined {
  const { specification, random, response, fixed } = model;
  const plain =
    model.family.support.kind === "successes" &&
    specification.link === "logit" &&
    new Set(random.effects.map(({ group }) => group)).size ===
      random.dimension &&
    isAlways(response.trials, 1) &&
    isAlways(fixed.offsets[0], 0);
  if (!plain) return undefined;
  const observed = between ** 2 / (between ** 2 + within ** 2);
  const latent = Math.min(Math.sin((Math.PI * observed) / 2), MAX_CORRELATION);
  const growth = 1 / Math.sqrt(1 - latent);
  return { sd: LOGISTIC_SD * Math.sqrt(latent) * growth, growth };
}

/** Most of the variance between clusters is usually that of their intercepts. */
function startingShare({ random, nonlinear }: Model, effect: number): number {
  const { group } = random.effects[effect];
  const members = random.effects.filter((other) => other.group === group);
  const hasIntercept = !nonlinear && members[0].term === "(Intercept)";
  if (!hasIntercept) return 1 / Math.sqrt(members.length);
  return random.effects[effect] === members[0] ? 1 : 0.4;
}

function fitWithoutEffects(model: Model, response: Float64Array): PooledFit {
  if (model.nonlinear) return pooledFit(model, response);
  const { family, specification } = model;
  // Zeros that the family may not have made say little of its mean.
  const typical = family.zeroModel && mean(response.filter((y) => y > 0));
  const values =
    typical && family.support.kind !== "successes"
      ? response.map((y) => y || typical)
      : response;
  if (specification.link === "inverse") return inverseFit(model, values);
  const { trials, categories } = model.response;
  return workingFit(
    model,
    family.support.working(
      values,
      LINKS[specification.link],
      trials,
      categories?.scores ?? [],
    ),
  );
}

/** Overwrites `working` with the residuals. */
function workingFit(model: Model, working: Float64Array): PooledFit {
  const { columns, offsets } = model.fixed;
  if (!isAlways(offsets[0], 0)) addScaled(working, -1, offsets[0]);
  const { coefficients: beta, residuals } = regress(working, columns, working);
  return { beta, residuals, means: () => combine(offsets[0], columns, beta) };
}

/** 1/y is unstable for small y, and 1/μ must stay positive, so μ starts as a constant. */
function inverseFit(model: Model, response: Float64Array): PooledFit {
  const level = mean(response);
  return {
    ...workingFit(model, response.slice().fill(1 / level)),
    residuals: response.map((y) => (level - y) / level ** 2),
  };
}

/**
 * The SD of residuals between and within clusters, and each factor's share of the
 * first. A factor is not credited with the variance of one that it is nested in.
 */
function splitSpread(
  { random }: Model,
  residuals: Float64Array,
): { between: number; within: number; shares: Map<Factor, number> } {
  const factors = groupsBySize(random).map(({ factor }) => factor);
  const total = rootMeanSquare(residuals) ** 2 || 1;
  const withins = factors.map((factor) =>
    Math.max(varianceWithin(factor, residuals) ?? total / 2, 1e-12 * total),
  );
  const variances = factors.map((factor, k) => {
    const outer = withins.filter(
      (_, j) => j > k && isNested(factor, factors[j]),
    );
    return Math.max(Math.min(total, ...outer) - withins[k], 0);
  });
  const between = sum(variances);
  return {
    between: Math.sqrt(between),
    within: Math.sqrt(Math.min(...withins)),
    shares: new Map(
      factors.map((factor, k) => [
        factor,
        Math.sqrt(variances[k] / between || 0),
      ]),
    ),
  };
}

/** It is undefined if each level has one row. */
function varianceWithin(
  { codes, levels }: Factor,
  values: Float64Array,
): number | undefined {
  if (codes.length === levels.length) return undefined;
  const means = new Float64Array(levels.length);
  const sizes = new Int32Array(levels.length);
  let squares = 0;
  // Each run of one level is merged into that level's mean (Chan, Golub & LeVeque 1983).
  for (let row = 0, n = codes.length; row < n;) {
    const code = codes[row];
    const first = row;
    const origin = sizes[code] > 0 ? means[code] : values[row];
    let total = 0;
    do {
      const deviation = values[row] - origin;
      total += deviation;
      squares += deviation * deviation;
    } while (++row < n && codes[row] === code);
    const shift = total / (sizes[code] += row - first);
    means[code] = origin + shift;
    squares -= total * shift;
  }
  return squares / (codes.length - levels.length);
}

/** Regresses log |residual| on log |mean|. */
function powerStart(
  model: Model,
  means: Float64Array,
  residuals: Float64Array,
): { omega: number; exponent: number } {
  const centre = model.residual.powerCentre ?? 0;
  if (means.includes(0)) {
    throw new InputError(
      `The mean is 0 in ${model.table.describeRow(means.indexOf(0))}, where --variance power would make the variance 0 too. Leave such rows out.`,
    );
  }
  const logMeans = means.map((value) => Math.log(Math.abs(value)));
  const average = mean(logMeans);
  const floor = 1e-6 * rootMeanSquare(residuals);
  const logResiduals = residuals.map((value) =>
    Math.log(Math.abs(value) + floor),
  );
  const [slope] = regress(logResiduals, [
    logMeans.map((value) => value - average),
  ]).coefficients;
  const exponent =
    model.held.get("power(residual)") ?? Math.min(Math.max(slope || 0, 0), 1);
  const standardised = residuals.map(
    (value, row) => value * Math.exp(-exponent * (logMeans[row] - centre)),
  );
  return { omega: -2 * Math.log(0.7 * rootMeanSquare(standardised)), exponent };
}
