import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import type { Note } from "../note.js";
import { quotedList } from "../wording.js";
import { matchArguments } from "./arguments.js";
import { evaluateNumbers, missingValue } from "./evaluate.js";
import { isTextColumn } from "./kinds.js";
import { isFactorCall, labelsOf, orderLevels } from "./levels.js";
import { type Call, errorAt, type Expression, titleOf } from "./syntax.js";

interface Response {
  name: string;
  values: Float64Array;
  /** Successes plus failures, for `cbind(successes, failures)`. */
  trials: Float64Array | undefined;
  notes: Note[];
}

/** The left side of a formula, as numbers. */
export function readResponse(
  left: Expression,
  table: Table,
  binomial: boolean,
): Response {
  const name = titleOf(left);
  if (left.kind === "call" && left.name === "cbind") {
    if (binomial) return readCounts(left, table);
    throw errorAt(left, "A cbind() response needs --family binomial.");
  }
  if (isFactorCall(left) || isTextColumn(left, table)) {
    if (binomial) return readLabels(left, table);
    const message = `The response "${name}" holds labels, not numbers. For two outcomes, use --family binomial.`;
    throw errorAt(left, message);
  }
  const values = evaluateNumbers(left, table);
  return { name, values, trials: undefined, notes: [] };
}

function readCounts(call: Call, table: Table): Response {
  const sides = matchArguments(call, ["successes", "failures"], 2);
  const [values, failures] = (sides as Expression[]).map((side) => {
    const counts = evaluateNumbers(side, table);
    // A proportion times its total can miss the count by a rounding error.
    const whole = counts.map((count) => Math.abs(Math.round(count)));
    const row = counts.findIndex((x, i) => Math.abs(x - whole[i]) > 1e-7);
    if (row < 0) return whole;
    throw new InputError(
      `"${titleOf(side)}" is ${counts[row]} in ${table.describeRow(row)}, but a count must be a whole number, 0 or more.`,
    );
  });
  const trials = values.map((successes, i) => successes + failures[i]);
  return { name: titleOf(call), values, trials, notes: [] };
}

/** Reads two text outcomes, ignoring case. The second is the success. */
function readLabels(left: Expression, table: Table): Response {
  const name = titleOf(left);
  const { levels, codes } = labelsOf(left, table, new Map());
  if (codes.includes(-1)) throw missingValue(name, table, codes.indexOf(-1));
  const lowerCase = levels.map((level) => level.toLowerCase());
  const sorted = isTextColumn(left, table)
    ? lowerCase.toSorted()
    : orderLevels(left, levels).map((level) => level.toLowerCase());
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
    throw new InputError(
      `The response "${name}" must have two values but has ${outcomes.length} (${listed}). ` +
        `The rarest is "${levels[codes[row]]}", in ${table.describeRow(row)}.`,
    );
  }
  const [failure, success] = outcomes;
  const scores = lowerCase.map((outcome) => Number(outcome === success));
  const values = new Float64Array(codes).map((code) => scores[code]);
  const message = `In "${name}", "${originalSpelling(success)}" counts as a success and "${originalSpelling(failure)}" as a failure.`;
  const notes = [{ code: "response-coding", message }];
  return { name, values, trials: undefined, notes };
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
