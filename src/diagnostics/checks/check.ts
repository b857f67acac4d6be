// A fault is a direction in which the model could be larger. A check holds all
// that is known of one fault: where it can occur, its score at the fitted model,
// which needs no refit, the larger models that repair it, and its sentences.
import type { Model } from "../../model/model.js";
import type { Part } from "../engine/diagnostic.js";
import type { Fault } from "../findings/fault.js";
import type { Candidate } from "./candidate.js";

/** The parts of a model. No paper's test examines the response. */
export type ModelPart = "response" | Part;

export interface Check<Code extends string = string> extends Fault {
  /** It appears in flags and results, so it must never change. */
  readonly code: Code;
  readonly part: ModelPart;
  /** The values of a single score that speak for the fault. */
  readonly alternative: "greater" | "less" | "two-sided";
  /** Why it does not apply to the model with the estimates θ, if it does not. */
  skip?(model: Model, theta: readonly number[]): string | undefined;
  /** The likeliest come first, since a wide design leaves no time for all. */
  candidates(model: Model): Iterable<Candidate>;
  /** The reason for skipping it where there is no candidate. */
  readonly withoutCandidates?: string;
}
