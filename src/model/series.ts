// The order in which correlated errors follow each other.
import type { CORRELATIONS } from "../../bindings/codes.js";
import type { Factor } from "../data/factor.js";
import { Table } from "../data/table.js";
import { InputError } from "../errors.js";
import { evaluateNumbers } from "../formula/evaluate.js";
import { parseColumn } from "../formula/parse.js";
import { type Expression, titleOf } from "../formula/syntax.js";
import type { Block } from "./blocks.js";
import type { Specification } from "./options.js";

/** Errors are correlated within each level of a factor, from each row to the next. */
export interface Series {
  readonly factor: Factor;
  /** All rows, in an order that keeps each level's rows in sequence. */
  readonly order: Int32Array;
  /** The row before each in its level, or -1. */
  readonly previous: Int32Array;
  /** With a time variable, the time since that row. */
  readonly lags?: Float64Array;
}

export function correlationOf(
  series: Series | undefined,
): (typeof CORRELATIONS)[number] {
  if (!series) return "independent";
  return series.lags ? "continuous" : "discrete";
}

/** Reads the `time` of `ar1(time)`. */
export function parseTime(
  correlation: Specification["correlation"],
  data: Table,
): Expression | undefined {
  const text = /^ar1\((.*)\)$/s.exec(correlation)?.[1].trim();
  if (text === undefined) return undefined;
  return parseColumn(text, data);
}

/** Without an order, the rows follow each other as they do in the data. */
export function seriesWithin(
  factor: Factor,
  order: Int32Array = Int32Array.from(factor.codes.keys()),
): Series {
  const last = new Int32Array(factor.levels.length).fill(-1);
  const previous = new Int32Array(order.length);
  for (const row of order) {
    previous[row] = last[factor.codes[row]];
    last[factor.codes[row]] = row;
  }
  return { factor, order, previous };
}

/** As in nlme, errors are correlated within the levels of the innermost factor. */
export function buildSeries(
  blocks: readonly Block[],
  time: Expression | undefined,
  table: Table,
): Series {
  const { factor, group } = blocks.reduce((finest, block) =>
    block.factor.levels.length > finest.factor.levels.length ? block : finest,
  );
  const times = time && evaluateNumbers(time, table);
  const series = seriesWithin(
    factor,
    times && Int32Array.from(times.keys()).sort((a, b) => times[a] - times[b]),
  );
  const { previous } = series;
  for (const block of blocks) {
    const { codes } = block.factor;
    const row = previous.findIndex(
      (before, i) => before >= 0 && codes[before] !== codes[i],
    );
    if (row < 0) continue;
    throw new InputError(
      `--correlation needs nested factors, but "${block.group}" changes within a level of "${group}" in ${table.describeRow(row)}.`,
    );
  }
  if (previous.every((before) => before < 0)) {
    throw new InputError(
      `--correlation needs repeated rows, but every level of "${group}" has only one.`,
    );
  }
  if (!time || !times) return series;

  const lags = times.map((value, row) =>
    previous[row] < 0 ? NaN : value - times[previous[row]],
  );
  const row = lags.indexOf(0);
  if (row < 0) return { ...series, lags };
  throw new InputError(
    `"${titleOf(time)}" is ${times[row]} in both ${table.describeRow(previous[row])} and ${table.describeRow(row)}, which have the same "${group}", so their errors would be identical. Average such rows, give them distinct times, or use --correlation ar1, which follows the order of the rows.`,
  );
}
