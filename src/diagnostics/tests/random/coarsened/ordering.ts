// The order of a cluster's rows, along which it is cut into subgroups.
import { InputError } from "../../../../errors.js";
import { namesIn } from "../../../../formula/syntax.js";
import { layoutOf, withinShare } from "../../../../model/clusters.js";
import type { Model } from "../../../../model/model.js";

const NEGLIGIBLE = 1e-9;

export interface Ordering {
  /** Null for the order of the rows in the data. */
  readonly column: string | null;
  /** The rows of the model's layout, sorted within each cluster. */
  readonly rows: Int32Array;
  /** The number of distinct values that they are sorted by. */
  readonly steps: number;
}

/** Ties keep the order of the data. */
export function orderClusters(model: Model, orderBy?: string): Ordering {
  const { rows, starts } = layoutOf(model);
  const column = orderBy ?? defaultColumn(model);
  if (column === undefined) return { column: null, rows, steps: rows.length };
  const keys = sortKeys(model, column);
  const sorted = rows.slice();
  for (let cluster = 0; cluster + 1 < starts.length; cluster++) {
    sorted
      .subarray(starts[cluster], starts[cluster + 1])
      .sort((a, b) => keys[a] - keys[b] || a - b);
  }
  return { column, rows: sorted, steps: new Set(keys).size };
}

function sortKeys({ table, columnNames }: Model, column: string): Float64Array {
  if (typeof column !== "string" || !table.has(column)) {
    throw new InputError(`--order-by: ${table.describeUnknown(`${column}`)}`);
  }
  const [missing] = table.missingRows(column);
  if (missing !== undefined) {
    throw new InputError(
      `--order-by: "${column}" is missing in ${table.describeRow(missing)}, which the model uses.`,
    );
  }
  // Among numbers, a word is a mistake unless the model takes it as a label.
  const labels = columnNames.includes(column)
    ? table.hasLabels(column)
    : table.kind(column) === "text";
  return labels
    ? Float64Array.from(table.factor(column).codes)
    : table.numbers(column);
}

/**
 * The default is a covariate with a random slope, or else the one that varies
 * most within clusters, which is time in a longitudinal study. Numeric columns
 * are preferred to factors.
 */
function defaultColumn(model: Model): string | undefined {
  const { predictors, mean, random, table, columnNames } = model;
  const sloped = random.effects.map(({ term }) => term);
  const used = [
    ...mean.covariates,
    ...predictors.flatMap(({ design }) =>
      design.variables.map(({ expression }) => expression),
    ),
  ].flatMap(namesIn);
  let best: string | undefined;
  let highest = 0;
  for (const name of new Set([...sloped, ...used])) {
    if (!columnNames.includes(name)) continue;
    const share = withinShare(model, sortKeys(model, name));
    if (!(share > NEGLIGIBLE)) continue;
    const priority =
      share + (sloped.includes(name) ? 2 : 0) + (table.hasLabels(name) ? 0 : 1);
    if (priority > highest + NEGLIGIBLE) [best, highest] = [name, priority];
  }
  return best;
}
