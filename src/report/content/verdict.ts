// The opening of a diagnosis: the answer in plain words, and its basis.
import type { Diagnosis, Verdict } from "../../diagnostics/result.js";
import { pEquals } from "../../format.js";
import { counted, listed } from "../../wording.js";
import { adviceOn } from "./advice.js";
import {
  type Block,
  facts,
  list,
  type Outcome,
  paragraph,
  type Section,
  section,
} from "./blocks.js";

const NO_PROOF =
  "That is no proof that it is right: a fault can be missed, above all with few or small clusters.";
const ABOUT_PARTS =
  "One fault can set off the tests of every part, and of three parts one often has a small p-value by chance. The verdict on the whole model and the findings allow for both.";

export const PARTS = [
  ["response", "Response"],
  ["random", "Random part"],
  ["fixed", "Fixed part"],
] as const;

/** A result of version 0.1.0 has verdicts on two parts, and none on the whole. */
function isByParts({ verdict }: Diagnosis): boolean {
  const { overall, random, fixed } = verdict;
  return overall.p === null && (random.p ?? fixed.p) !== null;
}

export function outcomeOf(diagnosis: Diagnosis): Outcome {
  const { overall, random, fixed } = diagnosis.verdict;
  const deciding = isByParts(diagnosis) ? [random, fixed] : [overall];
  if (deciding.some(({ rejected }) => rejected)) return "fails";
  const isTested = deciding.some(({ p }) => p !== null);
  return isTested && diagnosis.fit.converged ? "holds" : "open";
}

/** `before` and `after` are further blocks on either side of the basis. */
export function verdictSection(
  diagnosis: Diagnosis,
  before: Block[],
  after: Block[],
): Section[] {
  const { verdict, findings } = diagnosis;
  const outcome = outcomeOf(diagnosis);
  const leads = [...verdict.random.leads, ...verdict.fixed.leads];
  return section(
    headlineOf(diagnosis),
    ...before,
    isByParts(diagnosis) ? partFacts(diagnosis) : paragraph(basisOf(diagnosis)),
    ...after,
    list([
      ...(findings.length > 0 ? [] : leads.map(({ message }) => message)),
      ...adviceOn(diagnosis),
    ]),
  ).map((each) => ({ ...each, role: "verdict", outcome }));
}

export function headlineOf(diagnosis: Diagnosis): string {
  const outcome = outcomeOf(diagnosis);
  const { fit, findings, repaired } = diagnosis;
  if (!fit.converged) return "The fit did not converge";
  if (outcome === "open") return "The model was not tested";
  if (outcome === "holds") return "No fault was found";
  const named = findings.filter(({ code }) => code !== "unexplained");
  if (named.length === 0) return "The model does not fit the data";
  const { length } = named;
  const faults = `The model has ${length === 1 ? "a fault" : `${length} faults`}`;
  const mattering = named.filter(({ impact }) => impact?.matters).length;
  if (mattering > 0 || repaired?.impact.matters) {
    return `${faults}, and ${whichChange(mattering, length)} the results`;
  }
  return findings.every(({ impact }) => impact)
    ? `${faults}, but the conclusions stand`
    : faults;
}

function whichChange(mattering: number, all: number): string {
  if (all === 1) return "it changes";
  if (mattering === 0) return "together they change";
  if (mattering === all) return "they change";
  return mattering === 1 ? "one changes" : `${mattering} change`;
}

function basisOf({ verdict: { overall } }: Diagnosis): string {
  if (overall.p === null) return overall.message;
  const basis = `${pEquals(overall.p)}, from ${sourcesOf(overall)}`;
  return overall.rejected
    ? `The data do not agree with the model (${basis}).`
    : `The data agree with the model (${basis}). ${NO_PROOF}`;
}

/** What a verdict combines, as "9 checks and 5 tests". */
function sourcesOf({ tests, checks, calibration }: Verdict): string {
  const names = [...checks, ...tests];
  if (names.length === 1) return names[0];
  const counts = listed([
    ...(checks.length > 0 ? [counted(checks.length, "check")] : []),
    ...(tests.length > 0 ? [counted(tests.length, "test")] : []),
  ]);
  return calibration === "bonferroni" ? `${counts}, by Bonferroni` : counts;
}

function partFacts({ verdict }: Diagnosis): Block {
  return facts(
    PARTS.flatMap(([part, label]) => {
      const { p, rejected } = verdict[part];
      if (p === null) return [];
      const answer = rejected ? "rejected" : "not rejected";
      const basis = `${pEquals(p)}, from ${sourcesOf(verdict[part])}`;
      return [[label, `${answer} (${basis})`] as const];
    }),
  );
}

export function partSection(diagnosis: Diagnosis): Section[] {
  if (diagnosis.verdict.overall.p === null) return [];
  return section(
    "Verdicts on the parts",
    partFacts(diagnosis),
    paragraph(ABOUT_PARTS),
  );
}
