// The opening of a diagnosis: the answer, and what to do about it.
import type { Diagnosis, Verdict } from "../../diagnostics/result.js";
import { counted } from "../../wording.js";
import { pEquals } from "../../format.js";
import { adviceOn } from "./advice.js";
import { facts, list, type Outcome, type Section, section } from "./blocks.js";
import { noteList } from "./fit.js";

const NO_PROOF = {
  code: "no-proof",
  message:
    "Not being rejected is no proof that a part is right: these tests can miss a fault, especially with few or small clusters.",
};

export function verdictSections(diagnosis: Diagnosis): Section[] {
  const { random, fixed } = diagnosis.verdict;
  const passed = [random, fixed].some(
    ({ p, rejected }) => p !== null && !rejected,
  );
  return [
    ...section(
      "Verdict",
      facts([
        ["Random part", describe(random), outcomeOf(random)],
        ["Fixed part", describe(fixed), outcomeOf(fixed)],
      ]),
      noteList([
        ...(passed ? [NO_PROOF] : []),
        ...random.notes,
        ...fixed.notes,
        ...diagnosis.notes,
      ]),
    ),
    ...section(
      "Leads (guesses to follow up, not findings)",
      list([...random.leads, ...fixed.leads].map(({ message }) => message)),
    ),
    ...section("What to do", list(adviceOn(diagnosis))),
  ];
}

function outcomeOf({ p, rejected }: Verdict): Outcome {
  if (p === null) return "open";
  return rejected ? "fails" : "holds";
}

function describe(verdict: Verdict): string {
  const { p, rejected, calibration, tests, message } = verdict;
  if (p === null) return message;
  const method = calibration === "bootstrap" ? "the bootstrap" : "Bonferroni";
  const basis =
    tests.length === 1
      ? tests[0]
      : `${counted(tests.length, "test")}, combined by ${method}`;
  return `${rejected ? "rejected" : "not rejected"}, ${pEquals(p)} (${basis})`;
}
