// Whether a fault matters: how the estimates, their standard errors and their
// tests differ between two fits.
import { unlessRefused } from "../../errors.js";
import type { Estimate } from "../../fit/estimate.js";
import {
  type Contrast,
  contrastEstimate,
  waldContrast,
  type LinearEstimate,
  readContrast,
} from "../../fit/inference/contrast.js";
import {
  coefficientEstimates,
  tReference,
  withTest,
} from "../../fit/inference/effects.js";
import { naturalFit } from "../../fit/inference/natural.js";
import { INTERCEPT } from "../../model/auxiliary.js";
import type { Model } from "../../model/model.js";
import { quadraticForm } from "../../numeric/matrix.js";
import { tTwoSided } from "../../numeric/tails.js";
import { LEVEL } from "../engine/verdict.js";
import { basisColumns, redefinedCoefficients } from "./coefficients.js";
import {
  foldChange,
  impactMessage,
  NOTABLE_RATIO,
  NOTABLE_SHIFT,
  ratioOf,
  shiftOf,
} from "./impact-message.js";
import { comparePredictions } from "./predictions.js";
import type { EstimateChange, Impact } from "./result.js";
import { takesLogarithm } from "./start.js";

/** The contrasts whose coefficients the model has. */
export function contrastsUnder(
  fit: Estimate,
  contrasts: readonly string[],
): Contrast[] {
  const natural = naturalFit(fit);
  return contrasts.flatMap(
    (text) => unlessRefused(() => waldContrast(fit, natural, text)) ?? [],
  );
}

/** `redefining` lists the new terms that change the meaning of coefficients. */
export function impactOf(
  before: Estimate,
  after: Estimate,
  contrasts: readonly string[],
  redefining: readonly string[] = [],
): Impact {
  const bases = basisColumns(before.model);
  const pairs = pairEstimates(before, after, contrasts, redefining);
  const rescaled = changesScale(before.model, after.model);
  // On another scale the estimates cannot be compared, but their tests still can.
  const estimates = rescaled ? [] : pairs;
  const predictions =
    rescaled || redefining.length + bases.length > 0
      ? comparePredictions(before, after)
      : undefined;
  // A new term adds to the errors of predictions, whatever it does to the others'.
  const ratios = [
    ...estimates.map(ratioOf),
    ...(predictions && redefining.length === 0 ? [predictions.seRatio] : []),
  ];
  return weigh(estimates, pairs, ratios, predictions);
}

/** The effect of robust standard errors in place of the model's. */
export function robustImpactOf(
  fit: Estimate,
  contrasts: readonly string[],
): Impact {
  const { robustInTheta = fit.covariance } = naturalFit(fit);
  const df = fit.model.random.clusterCount - 1;
  const pairs = estimatesOf(fit, contrasts).map((each) => {
    const { name, estimate, gradient } = each;
    const before = tested(fit, each);
    const se = Math.sqrt(quadraticForm(robustInTheta, gradient));
    const after = { estimate, se, p: tTwoSided(estimate / se, df) };
    return { name, before, after: before.se && se > 0 ? after : before };
  });
  return weigh(pairs, pairs, pairs.map(ratioOf));
}

function weigh(
  estimates: EstimateChange[],
  pairs: readonly EstimateChange[],
  ratios: readonly number[],
  predictions?: Impact["predictions"],
): Impact {
  const shift = Math.max(predictions?.shift ?? 0, ...estimates.map(shiftOf));
  const seRatio = ratios.reduce(
    (most, ratio) => (foldChange(ratio) > foldChange(most) ? ratio : most),
    1,
  );
  const flipped = pairs.filter(flips);
  const impact = {
    shift,
    seRatio,
    flipped: flipped.map(({ name }) => name),
    matters:
      shift >= NOTABLE_SHIFT ||
      foldChange(seRatio) >= NOTABLE_RATIO ||
      flipped.length > 0,
    estimates,
    ...(predictions && { predictions }),
  };
  return { ...impact, message: impactMessage(impact, flipped) };
}

function flips({ before, after }: EstimateChange): boolean {
  if (before.p === null || after.p === null) return false;
  return before.p <= LEVEL !== after.p <= LEVEL;
}

function changesScale(before: Model, after: Model): boolean {
  const scaleOf = ({ specification, family }: Model): string =>
    // Behind a hurdle, the coefficients describe only the positive values.
    `${specification.link} ${family.zeroModel === "hurdle"}`;
  return takesLogarithm(before, after) || scaleOf(before) !== scaleOf(after);
}

function pairEstimates(
  before: Estimate,
  after: Estimate,
  contrasts: readonly string[],
  redefining: readonly string[],
): EstimateChange[] {
  const { allNames } = before.model.fixed;
  const redefined = redefinedCoefficients(before.model, redefining);
  const bases = basisColumns(before.model);
  const unchanged = contrasts.filter((text) => {
    const form = unlessRefused(() => readContrast(text, before.model));
    return form?.weights.every((w, i) => !w || !redefined.has(allNames[i]));
  });
  const later = estimatesOf(after, unchanged);
  return estimatesOf(before, unchanged).flatMap((earlier) => {
    const { name } = earlier;
    const match = later.find((each) => each.name === name);
    const inBasis =
      !unchanged.includes(name) &&
      bases.some((column) => name.includes(column));
    if (!match || redefined.has(name) || inBasis) return [];
    return {
      name,
      before: tested(before, earlier),
      after: tested(after, match),
    };
  });
}

/** An intercept is of interest only where it is the sole coefficient. */
function estimatesOf(
  fit: Estimate,
  contrasts: readonly string[],
): LinearEstimate[] {
  const all = coefficientEstimates(fit);
  const coefficients = all.filter(
    ({ name }) =>
      !fit.model.held.has(name) && (name !== INTERCEPT || all.length === 1),
  );
  const others = contrasts
    .filter((text) => coefficients.every(({ name }) => name !== text))
    .flatMap((text) => unlessRefused(() => contrastEstimate(fit, text)) ?? []);
  return [...coefficients, ...others];
}

function tested(fit: Estimate, each: LinearEstimate): EstimateChange["after"] {
  const { estimate, se, p } = withTest(fit, each, tReference(1 - LEVEL));
  return { estimate, se, p };
}
