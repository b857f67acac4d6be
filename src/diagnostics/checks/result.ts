// What the checks report. It is plain data, and part of the result of `diagnose`.
import type { Note } from "../../note.js";
import type { CandidateResult } from "./candidate.js";
import type { CheckCode } from "./catalog.js";
import type { ModelPart } from "./check.js";

/** The result of one check. */
export interface CheckResult {
  /** The fault that it looks for, as `tests` takes it. */
  code: CheckCode;
  /** The part of the model that it examines. */
  part: ModelPart;
  /** The Monte Carlo p-value, which allows for the number of candidates. */
  p: number;
  /** As for a candidate, with the same allowance. It compares across checks. */
  evidence: number;
  /** The places where it looked, with the strongest evidence first. */
  candidates: CandidateResult[];
  /** Remarks, such as candidates that were left out. */
  notes: Note[];
}

/** A check that did not run, with the reason as a sentence. */
export interface SkippedCheck {
  code: CheckCode;
  part: ModelPart;
  reason: string;
}
