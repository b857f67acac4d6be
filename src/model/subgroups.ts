// The subgroups of a coarsened model.
import type {
  KernelAuxiliary,
  PredictorColumns,
} from "../../bindings/inputs.js";
import { type Groups, summariseGroups } from "../../bindings/tests/groups.js";
import { memoise } from "../memoise.js";
import { constantColumn } from "../numeric/vector.js";
import type { Model } from "./model.js";
import { hasClosedForm } from "./kinds.js";

/** The subgroups of all clusters, as one partition of the rows. */
export const subgroupsOf = memoise(({ random }: Model) =>
  memoise((subgroups: Float64Array): Groups => {
    const { codes, levels } = random.clusters;
    const firsts = new Int32Array(levels.length + 1);
    codes.forEach((cluster, row) => {
      firsts[cluster + 1] = Math.max(firsts[cluster + 1], subgroups[row] + 1);
    });
    for (let i = 0; i < levels.length; i++) firsts[i + 1] += firsts[i];
    return {
      count: firsts[levels.length],
      codes: codes.map((cluster, row) => firsts[cluster] + subgroups[row]),
    };
  }),
);

/** The columns of a linear model, in which every row carries its subgroup's values. */
export interface AveragedDesign {
  /** One row of each subgroup, cluster by cluster, and where each cluster starts. */
  readonly rows: Int32Array;
  readonly starts: Int32Array;
  readonly fixed: PredictorColumns & {
    readonly offsets: readonly Float64Array[];
  };
  readonly effects: PredictorColumns;
  readonly auxiliary: KernelAuxiliary;
}

/**
 * The averages of a linear model with independent normal errors follow a linear
 * model of their own. It has the averaged columns, and the precision n² / Σ σⱼ².
 * That is log-linear only if the dispersion's terms are constant in each subgroup.
 */
export function averagedDesign(model: Model): AveragedDesign | undefined {
  const { coarsening, fixed, random, residual } = model;
  if (!coarsening || !hasClosedForm(model) || residual.series) return undefined;
  const groups = subgroupsOf(model)(coarsening.subgroups);
  const rows = new Int32Array(groups.count);
  groups.codes.forEach((group, row) => (rows[group] = row));
  const { auxiliary } = residual;
  const varies = (x: Float64Array): boolean =>
    x.some((value, row) => value !== x[rows[groups.codes[row]]]);
  if (auxiliary.columns.some(varies)) return undefined;

  const starts = new Int32Array(random.clusterCount + 1);
  rows.forEach(
    (row, group) => (starts[random.clusters.codes[row] + 1] = group + 1),
  );
  const average = (x: Float64Array): Float64Array =>
    summariseGroups(x, groups, "average");
  const sizes = summariseGroups(
    constantColumn(1, groups.codes.length),
    groups,
    "total",
  );
  const variances = average(
    auxiliary.offsets[0].map((omega) => Math.exp(-omega)),
  );
  return {
    rows,
    starts,
    fixed: {
      ...fixed,
      columns: fixed.columns.map(average),
      offsets: fixed.offsets.map(average),
    },
    effects: {
      columns: random.columns.map(average),
      predictorOf: random.predictorOf,
    },
    auxiliary: {
      ...auxiliary,
      offsets: [sizes.map((size, row) => Math.log(size / variances[row]))],
    },
  };
}
