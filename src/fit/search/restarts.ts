// A fit is searched again from other starting values if it may be at a lower
// maximum, or if its first start was impossible.
import { FitError, ifPossible } from "../../errors.js";
import type { Model } from "../../model/model.js";
import { splitParameters } from "../../model/parameters.js";
import type { Note } from "../../note.js";
import { Random } from "../../numeric/random.js";
import type { Estimate } from "../estimate-types.js";
import { coarseSearch, extremeTest } from "./coarse.js";
import { crudeLatentSd, LATENT_SD } from "./crude-rule.js";
import { canonicalParameters } from "./distribution-search.js";
import { distinctMaxima, isSameMaximum } from "./multistart.js";
import type { Optimum } from "./optimise/maximise.js";
import { batchesOfStarts, scatteredStarts } from "./other-starts.js";
import type { Start } from "./start.js";

type Search = (start: Start) => Estimate;

/** At most this many of the other maxima are searched to full accuracy. */
const MOST_REFINED = 3;
/** A maximum within this of the highest log-likelihood is a rival. */
const RIVAL = 1;
/** Refining the end of a coarse search may raise its log-likelihood by this much. */
const NEAR_TIE = 0.1;
/** After so many starts, a rival ends the search, since the fit then carries a note. */
const ENOUGH_STARTS = 8;
const MOST_ATTEMPTS = 12;

/** For a model whose likelihood cannot be evaluated at its default start. */
export function fromFirstPossibleStart(
  model: Model,
  usual: Start,
  search: Search,
): Estimate {
  // Where the fixed effects alone fit exactly, the default start has no residual spread.
  const { beta, phi, alpha } = splitParameters(model, usual.theta);
  const centres = [usual.theta, [...beta, ...phi.fill(0), ...alpha]];
  const starts = scatteredStarts(model, centres, MOST_ATTEMPTS, new Random(1));
  for (const theta of starts) {
    const found = ifPossible(() => search({ theta }));
    if (found) return found;
  }
  const { variance, link } = model.specification;
  const advice =
    variance === "power"
      ? "Under --variance power, a mean near 0 is the usual cause."
      : link === "inverse"
        ? "Under --link inverse, a negative mean is the usual cause."
        : `Try a simpler model${model.nonlinear ? ", or another --start" : ""}.`;
  throw new FitError(
    `The likelihood cannot be evaluated at any of the starting values. ${advice}`,
  );
}

/** The highest verified maximum, with a note if another comes close or the likelihood rises above it. */
export function bestOfRestarts(
  first: Estimate,
  usual: Start,
  search: Search,
): Estimate {
  const level = first.clusters?.accuracy?.level;
  const isUnbounded = extremeTest(first);
  const isSpurious = (theta: readonly number[]): boolean =>
    crudeLatentSd(first, theta) > LATENT_SD.spurious;
  // A maximum that only the approximation has must not replace a moderate fit.
  const isExtreme = (theta: readonly number[]): boolean =>
    isUnbounded(theta) || (isSpurious(theta) && !isSpurious(first.theta));
  const maxima = [first];
  // The highest log-likelihood at a point that is no maximum.
  let supremum = -Infinity;
  for (const { theta, gain, mayWin } of candidates(first, usual)) {
    // One rival is enough for the note.
    if ((maxima.length > 1 || supremum > first.logLik) && !mayWin) break;
    if (isExtreme(theta)) {
      supremum = Math.max(supremum, first.logLik + gain);
      continue;
    }
    const other = ifPossible(() => search({ theta, level }));
    if (!other || other.logLik < first.logLik - RIVAL) continue;
    if (maxima.some(({ logLik }) => isSameMaximum(logLik, other.logLik))) {
      continue;
    }
    if (other.converged && !isExtreme(other.theta)) maxima.push(other);
    else supremum = Math.max(supremum, other.logLik);
  }
  const [highest, rival] = maxima.sort((a, b) => b.logLik - a.logLik);
  const standard = canonicalParameters(highest.model, highest.theta);
  const best = standard ? search({ theta: standard, level }) : highest;
  const other =
    supremum > best.logLik ? supremum : (rival?.logLik ?? -Infinity);
  const gap = best.logLik - other;
  if (gap >= RIVAL) return best;
  return { ...best, notes: [...best.notes, severalMaxima(gap)] };
}

interface Candidate {
  readonly theta: readonly number[];
  /** About how much higher its log-likelihood is than the fit's. */
  readonly gain: number;
  /** Whether it is a maximum that may be higher than the fit's. */
  readonly mayWin: boolean;
}

/** The possible rivals of a fit, with those that may replace it first. */
function candidates(fit: Estimate, usual: Start): Candidate[] {
  const search = ifPossible(() => coarseSearch(fit));
  if (!search) return [];
  const seen = [search.value];
  const isNew = ({ point }: Optimum): boolean =>
    seen.every((value) => !isSameMaximum(value, point.value));
  const rivals: Candidate[] = [];
  for (const starts of batchesOfStarts(fit, usual.theta)) {
    const ends = search.explore(starts).filter(isNew);
    const others = distinctMaxima(ends, search.verify).filter(isNew);
    for (const { point, converged } of others) {
      seen.push(point.value);
      if (point.value < search.value - 2 * RIVAL) continue;
      const gain = search.gainAt(point);
      const mayWin = converged && gain > -NEAR_TIE;
      if (gain > (converged ? -RIVAL : 0)) {
        rivals.push({ theta: point.theta, gain, mayWin });
      }
    }
    const isEnough = rivals.length > 0 && starts.length >= ENOUGH_STARTS;
    if (isEnough || !others.some(({ converged }) => converged)) break;
  }
  return rivals
    .sort((a, b) => Number(b.mayWin) - Number(a.mayWin) || b.gain - a.gain)
    .slice(0, MOST_REFINED);
}

function severalMaxima(gap: number): Note {
  const elsewhere =
    gap > 0
      ? `another lies only ${gap.toPrecision(2)} lower in log-likelihood`
      : "towards extreme values of the parameters it rises higher still";
  return {
    code: "several-maxima",
    message: `The data are few for this model. These estimates are the highest maximum found of the likelihood, but ${elsewhere}. Trust them little, and try a model with fewer variances.`,
  };
}
