// Says in plain sentences whether a fault matters.
import { commonFormat, decimals, pValue } from "../../format.js";
import { listed } from "../../wording.js";
import { LEVEL } from "../engine/verdict.js";
import type { EstimateChange, Impact } from "./result.js";

/** A bias of this many standard errors lowers the coverage of a 95% interval to 92%. */
export const NOTABLE_SHIFT = 0.5;
/** A standard error too small by this factor lowers it to 90%. */
export const NOTABLE_RATIO = 1.2;
const MAX_FLIPS_NAMED = 3;

/** The change in an estimate, in its earlier standard errors. */
export function shiftOf({ before, after }: EstimateChange): number {
  return before.se ? Math.abs(after.estimate - before.estimate) / before.se : 0;
}

export function ratioOf({ before, after }: EstimateChange): number {
  return before.se && after.se ? after.se / before.se : 1;
}

/** A ratio or its inverse, whichever is larger. */
export function foldChange(ratio: number): number {
  return Math.max(ratio, 1 / ratio);
}

/** `flips` may be on another scale than the estimates, so they come separately. */
export function impactMessage(
  impact: Omit<Impact, "message">,
  flips: readonly EstimateChange[],
): string {
  if (!impact.matters) return noChangeSentence(impact);
  return [
    errorSentence(impact),
    estimateSentence(impact.estimates),
    predictionSentence(impact.predictions),
    flips.length > 0
      ? flipSentence(flips)
      : "No test of a fixed effect changes its conclusion at 5%.",
  ]
    .filter((sentence) => sentence !== undefined)
    .join(" ");
}

function noChangeSentence({
  shift,
  seRatio,
  estimates,
  predictions,
}: Omit<Impact, "message">): string {
  if (estimates.length === 0 && !predictions) {
    return "No test of a fixed effect changes its conclusion at 5%.";
  }
  const subject = estimates.length > 0 ? "estimates" : "predicted means";
  const moves =
    shift < 0.1
      ? "hardly move"
      : `move by less than ${decimals(Math.ceil(10 * shift) / 10, 1)} standard errors`;
  const percent = Math.max(Math.ceil(100 * Math.abs(seRatio - 1)), 1);
  if (shift === 0) {
    return `The conclusions stand: the standard errors change by less than ${percent}%.`;
  }
  return `The conclusions stand: the ${subject} ${moves}, and their standard errors change by less than ${percent}%.`;
}

function largest(
  estimates: readonly EstimateChange[],
  size: (change: EstimateChange) => number,
): EstimateChange | undefined {
  return estimates.toSorted((a, b) => size(b) - size(a)).at(0);
}

function errorSentence({
  estimates,
  seRatio,
}: Omit<Impact, "message">): string | undefined {
  if (foldChange(seRatio) < NOTABLE_RATIO) return undefined;
  const most = largest(estimates, (each) => foldChange(ratioOf(each)));
  if (!most || ratioOf(most) !== seRatio) {
    return `The standard error of a typical predicted mean ${changeInWords(seRatio)}.`;
  }
  const errors = [most.before.se, most.after.se];
  const [from, to] = errors.map(commonFormat(errors, 2));
  return `The standard error of ${most.name} ${changeInWords(ratioOf(most))}, from ${from} to ${to}.`;
}

function changeInWords(ratio: number): string {
  const percent = Math.round(100 * Math.abs(ratio - 1));
  if (ratio < 1) return `falls by ${Math.min(percent, 99)}%`;
  if (ratio < 1.8) return `grows by ${percent}%`;
  if (ratio < 1.95) return "nearly doubles";
  if (ratio < 2.15) return "doubles";
  return `becomes ${decimals(ratio, 1)} times as large`;
}

function estimateSentence(
  estimates: readonly EstimateChange[],
): string | undefined {
  const most = largest(estimates, shiftOf);
  if (!most || shiftOf(most) < NOTABLE_SHIFT) return undefined;
  const { name, before, after } = most;
  const format = commonFormat([before.se, after.se], 2);
  return `The estimate of ${name} moves from ${format(before.estimate)} to ${format(after.estimate)}, by ${decimals(shiftOf(most), 1)} standard errors.`;
}

function predictionSentence(
  predictions: Impact["predictions"],
): string | undefined {
  if (!predictions || predictions.shift < NOTABLE_SHIFT) return undefined;
  return `The predicted means typically move by ${decimals(predictions.shift, 1)} standard errors.`;
}

function flipSentence(flips: readonly EstimateChange[]): string {
  const clauses = flips
    .slice(0, MAX_FLIPS_NAMED)
    .map(({ name, before, after }) => {
      const verb = Number(after.p) <= LEVEL ? "becomes" : "is no longer";
      return `${name} ${verb} significant (p goes from ${pValue(before.p)} to ${pValue(after.p)})`;
    });
  const others = flips.length - clauses.length;
  const rest =
    others === 1 ? "1 other test changes" : `${others} others change`;
  return `At 5%, ${listed(others > 0 ? [...clauses, rest] : clauses)}.`;
}
