// Which checks reject, and which no longer do.
import { CHECK_CODES, type CheckCode, CHECKS } from "../checks/catalog.js";
import type { Check } from "../checks/check.js";
import type { CandidateResult, Place } from "../checks/candidate.js";
import type { CheckResult } from "../checks/result.js";
import { LEVEL } from "../engine/verdict.js";

/** A fault that a check points to, at one place in the model. */
export interface Suspect {
  readonly check: Check<CheckCode>;
  readonly found: CandidateResult;
  /** As a check's evidence, with the allowance for its other candidates. */
  readonly evidence: number;
}

const SIGNIFICANT = -Math.log(LEVEL);
/** A check's weaker candidates mostly reflect the same fault as its strongest. */
const MAX_CANDIDATES = 2;
/** A signal has vanished if it falls below this share of its evidence. */
const VANISHED_SHARE = 0.25;

/** Every candidate of every check, strongest first. */
function candidatesOf(results: readonly CheckResult[]): Suspect[] {
  return results
    .flatMap(({ code, evidence, candidates }) =>
      candidates.map((found) => ({
        check: CHECKS[CHECK_CODES.indexOf(code)],
        found,
        evidence: evidence - (candidates[0].evidence - found.evidence),
      })),
    )
    .sort((a, b) => b.evidence - a.evidence);
}

/** The candidates that are significant and `open`, strongest first. */
export function suspectsIn(
  results: readonly CheckResult[],
  open: (suspect: Suspect) => boolean = () => true,
): Suspect[] {
  const significant = candidatesOf(results).filter(
    (suspect) => suspect.evidence >= SIGNIFICANT && open(suspect),
  );
  return significant.filter(
    (suspect) =>
      significant
        .filter(({ check }) => check === suspect.check)
        .indexOf(suspect) < MAX_CANDIDATES,
  );
}

export function isSame(a: Suspect, b: Suspect): boolean {
  const keys: (keyof Place)[] = ["term", "group", "parameter"];
  return (
    a.check === b.check && keys.every((key) => a.found[key] === b.found[key])
  );
}

/** A suspect's evidence in the checks of a changed model. It is 0 if it was not examined. */
export function evidenceIn(
  later: readonly CheckResult[],
  suspect: Suspect,
): number {
  return (
    candidatesOf(later).find((each) => isSame(each, suspect))?.evidence ?? 0
  );
}

/**
 * Whether a suspect is gone from the checks of a changed model. A weak signal
 * must have halved, so that it is not lost by just missing the level.
 */
export function hasVanished(
  suspect: Suspect,
  later: readonly CheckResult[],
): boolean {
  const weak = Math.min(SIGNIFICANT, suspect.evidence / 2);
  return (
    evidenceIn(later, suspect) <
    Math.max(weak, VANISHED_SHARE * suspect.evidence)
  );
}
