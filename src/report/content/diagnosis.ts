// The sections of a diagnosis, from the answer down to the details.
import type { Diagnosis } from "../../diagnostics/result.js";
import { asFlags } from "../command-line.js";
import { paragraph, type Section, section, withFigures } from "./blocks.js";
import {
  checklistSection,
  checkTableSection,
  coverageFacts,
} from "./checklist.js";
import { coarsenedSection } from "./coarsened.js";
import { estimatesSection } from "./estimates.js";
import { type CommandOf, findingSections } from "./findings.js";
import { fitTables, noteList, PLOT_SECTION } from "./fit.js";
import { meansSections } from "./means.js";
import { describeModel } from "./model.js";
import { paperSection } from "./paper.js";
import {
  bootstrapSection,
  skippedSection,
  testSections,
  testSummarySection,
} from "./tests.js";
import { outcomeOf, PARTS, partSection, verdictSection } from "./verdict.js";

/** What a report says that its result does not record. */
export interface Context {
  /** Whether to give every table, and not only what fits a terminal's screen. */
  readonly details?: boolean;
  readonly commandOf?: CommandOf;
  /** The formula of the model that was tried first, if this one was chosen later. */
  readonly changedFrom?: string;
}

const MORE = "Add --details for every table, or --html FILE for the plots.";
const MORE_IN_R =
  "Use print(details = TRUE) for every table, or plot() for the plots.";

export function diagnosisSections(
  diagnosis: Diagnosis,
  { details = false, commandOf = asFlags, changedFrom }: Context = {},
): Section[] {
  const { fit, inference, findings } = diagnosis;
  const summary = [
    ...findingSections(findings, commandOf, !details),
    ...checklistSection(diagnosis, !details),
    ...estimatesSection(diagnosis, !details),
    ...(inference ? meansSections(fit, inference) : []),
    ...notesSection(diagnosis),
  ];
  if (!details) {
    const model = paragraph(`${fit.formula}, ${describeModel(fit)}`);
    // Only the R package compares the fit with another.
    const more = paragraph("agreement" in diagnosis ? MORE_IN_R : MORE);
    return [
      ...verdictSection(diagnosis, [model], [more]),
      ...summary,
      ...testSummarySection(diagnosis),
      ...(diagnosis.tests.length === 0 ? skippedSection(diagnosis) : []),
    ];
  }
  const passes = outcomeOf(diagnosis) === "holds";
  const coverage = passes ? [coverageFacts(diagnosis)] : [];
  return [
    ...verdictSection(diagnosis, [], coverage).map((each): Section =>
      passes ? { ...each, beside: "quantiles" } : each,
    ),
    ...summary,
    PLOT_SECTION,
    ...testSummarySection(diagnosis).map((each): Section => ({
      ...each,
      beside: "gradient",
      figures: ["residuals"],
    })),
    ...paperSection(diagnosis, changedFrom),
    ...appendixOf(diagnosis).map((each): Section => ({
      ...each,
      role: "appendix",
    })),
  ];
}

function notesSection(diagnosis: Diagnosis): Section[] {
  const { fit, inference, verdict, findings, repaired, notes } = diagnosis;
  // The fields of version 0.1.0 repeat a finding under its code.
  const found = findings.map(({ code }): string => code);
  const ofParts = PARTS.flatMap(([part]) => verdict[part].notes);
  const own = [...fit.notes, ...(inference?.notes ?? [])];
  const ofRepaired = (repaired?.fit.notes ?? [])
    .filter(({ message }) => own.every((note) => note.message !== message))
    .map((note) => ({ ...note, message: `Repaired model: ${note.message}` }));
  return section(
    "Notes",
    noteList([
      ...own,
      ...ofRepaired,
      ...[...ofParts, ...notes].filter(({ code }) => !found.includes(code)),
    ]),
  );
}

function appendixOf(diagnosis: Diagnosis): Section[] {
  const { repaired } = diagnosis;
  return [
    ...fitTables(diagnosis),
    ...(repaired ? fitTables(repaired) : []).map(({ title, blocks }) => ({
      label: "Repaired model",
      title,
      blocks,
    })),
    ...partSection(diagnosis),
    ...checkTableSection(diagnosis),
    ...withFigures(testSections(diagnosis, "random"), "bootstrap-random"),
    ...withFigures(coarsenedSection(diagnosis), "coarsened"),
    ...withFigures(testSections(diagnosis, "fixed"), "bootstrap-fixed"),
    ...skippedSection(diagnosis),
    ...bootstrapSection(diagnosis),
  ];
}
