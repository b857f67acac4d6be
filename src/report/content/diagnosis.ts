import type { Diagnosis } from "../../diagnostics/result.js";
import type { Section } from "./blocks.js";
import { coarsenedSection } from "./coarsened.js";
import { fitSections } from "./fit.js";
import { remedySection } from "./remedies.js";
import { bootstrapSection, skippedSection, testSections } from "./tests.js";
import { verdictSections } from "./verdict.js";

/** The answer first, and then the evidence. */
export function diagnosisSections(diagnosis: Diagnosis): Section[] {
  return [
    ...verdictSections(diagnosis),
    ...fitSections(diagnosis.fit, diagnosis.contrasts),
    ...testSections(diagnosis, "random"),
    ...coarsenedSection(diagnosis),
    ...testSections(diagnosis, "fixed"),
    ...skippedSection(diagnosis),
    ...bootstrapSection(diagnosis),
    ...remedySection(diagnosis),
  ];
}
