// The responses to which the checks of the response apply.
import type { Model } from "../../../model/model.js";
import { isBinary } from "../../../model/kinds.js";

/** Whether the response counts events, or successes in several trials. */
export function isCount(model: Model): boolean {
  const { kind } = model.family.support;
  return kind === "counts" || (kind === "successes" && !isBinary(model));
}

export function needsCounts(model: Model): string | undefined {
  return isCount(model)
    ? undefined
    : "It needs counts, or successes in several trials.";
}

/** The distribution of a binary or ordered response has no shape of its own. */
export function needsShape(model: Model): string | undefined {
  return isCount(model) || model.family.support.continuous
    ? undefined
    : "It needs a continuous response, or counts.";
}
