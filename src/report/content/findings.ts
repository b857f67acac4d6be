// What is wrong, whether it matters, and the model that repairs it.
import type { Finding, Repaired } from "../../diagnostics/findings/result.js";
import type { Diagnosis } from "../../diagnostics/result.js";
import { decimals } from "../../format.js";
import { asFlags } from "../command-line.js";
import {
  type Block,
  code,
  facts,
  paragraph,
  type Section,
  section,
} from "./blocks.js";
import { noteList } from "./fit.js";
import { comparisonGrid } from "./remedies.js";

/** Spells a change of options as something to paste into a shell. */
export type CommandOf = (change: object) => string;

export function findingSections(
  { findings, repaired }: Diagnosis,
  commandOf: CommandOf = asFlags,
): Section[] {
  // Each change includes those before it, so only the last is shown.
  const last = findings.findLast(({ change }) => change);
  return findings.flatMap((finding, i) =>
    section(
      `Finding ${i + 1}: ${finding.code}`,
      findingFacts(finding),
      code(finding === last && !repaired ? commandOf(last.change ?? {}) : ""),
    ),
  );
}

function findingFacts({ message, impact, advice }: Finding): Block {
  return facts([
    ["What is wrong", message],
    ...(impact ? [["Does it matter?", impact.message] as const] : []),
    ["What to do", advice],
  ]);
}

export function repairedSection(
  diagnosis: Diagnosis,
  commandOf: CommandOf = asFlags,
): Section[] {
  const { repaired, findings, fit } = diagnosis;
  if (!repaired) return [];
  const known = new Set(fit.notes.map(({ message }) => message));
  return section(
    "Repaired model",
    code(commandOf(repaired.change)),
    paragraph(findings.length > 1 ? repaired.impact.message : ""),
    comparisonGrid(
      ["Original (s.e.)", "Repaired (s.e.)"],
      [diagnosis, repaired],
      ["Change in AIC", "", decimals(repaired.aicChange, 1)],
    ),
    noteList(repaired.fit.notes.filter(({ message }) => !known.has(message))),
    paragraph(
      `${outlookOf(repaired, findings)} It was chosen after seeing the data, so report it beside the original.`,
    ),
  );
}

function outlookOf({ passes }: Repaired, findings: readonly Finding[]): string {
  if (passes) return "The checks find no further fault in this model.";
  return findings.every(({ aicChange }) => aicChange !== null)
    ? "The checks still reject this model: diagnose it in its turn."
    : "This model keeps every row, and repairs only the findings that say to refit.";
}
