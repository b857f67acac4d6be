import type { Diagnosis } from "../../diagnostics/result.js";
import { illustrated, type Section } from "./blocks.js";
import { coarsenedSection } from "./coarsened.js";
import { fitSections } from "./fit.js";
import { remedySection } from "./remedies.js";
import { bootstrapSection, skippedSection, testSections } from "./tests.js";
import { verdictSections } from "./verdict.js";

/** The answer first, and then the evidence. */
export function diagnosisSections(diagnosis: Diagnosis): Section[] {
  return [
    ...illustrated(verdictSections(diagnosis), "gradient"),
    ...fitSections(diagnosis.fit, diagnosis.contrasts),
    ...illustrated(testSections(diagnosis, "random"), "bootstrap-random"),
    ...illustrated(coarsenedSection(diagnosis), "coarsened"),
    ...illustrated(
      testSections(diagnosis, "fixed"),
      "residuals",
      "bootstrap-fixed",
    ),
    ...skippedSection(diagnosis),
    ...bootstrapSection(diagnosis),
    ...remedySection(diagnosis),
  ];
}
