// The rows that a model uses, and their response.
import { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { completeRows } from "../formula/frame.js";
import { readCategories, readResponse } from "../formula/response.js";
import {
  errorAt,
  type Expression,
  isCall,
  titleOf,
} from "../formula/syntax.js";
import type { Note } from "../note.js";
import { constantColumn } from "../numeric/vector.js";
import type { Family } from "./families/family.js";
import { readWeights, successesOf } from "./weights.js";

/** The categories of an ordered response, from lowest to highest. */
export interface Categories {
  readonly labels: readonly string[];
  /** The response's value in each: the label if all are ascending numbers, or else 1, 2, ... */
  readonly scores: readonly number[];
}

export interface Response {
  readonly name: string;
  readonly values: Float64Array;
  /** 1 in every row, unless the response counts successes in several trials. */
  readonly trials: Float64Array;
  /** For a continuous response, the factor on each row's precision. */
  readonly weights?: Float64Array;
  readonly categories?: Categories;
  /** Of two named outcomes, the one that counts as 1. */
  readonly outcome?: string;
}

export interface Frame {
  /** The rows that the model uses. */
  readonly table: Table;
  readonly response: Response;
  readonly notes: Note[];
}

export interface FrameInputs {
  readonly family: Family;
  /** The family's name, for messages. */
  readonly familyName: string;
  readonly left: Expression;
  readonly weights: Expression | undefined;
  /** Everything else that refers to columns. */
  readonly expressions: readonly Expression[];
  /** Names in the expressions that are not columns. */
  readonly parameters: readonly string[];
}

/** Drops incomplete rows and rows without trials or weight, and checks the response. */
export function buildFrame(data: Table, inputs: FrameInputs): Frame {
  const { family, left, expressions, parameters } = inputs;
  const complete = completeRows(data, [left, ...expressions], parameters);
  const notes = [...data.notes, ...complete.notes];
  let { table } = complete;

  // A proportion of no trials is 0/0, so such rows go before the response is read.
  const sizesOf = inputs.weights ?? (isCall(left, "cbind") ? left : undefined);
  const sizes = inputs.weights
    ? readWeights(inputs.weights, table, family)
    : sizesOf &&
      readResponse(left, table, family.support.kind === "successes").trials;
  if (sizesOf && sizes?.includes(0)) {
    const [code, what] = family.support.continuous
      ? ["no-weight", "weight"]
      : ["no-trials", "trials"];
    const kept = Int32Array.from(sizes.keys()).filter((row) => sizes[row] > 0);
    if (kept.length === 0) {
      throw new InputError(`"${titleOf(sizesOf)}" has no ${what} in any row.`);
    }
    notes.push({
      code,
      message: `Rows with no ${what} were left out: ${sizes.length - kept.length}.`,
    });
    table = table.select(kept);
  }
  const { notes: onResponse, ...response } = readValues(table, inputs);
  checkResponse(response, inputs, table);
  return { table, response, notes: [...notes, ...onResponse] };
}

function readValues(
  table: Table,
  { family, left, weights: written }: FrameInputs,
): Response & { notes: Note[] } {
  const { kind } = family.support;
  const ones = constantColumn(1, table.rowCount);
  if (kind === "categories") {
    const {
      name,
      values,
      categories: labels,
      notes,
    } = readCategories(left, table);
    const scores = scoresOf(labels);
    return {
      name,
      values: values.map((code) => scores[code]),
      trials: ones,
      categories: { labels, scores },
      notes,
    };
  }
  const { name, values, trials, outcome, notes } = readResponse(
    left,
    table,
    kind === "successes",
  );
  const weights = written && readWeights(written, table, family);
  if (!weights || kind !== "successes") {
    return { name, values, trials: trials ?? ones, weights, outcome, notes };
  }
  if (trials) {
    throw errorAt(
      left,
      "cbind() already gives the trials, so leave out --weights.",
    );
  }
  const successes = successesOf(name, values, weights, table);
  return {
    name,
    values: successes.values,
    trials: weights,
    outcome,
    notes: [...notes, ...successes.notes],
  };
}

function scoresOf(labels: readonly string[]): number[] {
  const numbers = labels.map((label) => (label.trim() ? Number(label) : NaN));
  const ascending = numbers.every(
    (value, i) => Number.isFinite(value) && (i === 0 || value > numbers[i - 1]),
  );
  return ascending ? numbers : labels.map((_, i) => i + 1);
}

function checkResponse(
  { name, values, trials }: Response,
  { family, familyName }: FrameInputs,
  table: Table,
): void {
  const { accepts, expects, kind, remedy } = family.support;
  let varies = false;
  for (let row = 0, n = values.length; row < n; row++) {
    if (!accepts(values[row], trials[row])) {
      throw new InputError(
        `The response "${name}" is ${values[row]} in ${table.describeRow(row)}, but a ${familyName} response must be ${expects}.${remedy?.(values[row], name, values.length) ?? ""}`,
      );
    }
    varies ||= values[row] * trials[0] !== values[0] * trials[row];
  }
  // The same share of successes everywhere is still a proportion to estimate.
  if (
    varies ||
    (kind === "successes" && values[0] > 0 && values[0] < trials[0])
  ) {
    return;
  }
  throw new InputError(
    `The response "${name}" is constant: ${values[0] / trials[0]} in every row, from ${table.describeSpan()}.`,
  );
}
