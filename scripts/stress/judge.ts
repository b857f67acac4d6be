import { ifPossible } from "../../src/errors.js";
import { type Estimate, estimate } from "../../src/fit/estimate.js";
import { estimateOf } from "../../src/fit/fitted-model.js";
import { ClusterLikelihood } from "../../src/fit/likelihood/clusters.js";
import { SparseLikelihood } from "../../src/fit/likelihood/sparse.js";
import { scatteredStarts } from "../../src/fit/search/restarts.js";
import { defaultStart } from "../../src/fit/search/start.js";
import {
  type Data,
  fit,
  FitError,
  type FitOptions,
  type FittedModel,
  InputError,
} from "../../src/index.js";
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
    const clear = error instanceof InputError || error instanceof FitError;
    const verdict = clear
      ? { outcome: `clear error: ${error.name}`, detail: error.message }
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
  const rise = highestNearby(estimateOf(model));
  if (rise > MAX_RISE) {
    return failure("not an optimum", `${rise} higher nearby`);
  }
  if (model.notes.some(({ code }) => code === "several-maxima")) {
    return { outcome: "verified optimum, noted as one of several" };
  }
  const shortfall = highestElsewhere(estimateOf(model), starts);
  if (shortfall > MAX_SHORTFALL) {
    return failure("lower maximum", `${shortfall} higher elsewhere`);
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

/** The maximised function, without derivatives, in a kernel that the search has not used. */
function criterionOf({
  model,
  response,
  clusters,
}: Estimate): (theta: readonly number[]) => number {
  const restricted = model.specification.method === "reml";
  if (clusters && !restricted) {
    const { sample } = clusters.likelihood;
    const likelihood = new ClusterLikelihood(model, sample);
    return (theta) =>
      dot(likelihood.logs(theta, clusters.rule), sample.weights);
  }
  const objective = new SparseLikelihood(model, response).objective(restricted);
  return (theta) => objective(theta, false).value;
}

/** Steps both ways along every axis and as many random directions. */
function highestNearby(estimate: Estimate): number {
  const { theta } = estimate;
  const criterion = criterionOf(estimate);
  const random = new Random(1);
  const directions = range(theta.length).flatMap((axis) => [
    theta.map((_, i) => Number(i === axis)),
    theta.map(() => random.normal() / Math.sqrt(theta.length)),
  ]);
  const value = criterion(theta);
  if (!Number.isFinite(value)) return Infinity;
  const rises = directions.flatMap((direction) =>
    [-0.03, -0.002, 0.002, 0.03].map(
      (length) => criterion(plus(theta, direction, length)) - value || 0,
    ),
  );
  return Math.max(...rises);
}

/** Searches from other starts than the fit's own. */
function highestElsewhere(fitted: Estimate, starts: number): number {
  const { model, response, clusters, logLik } = fitted;
  const { method, random } = model.specification;
  if (random !== "normal" || method === "hl1" || method === "hl2") return 0;
  const usual = defaultStart(model, response);
  const rises = scatteredStarts(fitted, usual, starts, new Random(2)).map(
    (theta) => {
      const start = { theta, level: clusters?.accuracy?.level };
      return (
        (ifPossible(() => estimate(model, response, { start }))?.logLik ??
          logLik) - logLik
      );
    },
  );
  return Math.max(0, ...rises.filter(Number.isFinite));
}
