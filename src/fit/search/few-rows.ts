// With few data for a model, the way to its highest likelihood can be too narrow for
// any search to find. The fit then says so.
import type { Block } from "../../model/blocks.js";
import { isBinary } from "../../model/kinds.js";
import type { Model } from "../../model/model.js";
import type { Note } from "../../note.js";
import { sum } from "../../numeric/vector.js";
import type { Estimate } from "../estimate-types.js";
import { crudeLatentSd, LATENT_SD, multimodalError } from "./crude-rule.js";

/** Larger data sets are neither searched again nor noted. */
export const MOST_ROWS = 500;
/** A row says little if it is binary, or if its error has several explanations. */
const FEWEST_ROWS_PER_PARAMETER = { usual: 3, uninformative: 4 };
/** A rule that errs by this much in the log-likelihood can add maxima. */
const NOTABLE_ERROR = 0.25;
const FEWEST_CLUSTERS_FOR_SHAPE = 40;

/** Adds a note, unless the fit is no maximum or is known to be one of several. */
export function withFewRowsNote(fit: Estimate): Estimate {
  const { model, converged, notes } = fit;
  if (!converged || model.table.rowCount >= MOST_ROWS) return fit;
  if (notes.some(({ code }) => code === "several-maxima")) return fit;
  const note = fewRows(fit) ?? crudeRule(fit);
  return note ? { ...fit, notes: [...notes, note] } : fit;
}

/** Whether a row far from its mean has several explanations, such as an extra zero or a larger variance. */
export function hasRichErrors({
  family,
  residual,
  response,
  nonlinear,
}: Model): boolean {
  if (nonlinear || response.categories) return false;
  return family.zeroModel !== undefined || residual.names.length > 1;
}

function fewRows(fit: Estimate): Note | undefined {
  const cause =
    saturation(fit) ??
    manyParameters(fit) ??
    rareOutcome(fit) ??
    fewClusters(fit);
  if (!cause) return undefined;
  return {
    code: "few-rows",
    message: `${cause}. These estimates are a maximum of the likelihood, but it may be higher elsewhere. Trust them little, and try a simpler model.`,
  };
}

function crudeRule(fit: Estimate): Note | undefined {
  const isLarge = crudeLatentSd(fit) >= LATENT_SD.doubtful;
  if (!isLarge && !(multimodalError(fit) > NOTABLE_ERROR)) return undefined;
  const cause = isLarge
    ? "The random effects are large"
    : "The random effects' posterior is far from normal";
  const advice = fit.model.random.oneFactor
    ? "Use --points auto."
    : "Trust the variances little.";
  return {
    code: "crude-rule",
    message: `${cause}, so Laplace's approximation or a rule of few nodes is poor here, and can have maxima that the likelihood lacks. ${advice}`,
  };
}

function fewClusters({ model: { random } }: Estimate): string | undefined {
  if (random.distribution.names.length === 0) return undefined;
  const { length } = random.clusters.levels;
  if (length >= FEWEST_CLUSTERS_FOR_SHAPE) return undefined;
  return `${length} clusters say little of the shape of the effects' distribution`;
}

function manyParameters({ model, theta }: Estimate): string | undefined {
  const { rowCount } = model.table;
  const fewest =
    FEWEST_ROWS_PER_PARAMETER[
      isBinary(model) || hasRichErrors(model) ? "uninformative" : "usual"
    ];
  if (rowCount >= fewest * theta.length) return undefined;
  return `The model has ${theta.length} parameters for ${rowCount} rows`;
}

/** A discrete response holds little more information than its rarer outcome has rows. */
function rareOutcome({ model, response, theta }: Estimate): string | undefined {
  const { kind } = model.family.support;
  if (kind !== "successes" && kind !== "counts") return undefined;
  const rowsWith = (holds: (y: number, row: number) => boolean): number =>
    response.filter(holds).length;
  const { trials } = model.response;
  const outcomes: [string, number][] =
    kind === "counts"
      ? [["a count above 0", rowsWith((y) => y > 0)]]
      : [
          ["a success", rowsWith((y) => y > 0)],
          ["a failure", rowsWith((y, row) => y < trials[row])],
        ];
  const [outcome, rows] = outcomes.sort((a, b) => a[1] - b[1])[0];
  if (rows > theta.length) return undefined;
  return `The model has ${theta.length} parameters, and only ${rows === 1 ? "one row has" : `${rows} rows have`} ${outcome}`;
}

/** Whether one factor's effects and the fixed ones leave no residual degrees of freedom. */
function saturation({ model, response }: Estimate): string | undefined {
  const { family, fixed, random, residual } = model;
  if (!family.support.continuous || !residual.dispersion?.hasFreeIntercept) {
    return undefined;
  }
  // The zeros of a hurdle say nothing of the residual variance.
  const rows = [...response.keys()].filter(
    (row) => !family.zeroModel || response[row] > 0,
  );
  const reproduced = ({ group, factor }: Block): number => {
    const effects = random.effects.filter(
      (effect) => effect.group === group,
    ).length;
    const sizes = new Int32Array(factor.levels.length);
    for (const row of rows) sizes[factor.codes[row]]++;
    // A fixed effect adds nothing if its term is random too, as it usually is.
    const further = Math.max(fixed.names.length - effects, 0);
    return further + sum([...sizes].map((size) => Math.min(size, effects)));
  };
  const block = random.blocks.find((each) => reproduced(each) >= rows.length);
  if (!block) return undefined;
  return `The fixed effects and the random effects by "${block.group}" are enough to fit every row exactly`;
}
