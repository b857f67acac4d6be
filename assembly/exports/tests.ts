// The exports for the papers' tests. The classes document the arguments.
import { Sample } from "../densities/design";
import { Indices, Vector } from "../math/vector";
import { AddedColumns } from "../tests/added-columns";
import { ConditionalLikelihood } from "../tests/conditional";
import { OffsetInformation, SampleRows } from "../tests/offsets";
import { Process, ResidualPaths } from "../tests/paths";
import { ColumnSweep, Sweep } from "../tests/sweep";

export {
  addInfluences,
  centredProducts,
  setInformationColumns,
} from "../tests/cluster-scores";
export { sumLevelRatios } from "../tests/level-ratios";
export { factorPosteriorVariance } from "../tests/offsets";
export { groupByQuantiles } from "../tests/quantiles";
export { summariseSubgroups } from "../tests/row-sums";

/** x ← x y */
export function multiplyColumn(x: Vector, y: Vector, rows: i32): void {
  x.setProduct(x, y, rows);
}

/** x ← factor (x - y) */
export function differenceColumn(
  x: Vector,
  y: Vector,
  factor: f64,
  rows: i32,
): void {
  x.addScaled(-1, y, rows);
  x.setScaled(factor, x, rows);
}

/** The first `normalised` columns are scaled to a sum of squares of 1. */
export function createSweep(
  columns: Vector,
  length: i32,
  size: i32,
  normalised: i32,
): Sweep {
  const sweep = new ColumnSweep(columns, length, size);
  sweep.normalise(normalised);
  sweep.restart();
  return sweep;
}

export function absorbColumns(
  sweep: Sweep,
  start: i32,
  end: i32,
  floor: f64,
  most: i32,
): i32 {
  return sweep.absorb(start, end, floor, most);
}

export function sweepLoadings(sweep: Sweep): Vector {
  return sweep.loadings;
}

export function sweepRemaining(sweep: Sweep): Vector {
  return sweep.remaining;
}

export function createProcess(
  count: i32,
  codes: Indices,
  parents: Indices,
  starts: Indices,
  additions: Indices,
  next: Process | null,
): Process {
  return new Process(count, codes, parents, starts, additions, next);
}

export function processTotals(process: Process): Vector {
  return process.totals;
}

export function processSuprema(process: Process): Vector {
  return process.suprema;
}

export function createPaths(
  rows: i32,
  clusters: Indices,
  clusterCount: i32,
  distinct: Indices,
  distinctCount: i32,
  responses: Vector,
  trials: Vector,
  means: Vector,
  slopeCount: i32,
  slopes: Vector,
  influences: Vector,
  processes: Process,
): ResidualPaths {
  return new ResidualPaths(
    rows,
    clusters,
    clusterCount,
    distinct,
    distinctCount,
    responses,
    trials,
    means,
    slopeCount,
    slopes,
    influences,
    processes,
  );
}

export function observePaths(paths: ResidualPaths): f64 {
  return paths.observe();
}

export function drawPaths(paths: ResidualPaths, multipliers: Vector): void {
  paths.draw(multipliers);
}

export function createSampleRows(
  clusters: i32,
  order: Indices,
  starts: Indices,
  unitOf: Indices,
  unitStarts: Indices,
): SampleRows {
  return new SampleRows(clusters, order, starts, unitOf, unitStarts);
}

export function mixRowMoments(
  rows: SampleRows,
  moments: Vector,
  width: i32,
  shares: Vector,
  count: i32,
  columns: Vector,
): void {
  rows.mix(moments, width, shares, count, columns);
}

export function createOffsetInformation(
  rows: i32,
  curvatures: Vector,
  size: i32,
  width: i32,
  loadings: Vector,
  columns: Indices,
): OffsetInformation {
  return new OffsetInformation(
    rows,
    curvatures,
    size,
    width,
    loadings,
    columns,
  );
}

export function projectColumns(
  information: OffsetInformation,
  x: Vector,
  codes: Indices,
  count: i32,
  projected: Vector,
): void {
  information.project(x, codes, count, projected);
}

export function createAddedColumns(
  information: OffsetInformation,
  basis: Vector,
  fixedCount: i32,
  targets: Vector,
  targetCount: i32,
  clusters: Indices,
  clusterCount: i32,
): AddedColumns {
  return new AddedColumns(
    information,
    basis,
    fixedCount,
    targets,
    targetCount,
    clusters,
    clusterCount,
  );
}

export function adjustForColumn(
  added: AddedColumns,
  x: Vector,
  solved: Vector,
): void {
  added.adjustFor(x, solved);
}

export function residualiseColumn(added: AddedColumns, x: Vector): void {
  added.residualise(x);
}

export function testAddedColumns(
  added: AddedColumns,
  x: Vector,
  codes: Indices,
  count: i32,
  projected: Vector,
  solved: Vector,
  whitened: Vector,
  standardised: Vector,
): i32 {
  return added.test(x, codes, count, projected, solved, whitened, standardised);
}

export function createConditionalLikelihood(
  sample: Sample,
  starts: Indices,
  rows: i32,
  offsets: Vector,
  x: Vector,
  size: i32,
  trials: Vector,
  maxTrials: i32,
): ConditionalLikelihood {
  return new ConditionalLikelihood(
    sample,
    starts,
    rows,
    offsets,
    x,
    size,
    trials,
    maxTrials,
  );
}

export function evaluateConditional(
  likelihood: ConditionalLikelihood,
  gamma: Vector,
  scores: Vector,
  information: Vector,
): f64 {
  return likelihood.evaluate(gamma, scores, information);
}
