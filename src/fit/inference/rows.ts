// A table of the fitted rows, which the command writes with --rows.
import type { Table } from "../../data/table.js";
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
  const numbers = range(table.rowCount).map((row) => table.sourceRow(row) + 1);
  const own = fitColumns(fit, seed);
  const limit = -normalQuantile(OUTLIER_LEVEL / (2 * table.rowCount));
  const named = new Set(diagnosed?.outliers);
  const outlier = numbers.map((number, row) =>
    diagnosed
      ? named.has(number)
      : Math.abs(own.quantile_residual[row]) > limit,
  );
  const results = [
    ...asColumns(own, ""),
    { name: "outlier", values: outlier },
    ...(diagnosed?.repaired
      ? repairedColumns(diagnosed.repaired, numbers, seed)
      : []),
  ];
  const taken = ["row", ...results.map(({ name }) => name)];
  const data = columnNames.map((name) => ({
    name: taken.includes(name) ? `${name} (data)` : name,
    values: cellsOf(table, name),
  }));
  return [{ name: "row", values: numbers }, ...data, ...results];
}

function fitColumns(fit: Estimate, seed: number): Record<string, Float64Array> {
  const { estimates, se } = predictWithErrors(fit, undefined, {});
  return {
    fitted: estimates,
    fitted_se: se,
    residual: residualsOf(fit, {}),
    pearson_residual: residualsOf(fit, { type: "pearson" }),
    quantile_residual: residualsOf(fit, { type: "quantile", seed }),
  };
}

function asColumns(
  columns: Record<string, Float64Array>,
  prefix: string,
): RowColumn[] {
  return Object.entries(columns).map(([name, values]) => ({
    name: prefix + name,
    values: Array.from(values, finiteOrNull),
  }));
}

/** A repair that reads another column may have lost rows to its missing values. */
function repairedColumns(
  repaired: Estimate,
  numbers: readonly number[],
  seed: number,
): RowColumn[] {
  const { table } = repaired.model;
  const places = new Map(
    range(table.rowCount).map((row) => [table.sourceRow(row) + 1, row]),
  );
  return asColumns(fitColumns(repaired, seed), "repaired_").map(
    ({ name, values }) => ({
      name,
      values: numbers.map((number) => values[places.get(number) ?? -1] ?? null),
    }),
  );
}

function cellsOf(table: Table, name: string): RowColumn["values"] {
  if (table.kind(name) === "number" && !table.hasLabels(name)) {
    return Array.from(table.numbers(name));
  }
  const { levels, codes } = table.factor(name);
  return Array.from(codes, (code) => levels[code]);
}
