// Partitions of the covariate space, which depend on the design alone.
import type { Groups } from "../../../../../bindings/tests/groups.js";
import { InputError } from "../../../../errors.js";
import type { Model } from "../../../../model/model.js";
import { pick, sum } from "../../../../numeric/vector.js";
import type { Covariate } from "../../covariate.js";
import { columnCovariate, covariatesOf } from "../covariates.js";
import {
  cross,
  cutAt,
  distinctRows,
  groupsOfRows,
  oneGroup,
  rowsByGroup,
} from "../groups.js";
import type { Cut } from "./cuts.js";

/** Groups, and the covariates that set them apart. */
export interface Cells extends Groups {
  readonly by: readonly Covariate[];
}

interface Splitting {
  /**
   * The minimum number of observations in a cell, counting each binomial trial
   * as one.
   */
  readonly smallest: number;
  /** Splitting stops at this many cells, once every covariate has been tried. */
  readonly enough: number;
  readonly most: number;
}

export const MAX_GROUPS = 200;

/** Halves every cell that is large enough, by each covariate in turn. */
export function automaticCells(
  { response: { trials } }: Model,
  covariates: readonly Covariate[],
  { smallest, enough, most }: Splitting,
): Cells {
  const isLarge = (rows: Int32Array): boolean =>
    sum(pick(trials, rows)) >= smallest;
  let cells = rowsByGroup(oneGroup(trials.length));
  const used = new Set<Covariate>();
  for (let turn = 0, idle = 0; idle < covariates.length; turn++, idle++) {
    if (turn >= covariates.length && cells.length >= enough) break;
    const covariate = covariates[turn % covariates.length];
    const next = cells.flatMap((rows) => {
      const halves = halve(rows, covariate.values);
      return halves.every(isLarge) ? halves : [rows];
    });
    if (next.length > most) break;
    if (next.length > cells.length) {
      used.add(covariate);
      idle = -1;
    }
    cells = next;
  }
  return { ...groupsOfRows(cells), by: [...used] };
}

/** Rows tied at the median go to the side that makes the halves more even. */
function halve(rows: Int32Array, values: Float64Array): Int32Array[] {
  const sorted = pick(values, rows).sort();
  const median = sorted[(rows.length - 1) >> 1];
  const below = sorted.indexOf(median);
  const above = rows.length - 1 - sorted.lastIndexOf(median);
  const cut = below > above ? sorted[below - 1] : median;
  return [
    rows.filter((row) => values[row] <= cut),
    rows.filter((row) => values[row] > cut),
  ];
}

/** Every combination of the user's intervals and the model's categories. */
export function userCells(model: Model, given: readonly Cut[]): Cells {
  const covariates = covariatesOf(model);
  const cuts = given.map(([name, points]) => {
    const covariate =
      covariates.find(({ label, levels }) => label === name && !levels) ??
      columnCovariate(model, name);
    const [missing] = model.table.has(name)
      ? model.table.missingRows(name)
      : [];
    if (missing === undefined) {
      return { covariate, groups: cutAt(covariate.values, points) };
    }
    throw new InputError(
      `--cut uses "${name}", which is missing in ${model.table.describeRow(missing)}.`,
    );
  });
  const isCut = ({ label }: Covariate): boolean =>
    cuts.some(({ covariate }) => covariate.label === label);
  const categories = covariates
    .filter((covariate) => covariate.categorical && !isCut(covariate))
    .map((covariate) => ({ covariate, groups: categoriesOf(covariate) }));
  const parts = [...categories, ...cuts];
  const groups = parts.reduce((all, part) => {
    const crossed = cross(all, part.groups);
    if (crossed.count <= MAX_GROUPS) return crossed;
    throw new InputError(
      `--cut and the model's categorical covariates make more than the limit of ${MAX_GROUPS} groups.`,
    );
  }, oneGroup(model.table.rowCount));
  return { ...groups, by: parts.map(({ covariate }) => covariate) };
}

function categoriesOf({ values }: Covariate): Groups {
  return cutAt(values, pick(values, distinctRows([values]).examples).sort());
}
