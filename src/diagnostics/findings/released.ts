// The fields that came before the findings: leads, remedies and the note on
// overdispersion. Programs rely on them, so they are filled from the findings.
import { summarise } from "../../fit/summary.js";
import type { Diagnosis, Lead, Remedy } from "../result.js";
import { contrastsUnder } from "./impact.js";
import type { Step } from "./naming.js";
import type { Finding } from "./result.js";
import type { Stage } from "./stage.js";

/** These were leads on the random part, though the first two now lie in the response. */
const RANDOM_LEADS = [
  "serial-correlation",
  "overdispersion",
  "shape",
  "variance",
  "slope",
] as const;

/** Adds each finding to the leads of its part, if that is rejected. */
export function addLeads(
  { random, fixed }: Diagnosis["verdict"],
  finding: Finding,
  { proposal }: Step,
): void {
  const { part, term, parameter } = finding;
  const message = `${finding.message} ${finding.advice}`;
  const leadOf = (code: Lead["code"], on: string | undefined): Lead => ({
    code,
    ...(on !== undefined && { term: on }),
    ...(parameter !== undefined && { parameter }),
    message,
  });
  const code = RANDOM_LEADS.find((each) => each === finding.code);
  if (part === "fixed" && fixed.rejected) {
    fixed.leads.push(leadOf("term", proposal?.larger.term ?? term));
  } else if (code && random.rejected) {
    const hasTerm = code === "slope" || code === "variance";
    random.leads.push(leadOf(code, hasTerm ? term : undefined));
  } else if (code === "overdispersion") {
    random.notes.push({ code, message });
  }
}

/**
 * The repairs by maximum likelihood, so that their AICs can be compared. After
 * another method, the original model comes first.
 */
export function remediesOf(
  original: Stage,
  repairs: readonly { label: string; stage: Stage }[],
  contrasts: readonly string[],
): Remedy[] {
  const byMl = original.ml === original.userFit;
  const same = {
    label: "The same model, by maximum likelihood",
    stage: original,
  };
  const all = byMl || repairs.length === 0 ? repairs : [same, ...repairs];
  return all.map(({ label, stage: { change, ml } }) => ({
    label,
    change: byMl ? change : { ...change, method: "ml" },
    fit: summarise(ml),
    contrasts: contrastsUnder(ml, contrasts),
  }));
}
