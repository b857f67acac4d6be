// With few rows for each variance, a likelihood often has several maxima: the same
// spread can be put down to the residuals, or to one effect or another. Such a fit
// is searched again from scattered starting values.
import { ifPossible } from "../../errors.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import { hasClosedForm } from "../../model/support.js";
import type { Note } from "../../note.js";
import { Random } from "../../numeric/random.js";
import { range } from "../../numeric/vector.js";
import { hermiteRule, type NamedRule } from "../integration/rules.js";
import { hasTinyResiduals } from "./boundary.js";
import type { Start } from "./start.js";

/** What this search needs to know of a fit. */
interface Maximum {
  readonly model: Model;
  readonly theta: readonly number[];
  readonly logLik: number;
  readonly converged: boolean;
  readonly singular: boolean;
  readonly notes: Note[];
}

/** A fit is searched again if it has fewer rows than this for each parameter. */
const FEW_ROWS = {
  perParameter: 4,
  perVariance: 15,
  perVarianceIfSingular: 25,
};
const MOST_ROWS = 500;
const STARTS = 16;
/** The SDs with which the entries of Λ are drawn, in turn. */
const EFFECT_SDS = [0.03, 0.5, 2, 6];
/** The same for the other parameters, which are drawn around their starting values. */
const RESIDUAL_SD = 1.5;
const FIXED_SD = 0.3;
/** Where the rule is chosen automatically, the starts are first tried with so many nodes, by dimension. */
const ROUGH_POINTS = [9, 5, 3];
const REFINED = 3;
/** Log-likelihoods closer than the first belong to one maximum. One within the second is a rival. */
const SAME = 0.005;
const RIVAL = 1;

export function hasFewRows({ model, theta, singular }: Maximum): boolean {
  const { table, random, residual, response } = model;
  const variances =
    random.names.length + (response.categories ? 0 : residual.names.length);
  const perVariance =
    singular && variances > 1
      ? FEW_ROWS.perVarianceIfSingular
      : FEW_ROWS.perVariance;
  const needed = Math.max(
    FEW_ROWS.perParameter * theta.length,
    perVariance * variances,
  );
  return table.rowCount < Math.min(needed, MOST_ROWS);
}

/** Starting values scattered around the estimates and the default start in turn. */
export function scatteredStarts(
  { model, theta }: Maximum,
  usual: Start,
  count: number,
  random: Random,
): number[][] {
  return range(count).map((k) => {
    const nearFit = Math.floor(k / EFFECT_SDS.length) % 2 === 0;
    const { beta, phi, alpha } = splitParameters(
      model,
      nearFit ? theta : usual.theta,
    );
    return [
      ...beta.map(
        (value) => value + (nearFit ? 0 : FIXED_SD * random.normal()),
      ),
      ...phi.map((value) => value + RESIDUAL_SD * random.normal()),
      ...alpha.map(() => EFFECT_SDS[k % EFFECT_SDS.length] * random.normal()),
    ];
  });
}

/** The highest verified maximum, with a note if another comes close or the likelihood rises above it. */
export function bestOfRestarts<Fit extends Maximum>(
  first: Fit,
  usual: Start,
  search: (start: Start, rule?: NamedRule) => Fit,
): Fit {
  const { random, specification } = first.model;
  const points = ROUGH_POINTS.at(random.dimension - 1) ?? 1;
  const isAutomatic =
    random.oneFactor &&
    specification.points === "auto" &&
    !hasClosedForm(first.model);
  const rule = isAutomatic ? hermiteRule(points, random.dimension) : undefined;
  const roughly = (theta: readonly number[]): Fit[] => {
    const found = ifPossible(() => search({ theta, replicate: true }, rule));
    return found ? [found] : [];
  };
  const [{ logLik } = first] = roughly(first.theta);
  const others = distinct(
    scatteredStarts(first, usual, STARTS, new Random(1)).flatMap(roughly),
  )
    .filter(
      (other) =>
        Math.abs(other.logLik - logLik) > SAME && other.logLik > logLik - RIVAL,
    )
    .sort((a, b) => Number(b.converged) - Number(a.converged))
    .slice(0, REFINED)
    .flatMap(({ theta }) => ifPossible(() => search({ theta })) ?? [])
    .filter((other) => Math.abs(other.logLik - first.logLik) > SAME);
  const all = distinct([first, ...others]);
  // Where the residual variance is all but 0, the likelihood has no true maximum.
  const best =
    all.find(
      ({ converged, model, theta }) =>
        converged && !hasTinyResiduals(model, theta),
    ) ?? first;
  const rival = all.find(
    (other) => other !== best && other.logLik > best.logLik - RIVAL,
  );
  return rival
    ? { ...best, notes: [...best.notes, severalMaxima(best, rival)] }
    : best;
}

/** One fit for each log-likelihood, the highest first. */
function distinct<Fit extends Maximum>(fits: readonly Fit[]): Fit[] {
  return fits
    .toSorted((a, b) => b.logLik - a.logLik)
    .filter((fit, i, all) => i === 0 || all[i - 1].logLik - fit.logLik > SAME);
}

function severalMaxima(best: Maximum, rival: Maximum): Note {
  const gap = best.logLik - rival.logLik;
  const elsewhere =
    gap > 0
      ? `another lies only ${gap.toPrecision(2)} lower in log-likelihood`
      : "towards extreme values of the parameters it rises higher still";
  return {
    code: "several-maxima",
    message: `The data are few for this model. These estimates are the highest maximum found of the likelihood, but ${elsewhere}. Trust them little, and try a model with fewer variances.`,
  };
}
