// The covariates of a scenario, as a table.
import { portableExp } from "../../../bindings/random.js";
import { type Table, toTable } from "../../data/table.js";
import { evaluateNumbers } from "../../formula/evaluate.js";
import { parseExpression } from "../../formula/parse.js";
import type { Random } from "../../numeric/random.js";
import { maximum, pick, sum } from "../../numeric/vector.js";
import { at, refuseAt } from "../scenario/place.js";
import type { Covariate, Design } from "../scenario/schema.js";

export const RESPONSE = "y";
export const CLUSTER = "id";

type CovariateDistribution = Extract<Covariate, { law: string }>;

interface Column {
  readonly name: string;
  readonly place: string;
  readonly covariate: Covariate;
  readonly ofCluster: boolean;
}

function sizesOf({ clusters, size }: Design): Int32Array {
  const sizes = [size].flat();
  return new Int32Array(clusters).map((_, i) => sizes[i % sizes.length]);
}

export function rowCount(design: Design): number {
  return sum(sizesOf(design));
}

export function columnsOf(design: Design): Column[] {
  return (["between", "within"] as const).flatMap((level) =>
    Object.entries(design[level]).map(([name, covariate]) => ({
      name,
      place: `design.${level}.${name}`,
      covariate,
      ofCluster: level === "between",
    })),
  );
}

export function isDrawn(
  covariate: Covariate,
): covariate is CovariateDistribution {
  return typeof covariate === "object" && !Array.isArray(covariate);
}

/** Adds a name to the set, and refuses one that is already in use. */
export function reserveName(
  names: Set<string>,
  name: string,
  place: string,
): void {
  if (names.has(name) || name === RESPONSE) {
    refuseAt(place, `the name "${name}" is already in use.`);
  }
  names.add(name);
}

/** Rows come cluster by cluster. Listed columns are made before the others. */
export function drawDesign(design: Design, random: Random): Table {
  const columns = columnsOf(design);
  const names = new Set([CLUSTER, "j", "n"]);
  for (const { name, place } of columns) reserveName(names, name, place);

  const { clusterOf, ...built } = numberRows(sizesOf(design));
  let table = toTable({
    ...built,
    ...listedColumns(design, clusterOf, built.j),
  });
  for (const { name, place, covariate, ofCluster } of columns) {
    if (Array.isArray(covariate)) continue;
    if (isDrawn(covariate)) {
      const count = ofCluster ? design.clusters : table.rowCount;
      const draws = new Float64Array(count).map(
        sampler(covariate, random, place),
      );
      table = table.with(name, ofCluster ? pick(draws, clusterOf) : draws);
      continue;
    }
    const values = at(place, () =>
      evaluateNumbers(parseExpression(covariate), table),
    );
    if (
      ofCluster &&
      values.some((x, i) => built.j[i] > 1 && x !== values[i - 1])
    ) {
      refuseAt(place, "it varies within a cluster; move it to design.within.");
    }
    table = table.with(name, values);
  }
  return table;
}

function numberRows(
  sizes: Int32Array,
): Record<"id" | "j" | "n", Float64Array> & { clusterOf: Int32Array } {
  const clusterOf = new Int32Array(sum(sizes));
  const [id, j, n] = [0, 1, 2].map(() => new Float64Array(clusterOf.length));
  for (let cluster = 0, row = 0; cluster < sizes.length; cluster++) {
    for (let visit = 1; visit <= sizes[cluster]; visit++, row++) {
      clusterOf[row] = cluster;
      id[row] = cluster + 1;
      j[row] = visit;
      n[row] = sizes[cluster];
    }
  }
  return { clusterOf, id, j, n };
}

/**
 * The columns given as lists. The cluster sizes and the cluster-level lists are
 * fully crossed, with the sizes varying fastest and the last list slowest.
 */
function listedColumns(
  design: Design,
  clusterOf: Int32Array,
  visits: Float64Array,
): Record<string, (number | string)[]> {
  const sizes = [design.size].flat();
  const largest = maximum(sizes);
  const listed: Record<string, (number | string)[]> = {};
  let period = sizes.length;
  for (const { name, place, covariate: list, ofCluster } of columnsOf(design)) {
    if (!Array.isArray(list)) continue;
    if (!ofCluster) {
      if (list.length !== largest) {
        refuseAt(place, `it lists ${list.length} values for ${largest} rows.`);
      }
      listed[name] = Array.from(visits, (j) => list[j - 1]);
      continue;
    }
    listed[name] = Array.from(
      clusterOf,
      (cluster) => list[Math.floor(cluster / period) % list.length],
    );
    period *= list.length;
    if (period > design.clusters) {
      refuseAt(place, `crossing the lists takes at least ${period} clusters.`);
    }
  }
  return listed;
}

function sampler(
  distribution: CovariateDistribution,
  random: Random,
  place: string,
): () => number {
  switch (distribution.law) {
    case "uniform":
      if (distribution.min >= distribution.max) {
        refuseAt(place, "min must be below max.");
      }
      return () =>
        distribution.min +
        (distribution.max - distribution.min) * random.uniform();
    case "normal":
      return () => distribution.mean + distribution.sd * random.normal();
    case "lognormal":
      return () =>
        portableExp(
          distribution.meanlog + distribution.sdlog * random.normal(),
        );
    case "bernoulli":
      return () => Number(random.uniform() < distribution.p);
  }
}
