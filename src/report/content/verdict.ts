// The opening of a diagnosis: the answer, and what to do about it.
import type { Diagnosis, Verdict } from "../../diagnostics/result.js";
import { counted } from "../../wording.js";
import { pEquals } from "../../format.js";
import { adviceOn } from "./advice.js";
import {
  type Facts,
  facts,
  list,
  type Outcome,
  type Section,
  section,
} from "./blocks.js";

const NO_PROOF =
  "Not being rejected is no proof that the model is right: these tests can miss a fault, especially with few or small clusters.";
const ECHOES =
  "One fault can set off the tests of every part. The findings below allow for that.";
const BY_CHANCE =
  "Of three parts, one often has a small p-value by chance. The verdict on the model allows for that.";

const PARTS = [
  ["Response", "response"],
  ["Random part", "random"],
  ["Fixed part", "fixed"],
] as const;

export function verdictSections(diagnosis: Diagnosis): Section[] {
  const { verdict, findings, notes } = diagnosis;
  const { overall, random, fixed } = verdict;
  const passed = overall.p !== null && !overall.rejected;
  const rejected = PARTS.filter(([, part]) => verdict[part].rejected);
  const isEcho = ([, part]: (typeof PARTS)[number]): boolean =>
    findings.length > 0 && findings.every((each) => each.part !== part);
  // The findings say what the released fields repeat.
  const repeated = findings.map(({ code }): string => code);
  const partNotes = PARTS.flatMap(([, part]) => verdict[part].notes);
  const leads = findings.length > 0 ? [] : [...random.leads, ...fixed.leads];
  return [
    ...section(
      "Verdict",
      facts([
        ["Model", describe(overall), outcomeOf(overall)],
        ...PARTS.map(([label, part]) =>
          partEntry(label, verdict[part], passed),
        ),
      ]),
      list([
        ...(passed ? [NO_PROOF] : []),
        ...(passed && rejected.length > 0 ? [BY_CHANCE] : []),
        ...(rejected.some(isEcho) ? [ECHOES] : []),
        ...[...partNotes, ...notes]
          .filter(({ code }) => !repeated.includes(code))
          .map(({ message }) => message),
      ]),
    ),
    ...section(
      "Leads (guesses to follow up, not findings)",
      list(leads.map(({ message }) => message)),
    ),
    ...section("What to do", list(adviceOn(diagnosis))),
  ];
}

/** A part of a model that has passed is not called rejected. */
function partEntry(
  label: string,
  verdict: Verdict,
  modelPassed: boolean,
): Facts["entries"][number] {
  return verdict.p !== null && verdict.rejected && modelPassed
    ? [label, `in doubt, ${pEquals(verdict.p)}`, "open"]
    : [label, describe(verdict), outcomeOf(verdict)];
}

function outcomeOf({ p, rejected }: Verdict): Outcome {
  if (p === null) return "open";
  return rejected ? "fails" : "holds";
}

function describe(verdict: Verdict): string {
  const { p, rejected, calibration, tests, checks, message } = verdict;
  if (p === null) return message;
  const method = calibration === "bootstrap" ? "the bootstrap" : "Bonferroni";
  const names = [...tests, ...checks];
  const basis =
    names.length === 1
      ? names[0]
      : `${counted(names.length, "test")}, combined by ${method}`;
  return `${rejected ? "rejected" : "not rejected"}, ${pEquals(p)} (${basis})`;
}
