// The thresholds of an ordered response. The first takes the place of the
// intercept, and each later one lies the square of a parameter above the last.
import { InputError } from "../errors.js";
import { type Design, hasIntercept } from "../formula/design.js";
import type { CodedTerms } from "./fixed-part.js";
import type { Categories } from "./response.js";

export const thresholdName = (label: string): string => `threshold(${label})`;

/** Each threshold is labelled by the categories on its two sides, as in `low|high`. */
export function thresholdLabels(categories: Categories | undefined): string[] {
  const labels = categories?.labels ?? [];
  return labels.slice(1).map((label, i) => `${labels[i]}|${label}`);
}

/** Every threshold less the first. */
export function thresholdsFrom(gaps: readonly number[]): number[] {
  let threshold = 0;
  return [0, ...gaps.map((gap) => (threshold += gap * gap))];
}

/** Turns the intercept into a column of -1, whose coefficient is the first threshold. */
export function withFirstThreshold(
  design: Design,
  categories: Categories,
): Design {
  // The design may be another ordinal model's, which has a threshold there already.
  if (!hasIntercept(design)) {
    throw new InputError(
      'An ordinal model has thresholds in place of an intercept, so none can be removed. Leave "0 +" or "- 1" out of the formula.',
    );
  }
  const name = thresholdName(thresholdLabels(categories)[0]);
  const replace = ({
    fixed: { names, values },
    offset,
  }: CodedTerms): CodedTerms => ({
    fixed: {
      names: names.with(0, name),
      values: values.with(
        0,
        values[0].map(() => -1),
      ),
    },
    offset,
  });
  return {
    ...design,
    ...replace(design),
    fixedOn: (table) => replace(design.fixedOn(table)),
  };
}
