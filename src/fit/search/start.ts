import { InputError } from "../../errors.js";
import { LINKS } from "../../model/families/links.js";
import type { Model } from "../../model/model.js";
import { regress } from "../../model/scaling.js";
import type { Matrix } from "../../numeric/matrix.js";
import {
  addScaled,
  combine,
  isAlways,
  mean,
  range,
  rootMeanSquare,
  standardDeviation,
  zeros,
} from "../../numeric/vector.js";
import { type PooledFit, pooledFit } from "./pooled.js";

export interface Start {
  readonly theta: readonly number[];
  /** From a like fit: its information, and its level on the ladder of rules. */
  readonly information?: Matrix;
  readonly level?: number;
}

/** Least squares on a working response, with the residual spread shared out. */
export function defaultStart(model: Model, response: Float64Array): Start {
  const { family, random, residual } = model;
  const { beta, residuals, means } = fitWithoutEffects(model, response);
  const { between, within } = splitSpread(model, residuals);
  const latent = latentScale(model, between, within);

  const unit = model.nonlinear
    ? standardDeviation(response)
    : model.predictors[0].unit;
  const shared = Math.max(
    latent?.sd ?? between,
    family.support.kind === "real" ? 0.2 * within : 0.4 * unit,
  );
  const sds = range(random.dimension).map(
    (effect) => (shared / unit) * startingShare(model, effect),
  );
  const power = residual.keys.includes("power")
    ? powerStart(model, means(), residuals)
    : undefined;
  const spread = { within, unit, meanResponse: mean(response) };
  const starts = new Map<string, number>(
    family.parameters.map(({ key, start }) => [key, start(spread)]),
  );
  if (power) starts.set("variance", power.omega).set("power", power.exponent);
  return {
    theta: [
      ...beta.map((value) => value * (latent?.growth ?? 1)),
      ...residual.free.map((i) => starts.get(residual.keys[i]) ?? 0),
      ...random.parameterisation.start(sds),
      ...zeros(random.names.length - random.parameterisation.free.length),
    ],
  };
}

/** The logistic law is nearly normal with this SD. */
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
    specification.link === "logit" &&
    random.dimension === 1 &&
    isAlways(response.trials, 1) &&
    isAlways(fixed.offsets[0], 0);
  if (!plain) return undefined;
  const observed = between ** 2 / (between ** 2 + within ** 2);
  const latent = Math.min(Math.sin((Math.PI * observed) / 2), MAX_CORRELATION);
  const growth = 1 / Math.sqrt(1 - latent);
  return { sd: LOGISTIC_SD * Math.sqrt(latent) * growth, growth };
}

/** The spread between clusters is mostly their intercepts'. */
function startingShare({ random, nonlinear }: Model, effect: number): number {
  const { oneFactor, effects, dimension } = random;
  const led = oneFactor && !nonlinear && effects[0].term === "(Intercept)";
  if (!led) return 1 / Math.sqrt(dimension);
  return effect === 0 ? 1 : 0.4;
}

function fitWithoutEffects(model: Model, response: Float64Array): PooledFit {
  if (model.nonlinear) return pooledFit(model, response);
  if (model.specification.link === "inverse") {
    return inverseFit(model, response);
  }
  const link = LINKS[model.specification.link];
  const { support } = model.family;
  return workingFit(
    model,
    support.working(response, link, model.response.trials),
  );
}

/** Overwrites `working` with the residuals. */
function workingFit(model: Model, working: Float64Array): PooledFit {
  const { columns, offsets } = model.fixed;
  addScaled(working, -1, offsets[0]);
  const { coefficients: beta, residuals } = regress(working, columns, working);
  return { beta, residuals, means: () => combine(offsets[0], columns, beta) };
}

/** 1/y is wild for small y, and 1/μ must stay positive, so μ starts level. */
function inverseFit(model: Model, response: Float64Array): PooledFit {
  const level = mean(response);
  return {
    ...workingFit(model, response.slice().fill(1 / level)),
    residuals: response.map((y) => (level - y) / level ** 2),
  };
}

/** The SD of residuals between and within the clusters of the first factor. */
function splitSpread(
  { random }: Model,
  residuals: Float64Array,
): { between: number; within: number } {
  const { codes, levels } = random.clusters;
  const totals = new Float64Array(levels.length);
  const sizes = random.clusterSizes();
  for (let row = 0; row < codes.length; row++) {
    totals[codes[row]] += residuals[row];
  }
  let squares = 0;
  for (let row = 0; row < codes.length; row++) {
    squares += (residuals[row] - totals[codes[row]] / sizes[codes[row]]) ** 2;
  }
  const total = rootMeanSquare(residuals) ** 2 || 1;
  const degrees = codes.length - levels.length;
  const within =
    degrees > 0 ? Math.max(squares / degrees, 1e-12 * total) : total / 2;
  return {
    between: Math.sqrt(Math.max(total - within, 0)),
    within: Math.sqrt(within),
  };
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
