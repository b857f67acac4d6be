import { isExpectedError } from "../../errors.js";
import { FormulaError, type Place } from "../../formula/syntax.js";
import type { Progress } from "../../parallel/work.js";
import type { JOBS } from "./jobs.js";

export type JobName = keyof typeof JOBS;
export type Input<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type Output<Name extends JobName> = Awaited<
  ReturnType<(typeof JOBS)[Name]>
>;

/** An error as plain data, since cloning drops an error's own fields. */
export interface Problem {
  readonly message: string;
  readonly place?: Place;
}

export type Outcome<Result> = { result: Result } | { problem: Problem };
export type Reply<Result> = Outcome<Result> | { progress: Progress };

export function problemOf(error: unknown): Problem {
  if (error instanceof FormulaError) {
    // The last two lines are the text and a caret, which the page draws itself.
    const message = error.message.split("\n").slice(0, -2).join(" ");
    return { message, place: error.place };
  }
  if (isExpectedError(error)) {
    return { message: error.message };
  }
  return { message: `mixcheck failed unexpectedly. ${String(error)}` };
}
