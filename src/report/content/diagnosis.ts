import type { Diagnosis } from "../../diagnostics/result.js";
import { withFigures, type Section } from "./blocks.js";
import { coarsenedSection } from "./coarsened.js";
import {
  type CommandOf,
  findingSections,
  repairedSection,
} from "./findings.js";
import { fitSections } from "./fit.js";
import { remedySection } from "./remedies.js";
import { bootstrapSection, skippedSection, testSections } from "./tests.js";
import { verdictSections } from "./verdict.js";

/** The sections of a diagnosis: the verdict first, and then the evidence. */
export function diagnosisSections(
  diagnosis: Diagnosis,
  commandOf?: CommandOf,
): Section[] {
  return [
    ...verdictSections(diagnosis),
    ...findingSections(diagnosis, commandOf),
    ...repairedSection(diagnosis, commandOf),
    ...fitSections(diagnosis),
    ...withFigures(
      testSections(diagnosis, "random"),
      "gradient",
      "bootstrap-random",
    ),
    ...withFigures(coarsenedSection(diagnosis), "coarsened"),
    ...withFigures(
      testSections(diagnosis, "fixed"),
      "residuals",
      "bootstrap-fixed",
    ),
    ...skippedSection(diagnosis),
    ...bootstrapSection(diagnosis),
    ...remedySection(diagnosis),
  ];
}
