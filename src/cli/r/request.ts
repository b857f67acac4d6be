// What the R package writes for the command: a fitted model and its data.
import { type Column, numberColumn } from "../../data/column.js";
import { Table } from "../../data/table.js";
import { InputError } from "../../errors.js";
import type { FitOptions } from "../../model/options.js";

/** R's fit, to be compared with ours. */
export interface FitInR {
  /** The fixed effects that are not aliased, in R's order. */
  readonly fixed: readonly { name: string; estimate: number }[];
  /** The number of parameters estimated. */
  readonly df: number;
  /** Absent where R leaves out constants. */
  readonly logLik?: number;
  /** R's nAGQ, unless its likelihood is exact. */
  readonly nodes?: number;
  /** Why R's fit may not be the maximum of the likelihood. */
  readonly caveat?: string;
}

/** The call that fitted the model. Each of its parts is R code. */
export interface CallInR {
  /** The model, as it was given to `mixcheck()`. */
  readonly model: string;
  readonly fitter: string;
  readonly arguments: Readonly<Record<string, string>>;
  /** The expression behind each column that R computed. */
  readonly computed: Readonly<Record<string, string>>;
  /** The model's columns of R's data, if any of them has a missing value. */
  readonly incomplete?: readonly string[];
}

interface ColumnInR {
  /** Numbers, or a factor's codes from 1. */
  readonly values: readonly (number | null)[];
  readonly levels?: readonly string[];
  /** A row for each level. */
  readonly contrasts?: { names: string[]; rows: number[][] };
  readonly bases?: Column["bases"];
}

export interface Request {
  /** The row of R's data that each row of the fit is, from 1. */
  readonly rows: readonly number[];
  readonly columns: Readonly<Record<string, ColumnInR>>;
  /** The options that describe R's model. */
  readonly options: FitOptions;
  /** The options that the user added, of `fit` or of `diagnose`. */
  readonly given: object;
  readonly fit: FitInR;
  readonly call: CallInR;
}

export function readRequest(bytes: Uint8Array): Request {
  try {
    const request: Request = JSON.parse(new TextDecoder().decode(bytes));
    if (request.rows && request.columns) return request;
  } catch {
    // Text that is not JSON gets the same message.
  }
  throw new InputError("This file was not written by the R package.");
}

export function tableOf({ rows, columns }: Request): Table {
  return Table.unpack({
    rowCount: rows.length,
    columns: new Map(
      Object.entries(columns).map(([name, each]) => [name, columnOf(each)]),
    ),
    origin: { rows: Int32Array.from(rows, (row) => row - 1) },
    notes: [],
  });
}

function columnOf(column: ColumnInR): Column {
  const { levels, contrasts, bases } = column;
  const values = Float64Array.from(column.values, (value) => value ?? NaN);
  if (!levels) return { ...numberColumn(values), bases };
  return {
    kind: "text",
    numbersAre: "codes",
    values,
    labels: levels,
    tags: Int32Array.from(values),
    contrasts: contrasts && {
      names: contrasts.names,
      rows: new Map(levels.map((level, k) => [level, contrasts.rows[k]])),
    },
  };
}
