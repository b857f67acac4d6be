// The tests of the random part can pass counts that are overdispersed, so this
// is checked separately.
import { ifPossible } from "../../errors.js";
import { type Estimate, estimate } from "../../fit/estimate.js";
import { buildModel } from "../../model/build.js";
import { extensionsOf } from "../../model/families/index.js";
import type { Note } from "../../note.js";
import { chiSquareUpper } from "../../numeric/tails.js";

/**
 * This is stricter than the verdict's level, because the check adds to its
 * false rejections.
 */
const STRICT_LEVEL = 0.01;

/** A note if the negative binomial fits clearly better than a Poisson model. */
export function overdispersionNotes(fit: Estimate): Note[] {
  const { table, specification } = fit.model;
  const [family] = extensionsOf(specification.family);
  const counts = fit.model.family.support.kind === "counts";
  if (!counts || !family || !fit.converged) return [];
  const wider = ifPossible(() =>
    estimate(buildModel(table, { ...specification, family })),
  );
  if (!wider?.converged) return [];
  const ratio = 2 * (wider.logLik - fit.logLik);
  // The null value 1/θ = 0 is on the boundary of the parameter space, so the
  // p-value is halved.
  if (!(ratio > 0) || chiSquareUpper(ratio, 1) / 2 > STRICT_LEVEL) return [];
  const message = `The counts vary more than a Poisson model allows, which makes its standard errors too small. Refit with --family ${family}, which lowers AIC by ${(ratio - 2).toFixed(1)}, and diagnose that model.`;
  return [{ code: "overdispersion", message }];
}
