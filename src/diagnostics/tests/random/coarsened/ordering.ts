// The order of a cluster's rows, along which it is cut into subgroups.
import { InputError } from "../../../../errors.js";
import { dateColumn, isDateColumn } from "../../../../formula/dates.js";
import { evaluateNumbers } from "../../../../formula/evaluate.js";
import {
  type Expression,
  isCall,
  namesIn,
  operandsOf,
} from "../../../../formula/syntax.js";
import { layoutOf, withinShare } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";

const NEGLIGIBLE = 1e-9;

export interface Ordering {
  /** Null for the order of the rows in the data. */
  readonly column: string | null;
  /** The rows of the model's layout, sorted within each cluster. */
  readonly rows: Int32Array;
}

/** Ties keep the order of the data. */
export function orderClusters(model: Model, orderBy?: string): Ordering {
  const { rows, starts } = layoutOf(model);
  const column = orderBy ?? defaultColumn(model);
  if (column === undefined) return { column: null, rows };
  const keys = sortKeys(model, column);
  const sorted = rows.slice();
  for (let cluster = 0, n = starts.length; cluster + 1 < n; cluster++) {
    sorted
      .subarray(starts[cluster], starts[cluster + 1])
      .sort((a, b) => keys[a] - keys[b] || a - b);
  }
  return { column, rows: sorted };
}

function sortKeys(model: Model, column: string): Float64Array {
  const { table, columnNames } = model;
  if (typeof column !== "string" || !table.has(column)) {
    throw new InputError(`--order-by: ${table.describeUnknown(`${column}`)}`);
  }
  const [missing] = table.missingRows(column);
  if (missing !== undefined) {
    throw new InputError(
      `--order-by: "${column}" is missing in ${table.describeRow(missing)}, which the model uses.`,
    );
  }
  if (isDateColumn(column, table)) return daysOf(model, column);
  // Among numbers, a word is a mistake unless the model takes it as a label.
  const labels = columnNames.includes(column)
    ? table.hasLabels(column)
    : table.kind(column) === "text";
  return labels
    ? Float64Array.from(table.factor(column).codes)
    : table.numbers(column);
}

function expressionsOf({ mean, predictors }: Model): Expression[] {
  return [
    ...mean.covariates,
    ...predictors.flatMap(({ design }) =>
      design.variables.map(({ expression }) => expression),
    ),
  ];
}

/** Dates are read as the formula's as.Date() reads them, or else as 2024-01-31. */
function daysOf(model: Model, column: string): Float64Array {
  const conversions = (node: Expression): Expression[] =>
    isCall(node, "as.Date") && namesIn(node).includes(column)
      ? [node]
      : operandsOf(node).flatMap(conversions);
  const [conversion] = expressionsOf(model).flatMap(conversions);
  return conversion
    ? evaluateNumbers(conversion, model.table)
    : dateColumn(
        column,
        model.table,
        undefined,
        "such as 2024-01-31, so --order-by cannot sort it. Write the dates in that form, or order by a column of numbers",
      );
}

/** Dates in an unknown form have no order, and count as constant. */
function shareWithinClusters(model: Model, column: string): number {
  try {
    return withinShare(model, sortKeys(model, column));
  } catch (error) {
    if (error instanceof InputError) return 0;
    throw error;
  }
}

/**
 * The default is a covariate with a random slope, or else the one that varies
 * most within clusters, which is time in a longitudinal study. Numbers and dates
 * are preferred to factors.
 */
function defaultColumn(model: Model): string | undefined {
  const { random, table, columnNames } = model;
  const sloped = random.effects.map(({ term }) => term);
  const used = expressionsOf(model).flatMap(namesIn);
  let best: string | undefined;
  let highest = 0;
  for (const name of new Set([...sloped, ...used])) {
    if (!columnNames.includes(name)) continue;
    const share = shareWithinClusters(model, name);
    if (!(share > NEGLIGIBLE)) continue;
    const numeric = !table.hasLabels(name) || isDateColumn(name, table);
    const priority = share + (sloped.includes(name) ? 2 : 0) + Number(numeric);
    if (priority > highest + NEGLIGIBLE) [best, highest] = [name, priority];
  }
  return best;
}
