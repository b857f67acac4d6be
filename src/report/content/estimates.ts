// The estimates of a model, beside those of the models that repair it.
import type { Repaired } from "../../diagnostics/findings/result.js";
import type { Diagnosis } from "../../diagnostics/result.js";
import { decimals } from "../../format.js";
import { asFlags } from "../command-line.js";
import { facts, list, paragraph, type Section, section } from "./blocks.js";
import { comparisonGrid, starsFor } from "./comparison.js";

export function estimatesSection(
  diagnosis: Diagnosis,
  brief: boolean,
): Section[] {
  const { repaired, remedies } = diagnosis;
  if (!repaired && remedies.length > 0) return remedySection(diagnosis);
  const sections = repaired
    ? section(
        "Estimates, original and repaired",
        comparisonGrid(["Original", "Repaired"], [diagnosis, repaired], brief),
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
