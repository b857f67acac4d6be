// Intervals for the parameters that are not fixed effects, and for the SDs and
// correlations that a paper reports in place of variances and covariances.
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { tCritical } from "../../numeric/critical-values.js";
import { differentiate } from "../../numeric/differences.js";
import { zeros } from "../../numeric/vector.js";
import type { Estimate } from "../estimate.js";
import { randomBlocksAt, summarise } from "../summary.js";
import { finiteOrNull, transformed } from "./effects.js";
import { byArtanh, byLog, type Move, waldIntervals } from "./intervals.js";
import { naturalFit } from "./natural.js";
import type { ParameterInterval } from "./result.js";
import { standardError } from "./sampling.js";

const RESIDUAL_VARIANCE = "var(residual)";

/** Wald intervals, each formed on a scale where its parameter has no bounds. */
export function parameterIntervals(
  fit: Estimate,
  level: number,
): ParameterInterval[] {
  const result = summarise(fit);
  const own = waldIntervals(result, naturalFit(fit), { level })
    .slice(result.fixed.length + result.zero.length)
    .map((each) => ({ name: each.name, ...transformed(each, Number) }));
  const residualSd = own
    .filter(({ name }) => name === RESIDUAL_VARIANCE)
    .map((each) => ({ name: "sd(residual)", ...transformed(each, Math.sqrt) }));
  return [...own, ...spreadIntervals(fit, level), ...residualSd];
}

interface Spread {
  readonly name: string;
  readonly estimate: number;
  readonly move: Move;
}

/** The SDs and correlations of the random effects. A correlation with a constant is NaN. */
function spreadsAt(model: Model, alpha: readonly number[]): Spread[] {
  return randomBlocksAt(model, alpha).flatMap(
    ({ group, terms, covariance }) => {
      const sds = covariance.map((row, i) => Math.sqrt(row[i]));
      return terms.flatMap((term, i) => [
        { name: `sd(${term} | ${group})`, estimate: sds[i], move: byLog },
        ...terms.slice(0, i).map((other, j) => ({
          name: `cor(${other}, ${term} | ${group})`,
          estimate: covariance[i][j] / (sds[i] * sds[j]),
          move: byArtanh,
        })),
      ]);
    },
  );
}

const DIFFERENCE_STEP = 1e-5;
/** A correlation this near to ±1 is on the boundary, where it has no Wald interval. */
const BOUNDARY = 1e-8;

function spreadIntervals(fit: Estimate, level: number): ParameterInterval[] {
  const { model, theta } = fit;
  const { alpha } = splitParameters(model, theta);
  const slopes = differentiate(
    (at) => spreadsAt(model, at).map(({ estimate }) => estimate),
    alpha,
    DIFFERENCE_STEP,
  );
  const others = zeros(theta.length - alpha.length);
  const critical = tCritical(level, Infinity);
  return spreadsAt(model, alpha).flatMap(({ name, estimate, move }, k) => {
    if (Number.isNaN(estimate)) return [];
    const inside = move === byLog || 1 - Math.abs(estimate) > BOUNDARY;
    const se = standardError(fit, [...others, ...slopes.map((row) => row[k])]);
    const limit = (sign: number): number | null =>
      se && inside ? finiteOrNull(move(estimate, sign * critical * se)) : null;
    return { name, estimate, lower: limit(-1), upper: limit(1) };
  });
}
