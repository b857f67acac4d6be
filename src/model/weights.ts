// Prior weights, as in lme4: trials for a proportion, precisions for a continuous response.
import { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { evaluateNumbers } from "../formula/evaluate.js";
import { type Expression, titleOf } from "../formula/syntax.js";
import type { Note } from "../note.js";
import { range } from "../numeric/vector.js";
import type { Family } from "./families/family.js";

export function readWeights(
  weights: Expression,
  table: Table,
  { support }: Family,
): Float64Array {
  const values = evaluateNumbers(weights, table);
  const trials = support.kind === "successes";
  const row = values.findIndex(
    (value) => value < 0 || (trials && !Number.isInteger(value)),
  );
  if (row < 0) return values;
  const rule = trials
    ? "a number of trials must be a whole number, 0 or more"
    : "a weight is a precision, so it cannot be negative";
  throw new InputError(
    `The weight "${titleOf(weights)}" is ${values[row]} in ${table.describeRow(row)}, but ${rule}. Correct it, or set it to 0 to leave the row out.`,
  );
}

const MAX_DECIMALS = 10;

/** The successes that proportions stand for, which may have been rounded when saved. */
export function successesOf(
  name: string,
  proportions: Float64Array,
  trials: Float64Array,
  table: Table,
): { values: Float64Array; notes: Note[] } {
  const values = proportions.map((p, row) => Math.round(p * trials[row]));
  const firstBeyond = (tolerance: number): number =>
    proportions.findIndex(
      (p, row) =>
        !(
          p >= 0 &&
          p <= 1 &&
          Math.abs(p - values[row] / trials[row]) <= tolerance
        ),
    );
  if (firstBeyond(1e-9) < 0) return { values, notes: [] };

  const decimals =
    range(MAX_DECIMALS).find((d) =>
      proportions.every((p) => Number(p.toFixed(d)) === p),
    ) ?? MAX_DECIMALS;
  // Six significant digits are what single precision and many programs keep.
  const row = firstBeyond(Math.max(0.5 / 10 ** decimals, 1e-6) + 1e-12);
  if (row >= 0) {
    throw new InputError(
      `The response "${name}" is ${proportions[row]} in ${table.describeRow(row)}, which is no proportion of its ${trials[row]} trials. With --weights, write the response as successes / trials.`,
    );
  }
  const message = `The proportions in "${name}" are rounded, so each was taken as the nearest whole number of successes.`;
  return { values, notes: [{ code: "rounded-proportions", message }] };
}
