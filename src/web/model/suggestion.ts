// Suggests a family from the values of the response.
import { type FamilyName, familiesWith } from "../../model/families/index.js";
import type { Support } from "../../model/families/support.js";
import type { ColumnSummary } from "../data/summary.js";

export interface Suggestion {
  readonly family: FamilyName;
  readonly kind: Support["kind"];
  /** What the response holds, to end the sentence "y holds ...". */
  readonly holds: string;
}

/** A scale of ratings rarely has more points. */
const MAX_RATINGS = 7;
/** Whole numbers that stay above this are more likely rounded measurements. */
const LEAST_COUNT = 2;

export function suggestFamily(column: ColumnSummary): Suggestion {
  const [kind, holds] = kindOf(column);
  const [family] = familiesWith(({ support }) => support.kind === kind);
  return { family, kind, holds };
}

function kindOf(column: ColumnSummary): [Support["kind"], string] {
  const { binary, whole, distinct, range } = column;
  if (binary) return ["successes", "two values"];
  if (!range) return ["categories", "categories"];
  const [least, most] = range;
  if (whole && least === 1 && most <= MAX_RATINGS && distinct > 2) {
    return ["categories", `ratings from 1 to ${most}`];
  }
  if (whole && least >= 0 && least <= LEAST_COUNT) return ["counts", "counts"];
  if (least > 0 && most < 1) return ["proportions", "values between 0 and 1"];
  return ["real", "measurements"];
}
