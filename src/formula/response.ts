import { marksMissing, missingFlag } from "../data/cells.js";
import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import { combine } from "../numeric/vector.js";
import { quotedList } from "../wording.js";
import { matchArguments } from "./arguments.js";
import { columnNumbers } from "./columns.js";
import { Evaluator } from "./evaluate.js";
import {
  evaluateFactor,
  hasStatedLevels,
  isAlphabetical,
  isFactorCall,
  subjectOf,
} from "./factors.js";
import { isLabelledColumn, isTextColumn } from "./kinds.js";
import { withoutEmptyLevels } from "./levels.js";
import type { Scope } from "./scope.js";
import {
  type Call,
  deparse,
  errorAt,
  type Expression,
  namesIn,
  titleOf,
} from "./syntax.js";

const MAX_CATEGORIES = 50;

interface Response {
  name: string;
  values: Float64Array;
  /** Successes plus failures, for `cbind(successes, failures)`. */
  trials: Float64Array | undefined;
  /** The labels of ordered categories. `values` then holds indices into them. */
  categories?: readonly string[];
  /** Of two named outcomes, the one that counts as 1. */
  outcome?: string;
  notes: Note[];
}

/**
 * The left side of a formula, as numbers. `binomial` also allows cbind() and two
 * text outcomes. Ordered categories are read by `readCategories`.
 */
export function readResponse(
  left: Expression,
  table: Table,
  binomial: boolean,
): Response {
  const name = titleOf(left);
  const scope = new Evaluator(table);
  if (left.kind === "call" && left.name === "cbind") {
    if (binomial) return readCounts(left, scope);
    throw errorAt(left, "A cbind() response needs --family binomial.");
  }
  const hasLabels = isFactorCall(left) || isTextColumn(left, table);
  if (hasLabels && binomial) return readOutcomes(left, scope);
  if (hasLabels && !isLabelledColumn(left, table)) {
    const message = `The response "${name}" holds labels, not numbers. For two outcomes, use --family binomial.`;
    throw errorAt(left, message);
  }
  const values = hasLabels
    ? columnNumbers(namesIn(left)[0], table)
    : scope.finite(left);
  if (binomial && hasTwoCodes(values)) return readOutcomes(left, scope);
  if (hasLabels) {
    const message = `The response "${name}" is taken as the codes of its labels. For ordered categories, use --family ordinal.`;
    scope.constants.note("value-labels", message);
  }
  return { name, values, trials: undefined, notes: scope.constants.notes };
}

/** Whether two outcomes are coded as 1 and 2, or as -1 and 1. */
function hasTwoCodes(values: Float64Array): boolean {
  const other = values.find((value) => value !== 1);
  return (
    (other === 2 || other === -1) &&
    values.includes(1) &&
    values.every((value) => value === 1 || value === other)
  );
}

/**
 * The left side of a formula, as ordered categories numbered from 0. Numbers are
 * ordered by value. Text must have its order stated, and every category a row.
 */
export function readCategories(
  left: Expression,
  table: Table,
): Response & { categories: readonly string[] } {
  const scope = new Evaluator(table);
  const subject = subjectOf(left);
  const title = `The response "${titleOf(subject)}"`;
  // A stray word in a column of numbers is an error, not the highest category.
  if (
    subject.kind === "name" &&
    !isTextColumn(subject, table) &&
    !hasStatedLevels(left)
  ) {
    scope.finite(subject);
  }
  const factor = evaluateFactor(left, scope, "values");
  const { levels, codes } = factor;
  if (levels.length > MAX_CATEGORIES) {
    const seen = new Set<number>();
    const row = codes.findIndex((code) => seen.add(code).size > MAX_CATEGORIES);
    const place = row < 0 ? "" : `, which ${table.describeRow(row)} passes`;
    throw new InputError(
      `${title} has ${levels.length} categories, and the limit is ${MAX_CATEGORIES}${place}. Merge some, as cut(${deparse(subject)}, 10) does for numbers, or use a family for continuous data.`,
    );
  }
  if (isAlphabetical(left, scope)) {
    const found = evaluateFactor(subject, scope, "values").levels;
    const list = found.map((value) =>
      deparse({ ...left, kind: "text", value }),
    );
    throw new InputError(
      `${title} holds text, whose order must be stated. Put these levels in order from lowest to highest: ordered(${deparse(subject)}, levels = c(${list.join(", ")})) ${left.source.slice(left.source.indexOf("~", left.position)).trim()}`,
    );
  }
  const present = withoutEmptyLevels(factor).levels;
  if (present.length === 1) {
    throw new InputError(
      `${title} is "${present[0]}" in every row, from ${table.describeSpan()}.`,
    );
  }
  const empty = levels.find((level) => !present.includes(level));
  if (empty !== undefined) {
    throw new InputError(
      `${title} has no row in the category "${empty}", so its threshold cannot be estimated. Leave that category out of the formula, or merge it with the next.`,
    );
  }
  return {
    name: titleOf(left),
    values: new Float64Array(codes),
    trials: undefined,
    categories: levels,
    notes: [
      ...scope.constants.notes,
      ...(hasStatedLevels(left) ? [] : gapNotes(title, levels)),
    ],
  };
}

/** Whole numbers that mostly rise by 1, as ratings do, may skip a category that nobody chose. */
function gapNotes(title: string, levels: readonly string[]): Note[] {
  const values = levels.map(Number);
  const afterGaps = values.filter((value, i) => value - values[i - 1] > 1);
  const { length } = afterGaps;
  if (!values.every(Number.isInteger)) return [];
  if (length === 0 || 2 * length > values.length - 1) return [];
  const message = `${title} has no row in the category ${afterGaps[0] - 1}. Only the categories that occur are modelled.`;
  return [{ code: "empty-level", message }];
}

function readCounts(call: Call, scope: Scope): Response {
  const { table } = scope;
  const sides = matchArguments(call, ["successes", "failures"], 2);
  const [values, failures] = (sides as Expression[]).map((side) => {
    const counts = scope.finite(side);
    const whole = new Float64Array(counts.length);
    for (let row = 0, n = counts.length; row < n; row++) {
      // A proportion times its total can miss the count by a rounding error.
      whole[row] = Math.abs(Math.round(counts[row]));
      if (Math.abs(counts[row] - whole[row]) <= 1e-7) continue;
      throw new InputError(
        `"${titleOf(side)}" is ${counts[row]} in ${table.describeRow(row)}, but a count must be a whole number, 0 or more.`,
      );
    }
    return whole;
  });
  const trials = combine(values, [failures], [1]);
  return { name: titleOf(call), values, trials, notes: [] };
}

/** Reads two outcomes, ignoring case. The second is the success. */
function readOutcomes(left: Expression, scope: Scope): Response {
  const { table } = scope;
  const name = titleOf(left);
  const { levels, codes } = withoutEmptyLevels(
    evaluateFactor(left, scope, "values"),
  );
  const lowerCase = levels.map((level) => level.toLowerCase());
  const sorted =
    isTextColumn(left, table) && !isLabelledColumn(left, table)
      ? lowerCase.toSorted()
      : lowerCase;
  const outcomes = [...new Set(sorted)];
  const originalSpelling = (outcome: string): string =>
    levels[lowerCase.indexOf(outcome)];
  if (outcomes.length === 1) {
    throw new InputError(
      `The response "${name}" is "${levels[0]}" in every row.`,
    );
  }
  if (outcomes.length > 2) {
    const row = rarestRow(codes, lowerCase);
    const listed = quotedList(outcomes.map(originalSpelling), 6);
    const mark = levels.find(marksMissing);
    const advice = mark
      ? ` If "${mark}" marks a missing value, give ${missingFlag(titleOf(subjectOf(left)), mark)}.`
      : "";
    throw new InputError(
      `The response "${name}" must have two values but has ${outcomes.length} (${listed}). ` +
        `The rarest is "${levels[codes[row]]}", in ${table.describeRow(row)}.${advice}`,
    );
  }
  const [failure, success] = outcomes;
  const scores = lowerCase.map((outcome) => Number(outcome === success));
  const values = new Float64Array(codes).map((code) => scores[code]);
  const outcome = originalSpelling(success);
  const quoted = (value: string): string =>
    deparse({ ...left, kind: "text", value });
  // A comparison is plainer, but would tell "Yes" from "yes".
  const reverse =
    levels.length === 2 && left.kind === "name"
      ? `${deparse(left)} == ${quoted(originalSpelling(failure))}`
      : `relevel(${deparse(left)}, ref = ${quoted(outcome)})`;
  const message = `In "${name}", "${outcome}" counts as a success and "${originalSpelling(failure)}" as a failure. For the reverse, write the response as ${reverse}.`;
  const notes = [
    ...scope.constants.notes,
    { code: "response-coding", message },
  ];
  return { name, values, trials: undefined, outcome, notes };
}

/** The first row with the rarest outcome, which is most likely the mistyped one. */
function rarestRow(codes: Int32Array, outcomes: readonly string[]): number {
  const counts = new Map<string, number>();
  const countOf = (code: number): number => counts.get(outcomes[code]) ?? 0;
  for (const code of codes) counts.set(outcomes[code], countOf(code) + 1);
  return codes.reduce(
    (best, code, row) => (countOf(code) < countOf(codes[best]) ? row : best),
    0,
  );
}
