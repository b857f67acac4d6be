import type { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { completeRows } from "../formula/frame.js";
import { readResponse } from "../formula/response.js";
import type { Expression } from "../formula/syntax.js";
import type { Note } from "../note.js";
import { constantColumn } from "../numeric/vector.js";
import { FAMILIES, type FamilyName } from "./families/index.js";

export interface Response {
  readonly name: string;
  readonly values: Float64Array;
  /** 1 in every row, unless the response is `cbind(successes, failures)`. */
  readonly trials: Float64Array;
}

export interface Frame {
  /** The rows that the model uses. */
  readonly table: Table;
  readonly response: Response;
  readonly notes: Note[];
}

/** Drops incomplete rows and rows without trials, and checks the response. */
export function buildFrame(
  data: Table,
  family: FamilyName,
  left: Expression,
  others: readonly Expression[],
  parameters: readonly string[],
): Frame {
  const complete = completeRows(data, [left, ...others], parameters);
  const notes = [...data.notes, ...complete.notes];
  const { support } = FAMILIES[family];
  let { table } = complete;
  let read = readResponse(left, table, support.kind === "successes");
  const { trials } = read;
  if (trials?.includes(0)) {
    const kept = Int32Array.from(trials.keys()).filter(
      (row) => trials[row] > 0,
    );
    if (kept.length === 0) {
      throw new InputError(`"${read.name}" has no trials in any row.`);
    }
    const message = `Rows with no trials were left out: ${trials.length - kept.length}.`;
    notes.push({ code: "no-trials", message });
    table = table.select(kept);
    read = readResponse(left, table, true);
  }
  const response = {
    name: read.name,
    values: read.values,
    trials: read.trials ?? constantColumn(1, table.rowCount),
  };
  checkResponse(response, family, table);
  return { table, response, notes: [...notes, ...read.notes] };
}

function checkResponse(
  response: Response,
  family: FamilyName,
  table: Table,
): void {
  const { name, values, trials } = response;
  const { accepts, expects, kind } = FAMILIES[family].support;
  let varies = false;
  for (let row = 0; row < values.length; row++) {
    if (!accepts(values[row], trials[row])) {
      throw new InputError(
        `The response "${name}" is ${values[row]} in ${table.describeRow(row)}, but a ${family} response must be ${expects}.`,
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
