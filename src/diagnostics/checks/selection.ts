// Lists the candidates of each check, once for a model.
import type { Score } from "../../../bindings/scores.js";
import type { Model } from "../../model/model.js";
import type { Note } from "../../note.js";
import { counted } from "../../wording.js";
import type { Candidate } from "./candidate.js";
import { CHECKS, type CheckCode } from "./catalog.js";
import type { Check } from "./check.js";
import type { SkippedCheck } from "./result.js";

export interface SelectedCheck {
  readonly check: Check<CheckCode>;
  readonly candidates: readonly Candidate[];
  readonly notes: readonly Note[];
}

export interface CheckSelection {
  /** In the catalog's order. */
  readonly checks: readonly SelectedCheck[];
  /** The scores of all their candidates, in the same order. */
  readonly scores: readonly Score[];
  readonly skipped: readonly SkippedCheck[];
}

/** The checks in `codes`, or by default all, that apply to a model with the estimates θ. */
export function selectChecks(
  model: Model,
  theta: readonly number[],
  codes?: readonly CheckCode[],
): CheckSelection {
  const checks: SelectedCheck[] = [];
  const skipped: SkippedCheck[] = [];
  for (const check of CHECKS) {
    const { code, part, withoutCandidates = "It has no candidate." } = check;
    if (codes && !codes.includes(code)) continue;
    const reason = check.skip?.(model, theta);
    const selected = reason ? undefined : withinAllowance(check, model);
    if (selected?.candidates.length) checks.push(selected);
    else skipped.push({ code, part, reason: reason ?? withoutCandidates });
  }
  const scores = checks.flatMap(({ candidates }) =>
    candidates.flatMap((candidate) => candidate.scores),
  );
  return { checks, scores, skipped };
}

const SCORES_PER_CHECK = { fewest: 6, most: 200 };
/** The entries that one check's columns may have in all. */
const MAX_ENTRIES = 5e6;
/** The same times the number of fixed effects, on which each column is regressed. */
const MAX_PRODUCTS = 2e8;

/** How many scores one check may compute on each data set. */
function allowance({ table, fixed }: Model): number {
  const entries = Math.min(MAX_ENTRIES, MAX_PRODUCTS / fixed.names.length);
  const { fewest, most } = SCORES_PER_CHECK;
  return Math.min(Math.max(entries / table.rowCount, fewest), most);
}

function withinAllowance(check: Check<CheckCode>, model: Model): SelectedCheck {
  const candidates: Candidate[] = [];
  let left = allowance(model);
  for (const candidate of check.candidates(model)) {
    const { length } = candidate.scores;
    if (length > left && candidates.length > 0) {
      const message = `In so large a design, ${check.code} examined only its first ${counted(candidates.length, "candidate")}.`;
      return {
        check,
        candidates,
        notes: [{ code: "candidates-left-out", message }],
      };
    }
    if (length > 0) candidates.push(candidate);
    left -= length;
  }
  return { check, candidates, notes: [] };
}
