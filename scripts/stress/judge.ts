import { ifPossible } from "../../src/errors.js";
import { type Estimate, estimate } from "../../src/fit/estimate.js";
import { estimateOf } from "../../src/fit/fitted-model.js";
import { canHaveSeveralModes } from "../../src/fit/integration/modes.js";
import { sharedGrid } from "../../src/fit/integration/rules.js";
import { ClusterLikelihood } from "../../src/fit/likelihood/clusters.js";
import { SparseLikelihood } from "../../src/fit/likelihood/sparse.js";
import { LinearLikelihood } from "../../src/fit/likelihood/linear.js";
import { coarseSearch } from "../../src/fit/search/coarse.js";
import { scatteredStarts } from "../../src/fit/search/other-starts.js";
import { defaultStart } from "../../src/fit/search/start.js";
import {
  type Data,
  fit,
  type FitOptions,
  type FittedModel,
  InputError,
} from "../../src/index.js";
import { isGlm } from "../../src/model/kinds.js";
import { Random } from "../../src/numeric/random.js";
import { dot, plus, range } from "../../src/numeric/vector.js";

/** A fit that takes longer counts as a hang. */
const MAX_SECONDS = 30;
/** A nearby point may be higher by this much: a step of 0.015 standard errors. */
const MAX_RISE = 1e-4;
/** Another maximum may be higher by this much. */
const MAX_SHORTFALL = 0.01;
/** The notes that tell a user not to take a fit at face value. */
const FLAGS = [
  ...["separation", "unbounded-variance", "perfect-fit", "not-converged"],
  ...["not-identified", "quadrature", "several-modes"],
];

/** The notes that say that a verified maximum may not be the highest. */
const CAUTIONS = ["several-maxima", "few-rows", "crude-rule"];

interface Judgement {
  outcome: string;
  detail?: string;
}

const failure = (kind: string, detail?: string): Judgement => ({
  outcome: `failure: ${kind}`,
  detail,
});

/** Fits a model, and says how that ended. So many further `starts` look for a higher maximum. */
export function judge(
  rows: Data,
  options: FitOptions,
  starts = 0,
): Judgement & { seconds: number } {
  const before = process.cpuUsage();
  const elapsed = (): number => process.cpuUsage(before).user / 1e6;
  try {
    const model = fit(rows, options);
    const seconds = elapsed();
    const hang = seconds > MAX_SECONDS && failure("hang", `${seconds} s`);
    return { ...(hang || inspect(model, starts)), seconds };
  } catch (error) {
    const clear = error instanceof InputError;
    const verdict = clear
      ? { outcome: "refused with a clear error", detail: error.message }
      : failure("crash", error instanceof Error ? error.stack : String(error));
    return { ...verdict, seconds: elapsed() };
  }
}

function inspect(model: FittedModel, starts: number): Judgement {
  const flag = model.notes.find(({ code }) => FLAGS.includes(code));
  const answers = flag ? [] : [model.randomEffects(), [...model.predict()]];
  const broken = notFinite([model, model.covariance(), ...answers]);
  if (broken) return failure("not finite", broken);
  if (flag) return { outcome: `flagged: ${flag.code}` };
  if (!model.converged) return failure("no note", "not converged");
  const fitted = estimateOf(model);
  const criterion = criterionOf(fitted);
  const rise = highestNearby(fitted, criterion);
  const cautioned = model.notes.some(({ code }) => CAUTIONS.includes(code));
  if (rise > MAX_RISE && !isOptimumByDenseGrid(fitted)) {
    if (cautioned) return { outcome: "below a nearby point, with a note" };
    return failure("not an optimum", `${rise} higher nearby`);
  }
  if (cautioned) {
    return {
      outcome: "verified optimum, with a note that there may be others",
    };
  }
  const higher = otherFits(fitted, criterion, starts).filter(
    ({ logLik }) => logLik > fitted.logLik + MAX_SHORTFALL,
  );
  const missed = higher.find((other) => !isSpike(other));
  if (missed) {
    const shortfall = missed.logLik - fitted.logLik;
    const codes = missed.notes.map(({ code }) => code);
    return failure("lower maximum", `${shortfall} higher elsewhere [${codes}]`);
  }
  if (higher.length > 0) {
    return { outcome: "verified optimum, below a spike of the approximation" };
  }
  return { outcome: `verified optimum${model.singular ? ", singular" : ""}` };
}

function notFinite(value: unknown): string | undefined {
  let found: string | undefined;
  JSON.stringify(value, (key, item) => {
    if (typeof item === "number" && !Number.isFinite(item)) {
      found = `${key} is ${item}`;
    }
    return item;
  });
  return found;
}

type Criterion = (theta: readonly number[]) => number;

/** The maximised function, evaluated afresh and without derivatives. */
function criterionOf(fitted: Estimate): Criterion {
  const { model, response, clusters } = fitted;
  const restricted = model.specification.method === "reml";
  if (clusters && !restricted) {
    const { sample } = clusters.likelihood;
    const likelihood = new ClusterLikelihood(model, sample);
    return (theta) =>
      dot(likelihood.logs(theta, clusters.rule), sample.weights);
  }
  if (isGlm(model)) {
    const objective = new SparseLikelihood(model, response).objective(
      restricted,
    );
    return (theta) => objective(theta, false).value;
  }
  // Only the linear kernel has correlated errors by REML or within nested
  // factors. It maximises over β itself.
  const likelihood = new LinearLikelihood(model, response);
  return (theta) =>
    likelihood.evaluate(theta.slice(model.fixed.names.length)).value;
}

const DENSE_GRID = sharedGrid(5000, 10);

/**
 * Evaluated afresh, an adaptive rule may be centred on a minor mode that the fit
 * had left. A dense grid needs no mode, and so decides whether the fit is wrong.
 */
function isOptimumByDenseGrid(fitted: Estimate): boolean {
  const { model, clusters } = fitted;
  if (!clusters?.accuracy || model.random.dimension > 1) return false;
  const dense = { ...fitted, clusters: { ...clusters, rule: DENSE_GRID } };
  return highestNearby(fitted, criterionOf(dense)) <= MAX_RISE;
}

/** The short step gives the slope and the curvature along a line, and the long one bounds it. */
const SHORT_STEP = 0.002;
const LONG_STEP = 0.03;

/** Looks both ways along every axis and as many random directions. */
function highestNearby({ theta }: Estimate, criterion: Criterion): number {
  const random = new Random(1);
  const directions = range(theta.length).flatMap((axis) => [
    theta.map((_, i) => Number(i === axis)),
    theta.map(() => random.normal() / Math.sqrt(theta.length)),
  ]);
  const value = criterion(theta);
  if (!Number.isFinite(value)) return Infinity;
  const rises = directions.flatMap((direction) => {
    const riseAt = (length: number): number =>
      criterion(plus(theta, direction, length)) - value || 0;
    const [ahead, behind] = [riseAt(SHORT_STEP), riseAt(-SHORT_STEP)];
    const slope = (ahead - behind) / (2 * SHORT_STEP);
    const curvature = -(ahead + behind) / SHORT_STEP ** 2;
    const peak = curvature > 0 ? Math.abs(slope) / curvature : Infinity;
    const length = Math.min(peak, LONG_STEP);
    const predicted = length * (Math.abs(slope) - (curvature * length) / 2);
    const further =
      predicted > MAX_RISE / 10 ? riseAt(slope < 0 ? -length : length) : 0;
    return [ahead, behind, further];
  });
  return Math.max(...rises);
}

/** So many ends of coarse searches are refined, if the criterion there is this near the fit's. */
const REFINED = 2;
const WORTH_REFINING = 0.1;

/** The most promising fits from other starts than the fit's own. */
function otherFits(
  fitted: Estimate,
  criterion: Criterion,
  count: number,
): Estimate[] {
  if (count === 0) return [];
  const { model, response, clusters } = fitted;
  const search = coarseSearch(fitted);
  const centres = [defaultStart(model, response).theta, fitted.theta];
  const starts = scatteredStarts(model, centres, count, new Random(2));
  const floor = criterion(fitted.theta) - WORTH_REFINING;
  const level = clusters?.accuracy?.level;
  return search
    .explore(starts)
    .map(({ point: { theta } }) => ({ theta, value: criterion(theta) }))
    .filter(({ value }) => value > floor)
    .sort((a, b) => b.value - a.value)
    .slice(0, REFINED)
    .flatMap(
      ({ theta }) =>
        ifPossible(() =>
          estimate(model, response, { start: { theta, level } }),
        ) ?? [],
    );
}

/**
 * Where a cluster's mode is about to vanish, its curvature tends to 0, and a rule
 * that is scaled by it grows without bound. That is no maximum of the likelihood.
 */
function isSpike({ model, notes }: Estimate): boolean {
  return (
    canHaveSeveralModes(model) &&
    notes.some(({ code }) => ["not-converged", "several-modes"].includes(code))
  );
}
