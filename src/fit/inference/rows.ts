// A table of the fitted rows, which the command writes with --rows.
import type { Table } from "../../data/table.js";
import { ifPossible } from "../../errors.js";
import { normalQuantile } from "../../numeric/normal.js";
import { range } from "../../numeric/vector.js";
import type { Estimate } from "../estimate.js";
import { finiteOrNull } from "./effects.js";
import { predictWithErrors } from "./prediction-errors.js";
import { residualsOf } from "./residuals.js";

/** A column with a value for each fitted row. */
export interface RowColumn {
  name: string;
  values: (string | number | boolean | null)[];
}

/** The chance that a true model has any row flagged. */
const OUTLIER_LEVEL = 0.05;

/**
 * Each row's number, its data, and what each fit makes of it. `outliers` are row
 * numbers. Without them, a row is flagged if its quantile residual passes
 * Bonferroni's limit.
 */
export function rowTable(
  fit: Estimate,
  seed: number,
  diagnosed?: { outliers: readonly number[]; repaired: Estimate | undefined },
): RowColumn[] {
  const { table, columnNames } = fit.model;
  const numbers = rowNumbers(fit);
  const own = fitValues(fit, seed);
  const quantiles = own[FIT_COLUMNS.indexOf("quantile_residual")];
  const limit = -normalQuantile(OUTLIER_LEVEL / (2 * table.rowCount));
  const named = new Set(diagnosed?.outliers);
  const outlier = numbers.map((number, row) =>
    diagnosed ? named.has(number) : Math.abs(quantiles[row]) > limit,
  );
  const results = [
    ...FIT_COLUMNS.map((name, k) => ({
      name,
      values: Array.from(own[k], finiteOrNull),
    })),
    { name: "outlier", values: outlier },
    ...(diagnosed ? repairedColumns(diagnosed.repaired, numbers, seed) : []),
  ];
  const taken = ["row", ...results.map(({ name }) => name)];
  const data = columnNames.map((name) => ({
    name: taken.includes(name) ? `${name} (data)` : name,
    values: cellsOf(table, name),
  }));
  return [{ name: "row", values: numbers }, ...data, ...results];
}

const FIT_COLUMNS = [
  "fitted",
  "fitted_se",
  "residual",
  "pearson_residual",
  "quantile_residual",
];

/** In the order of `FIT_COLUMNS`. */
function fitValues(fit: Estimate, seed: number): Float64Array[] {
  const { estimates, se } = predictWithErrors(fit, undefined, {});
  const types = ["response", "pearson", "quantile"] as const;
  return [
    estimates,
    se,
    ...types.map(
      (type) =>
        ifPossible(() => residualsOf(fit, { type, seed })) ??
        estimates.map(() => NaN),
    ),
  ];
}

function rowNumbers({ model: { table } }: Estimate): number[] {
  return range(table.rowCount).map((row) => table.sourceRow(row) + 1);
}

/**
 * They are empty if there is no repair, so that all of a batch has the same
 * columns. A repair may also have lost rows to the missing values of a new term.
 */
function repairedColumns(
  repaired: Estimate | undefined,
  numbers: readonly number[],
  seed: number,
): RowColumn[] {
  const columns = repaired && fitValues(repaired, seed);
  const places = new Map(
    repaired && rowNumbers(repaired).map((number, row) => [number, row]),
  );
  return FIT_COLUMNS.map((name, k) => ({
    name: `repaired_${name}`,
    values: numbers.map((number) =>
      finiteOrNull(columns?.[k][places.get(number) ?? -1] ?? NaN),
    ),
  }));
}

function cellsOf(table: Table, name: string): RowColumn["values"] {
  if (table.kind(name) === "number" && !table.hasLabels(name)) {
    return Array.from(table.numbers(name));
  }
  const { levels, codes } = table.factor(name);
  return Array.from(codes, (code) => levels[code]);
}
