import type { Density, KernelDesign, Sample } from "../../bindings/inputs.js";
import { memoise } from "../memoise.js";
import { isAlways, pick, standardDeviation } from "../numeric/vector.js";
import { sortByCode } from "./cells.js";
import { distinctRuns } from "./distinct.js";
import { kernelFamily } from "./families/family.js";
import type { Model } from "./model.js";
import { correlationOf } from "./series.js";
import { averagedDesign } from "./subgroups.js";
import { isGlm } from "./kinds.js";

/** The clusters of a one-factor model. Identical ones share a design. */
export interface Layout {
  /** The model's rows, cluster by cluster, each in the order of its errors. An `averagedDesign` has one for each subgroup. */
  readonly rows: Int32Array;
  /** Where each cluster starts in `rows`, and then their number. */
  readonly starts: Int32Array;
  /** Each cluster's place in `design`. */
  readonly designOf: Int32Array;
  /** Its columns are the model's; `rows` picks one cluster of each kind. */
  readonly design: KernelDesign & { readonly rows: Int32Array };
  readonly density: Density;
}

/** A response as a sample, in which clusters with the same design and responses are one unit. */
export interface MergedSample extends Sample {
  /** Each cluster's unit. */
  readonly unitOf: Int32Array;
}

export const layoutOf = memoise(arrange);

function arrange(model: Model): Layout {
  const { random, residual, coarsening, response } = model;
  const averaged = averagedDesign(model);
  const { rows, starts } =
    averaged ??
    sortByCode(
      random.clusters.codes,
      random.clusterCount,
      residual.series?.order,
    );
  const { fixed, effects, auxiliary } = averaged ?? {
    fixed: model.fixed,
    effects: random,
    auxiliary: residual.auxiliary,
  };
  const extras =
    model.family.support.kind === "successes"
      ? [response.trials]
      : model.covariates;
  const columns = [
    ...fixed.columns,
    ...fixed.offsets,
    ...effects.columns,
    ...extras,
    ...auxiliary.columns,
    ...auxiliary.offsets,
    ...(random.variance?.standardised ?? []),
    ...(coarsening ? [coarsening.subgroups] : []),
  ];
  const distinct = distinctRuns(columns, rows, starts);
  return {
    rows,
    starts,
    designOf: distinct.classOf,
    design: {
      starts: distinct.starts,
      rows: distinct.rows,
      offsets: fixed.offsets,
      fixed,
      effects,
      extras,
      auxiliary,
      subgroups: coarsening?.subgroups,
    },
    density: densityOf(model, averaged !== undefined),
  };
}

function densityOf(model: Model, averaged: boolean): Density {
  const { specification, coarsening, random, response } = model;
  const family = kernelFamily(model.family, specification.link);
  if (coarsening?.kind === "any" || coarsening?.kind === "total") {
    return { kind: coarsening.kind, family };
  }
  if (!isGlm(model) && !averaged) {
    return {
      kind: coarsening?.kind ?? "normal",
      program: model.mean.program,
      powerCentre: model.residual.powerCentre,
      correlation: correlationOf(model.residual.series),
    };
  }
  const [z] = random.columns;
  const intercept =
    family.code === "logit" &&
    family.zeros === "none" &&
    random.dimension === 1 &&
    isAlways(z, z[0]);
  return intercept && isAlways(response.trials, 1)
    ? { kind: "logistic-intercept" }
    : { kind: "glm", family };
}

/** `response` has a value for each row of the model. */
export function mergeSample(
  model: Model,
  response: Float64Array,
): MergedSample {
  const { rows, starts, designOf } = layoutOf(model);
  const distinct = distinctRuns([response], rows, starts, designOf);
  const units = distinct.starts.length - 1;
  const clusters = new Int32Array(units);
  const weights = new Float64Array(units);
  for (let cluster = 0, n = designOf.length; cluster < n; cluster++) {
    clusters[distinct.classOf[cluster]] = designOf[cluster];
    weights[distinct.classOf[cluster]]++;
  }
  return {
    clusters,
    starts: distinct.starts,
    responses: pick(response, distinct.rows),
    weights,
    unitOf: distinct.classOf,
  };
}

/** The share of a column's variance that lies within clusters. */
export function withinShare(model: Model, values: Float64Array): number {
  const { rows, starts } = layoutOf(model);
  let squares = 0;
  for (let cluster = 0, n = starts.length; cluster + 1 < n; cluster++) {
    const origin = values[rows[starts[cluster]]];
    let total = 0;
    for (let i = starts[cluster]; i < starts[cluster + 1]; i++) {
      total += values[rows[i]] - origin;
      squares += (values[rows[i]] - origin) ** 2;
    }
    squares -= total ** 2 / (starts[cluster + 1] - starts[cluster]);
  }
  return squares / (rows.length * standardDeviation(values) ** 2);
}
