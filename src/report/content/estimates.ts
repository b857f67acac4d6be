// The estimates of a model, beside those of the models that repair it.
import type { FitRecord } from "../../batch/result.js";
import type { Repaired } from "../../diagnostics/findings/result.js";
import type { Diagnosis } from "../../diagnostics/result.js";
import type { Effect } from "../../fit/inference/result.js";
import { commonFormat, decimals, pValue, significant } from "../../format.js";
import { asFlags } from "../command-line.js";
import {
  facts,
  type Grid,
  grid,
  list,
  numberColumns,
  paragraph,
  type Section,
  section,
  textColumns,
} from "./blocks.js";
import { asEffect, intervalText, intervalTitle } from "./coefficients.js";
import { cautionAbout } from "./model.js";

/** A fit with its contrasts: the original, a repaired model or a remedy. */
export type Fitted = Pick<FitRecord, "fit" | "contrasts" | "inference">;

/** The fixed effects and the contrasts, with the best tests that the result has. */
export function effectsOf({ fit, contrasts, inference }: Fitted): Effect[] {
  return inference
    ? [...inference.coefficients, ...inference.contrasts]
    : [...fit.fixed, ...contrasts].map((each) => asEffect(each));
}

/** A `brief` comparison has only the fixed effects. */
export function estimatesSection(
  diagnosis: Diagnosis,
  brief: boolean,
): Section[] {
  const { repaired, remedies } = diagnosis;
  if (!repaired && remedies.length > 0) return remedySection(diagnosis);
  const sections = repaired
    ? section(
        "Estimates, original and repaired",
        comparisonGrid(["Original", "Repaired"], [diagnosis, repaired], !brief),
        paragraph(outlookOf(diagnosis, repaired)),
      )
    : section("Estimates", comparisonGrid(["Estimate"], [diagnosis]));
  return sections.map((each) => ({
    ...each,
    role: "estimates",
    beside: "forest",
  }));
}

function outlookOf({ findings }: Diagnosis, repaired: Repaired): string {
  const isWhole = findings.every(({ aicChange }) => aicChange !== null);
  const failing = isWhole
    ? "still fails the checks, so check it in its turn"
    : "keeps every row, and repairs only the findings that say to refit";
  const outlook = repaired.passes ? "passes the checks" : failing;
  return `The repaired model ${outlook}. It was chosen after seeing the data, so report it beside the original.`;
}

/** For a result of version 0.1.0, which has remedies in place of a repaired model. */
function remedySection(diagnosis: Diagnosis): Section[] {
  const { remedies, fit: original } = diagnosis;
  const letters = remedies.map((_, i) => String.fromCharCode(65 + i));
  const known = new Set(original.notes.map(({ message }) => message));
  const models = [diagnosis, ...remedies];
  return section(
    "Estimates under each remedy",
    facts(
      remedies.map(({ label, change, fit }, i) => [
        letters[i],
        `${label}: ${asFlags(change)} (AIC ${decimals(fit.aic, 1)})`,
      ]),
    ),
    comparisonGrid(["Original", ...letters], models),
    paragraph(starsFor(models)),
    list(
      remedies.flatMap(({ fit }, i) =>
        fit.notes
          .filter(({ message }) => !known.has(message))
          .map(({ message }) => `${letters[i]}: ${message}`),
      ),
    ),
  );
}

/**
 * Two columns for each model: its estimates with their standard errors, and their
 * p-values. A model that stands alone has its intervals too, and for more than two,
 * stars take the place of p-values.
 */
export function comparisonGrid(
  titles: readonly string[],
  models: readonly Fitted[],
  withDeviations = true,
): Grid {
  const effects = models.map(effectsOf);
  const deviations = withDeviations ? models.map(deviationsOf) : [];
  const cautions = models.map(({ fit }) => cautionAbout(fit));
  const isAlone = models.length === 1;
  const isHeld = (name: string, model: number): boolean =>
    models[model].fit.fixed.some((each) => each.name === name && each.held);
  const plainRow = (name: string, cells: string[]): string[] => [
    name,
    ...cells.flatMap((cell) => [cell, "", ""]),
  ];
  const effectRow = (name: string): string[] => {
    const versions = effects.map((all) =>
      all.find((each) => each.name === name),
    );
    const errors = versions.map((each) => each?.se);
    const format = commonFormat(errors, 2);
    const cells = versions.flatMap((each, model) => {
      if (!each) return ["", "", ""];
      const estimate = format(each.estimate);
      if (isHeld(name, model)) return [`${estimate} (held)`, "", ""];
      const cell = `${estimate} (${format(each.se)})`;
      if (models.length > 2) {
        return [cell + ((each.p ?? 1) <= 0.05 ? "*" : " "), "", ""];
      }
      return [cell, isAlone ? intervalText(each, format) : "", pValue(each.p)];
    });
    return [name, ...cells];
  };
  const deviationRow = (name: string): string[] =>
    plainRow(
      name,
      deviations.map((sds) =>
        sds.has(name) ? significant(sds.get(name), 3) : "",
      ),
    );
  const interval = intervalTitle(models[0].inference);
  return grid(
    [
      ...textColumns(""),
      ...titles.flatMap((title) =>
        numberColumns(`${title} (s.e.)`, interval, "p"),
      ),
    ],
    [
      ...[...new Set(effects.flat().map(({ name }) => name))].map(effectRow),
      ...[...new Set(deviations.flatMap((sds) => [...sds.keys()]))]
        .sort((a, b) => Number(a === RESIDUAL) - Number(b === RESIDUAL))
        .map(deviationRow),
      ...(cautions.some(Boolean) ? [plainRow("Caution", cautions)] : []),
    ],
  );
}

/** The key to the stars of `comparisonGrid`, if it has any. */
export function starsFor(models: readonly Fitted[]): string {
  return models.length > 2 ? "* p is at most 0.05." : "";
}

const RESIDUAL = "SD of residuals";

function deviationsOf({
  fit: { random, residual },
}: Fitted): Map<string, number> {
  const sds = new Map<string, number>();
  for (const { group, terms, covariance } of random) {
    terms.forEach((term, i) =>
      sds.set(`SD of ${term} by ${group}`, Math.sqrt(covariance[i][i])),
    );
  }
  if (residual.variance !== undefined) {
    sds.set(RESIDUAL, Math.sqrt(residual.variance));
  }
  return sds;
}
