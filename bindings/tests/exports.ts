import { Arena } from "../arena.js";
import type { Ptr } from "../exports.js";

/** What assembly/exports/tests.ts exports. */
interface TestExports {
  multiplyColumn(x: Ptr, y: Ptr, rows: number): void;
  differenceColumn(x: Ptr, y: Ptr, factor: number, rows: number): void;
  groupByQuantiles(
    rows: number,
    points: Ptr,
    values: Ptr,
    valueCount: number,
    cells: Ptr,
    cellCount: number,
    parts: number,
    trials: Ptr,
    smallest: number,
    codes: Ptr,
    tops: Ptr,
  ): number;
  summariseSubgroups(
    rows: number,
    codes: Ptr,
    count: number,
    kind: number,
    values: Ptr,
  ): void;

  addInfluences(
    clusters: number,
    unitOf: Ptr,
    scores: Ptr,
    width: number,
    map: Ptr,
    size: number,
    influences: Ptr,
  ): void;
  centredProducts(x: Ptr, rows: number, size: number, out: Ptr): void;
  setInformationColumns(
    units: number,
    weights: Ptr,
    size: number,
    scores: Ptr,
    parameter: number,
    moved: Ptr,
    step: number,
    columns: Ptr,
  ): void;
  createSweep(
    columns: Ptr,
    length: number,
    size: number,
    normalised: number,
  ): Ptr;
  absorbColumns(
    sweep: Ptr,
    start: number,
    end: number,
    floor: number,
    most: number,
  ): number;
  sweepLoadings(sweep: Ptr): Ptr;
  sweepRemaining(sweep: Ptr): Ptr;
  sumLevelRatios(
    levels: number,
    dimension: number,
    means: Ptr,
    covariances: Ptr,
    nodes: Ptr,
    count: number,
    sums: Ptr,
    columns: Ptr,
  ): number;

  createProcess(
    count: number,
    codes: Ptr,
    parents: Ptr,
    starts: Ptr,
    additions: Ptr,
    next: Ptr,
  ): Ptr;
  processTotals(process: Ptr): Ptr;
  processSuprema(process: Ptr): Ptr;
  createPaths(
    rows: number,
    clusters: Ptr,
    clusterCount: number,
    distinct: Ptr,
    distinctCount: number,
    responses: Ptr,
    trials: Ptr,
    means: Ptr,
    slopeCount: number,
    slopes: Ptr,
    influences: Ptr,
    processes: Ptr,
  ): Ptr;
  observePaths(paths: Ptr): number;
  drawPaths(paths: Ptr, multipliers: Ptr): void;

  createSampleRows(
    clusters: number,
    order: Ptr,
    starts: Ptr,
    unitOf: Ptr,
    unitStarts: Ptr,
  ): Ptr;
  mixRowMoments(
    rows: Ptr,
    moments: Ptr,
    width: number,
    shares: Ptr,
    count: number,
    columns: Ptr,
  ): void;
  factorPosteriorVariance(
    rows: number,
    clusters: Ptr,
    clusterCount: number,
    effects: Ptr,
    dimension: number,
    moments: Ptr,
    columns: Ptr,
  ): void;
  createOffsetInformation(
    rows: number,
    curvatures: Ptr,
    size: number,
    width: number,
    loadings: Ptr,
    columns: Ptr,
  ): Ptr;
  projectColumns(
    information: Ptr,
    x: Ptr,
    codes: Ptr,
    count: number,
    projected: Ptr,
  ): void;
  createAddedColumns(
    information: Ptr,
    basis: Ptr,
    fixedCount: number,
    targets: Ptr,
    targetCount: number,
    clusters: Ptr,
    clusterCount: number,
  ): Ptr;
  adjustForColumn(added: Ptr, x: Ptr, solved: Ptr): void;
  residualiseColumn(added: Ptr, x: Ptr): void;
  testAddedColumns(
    added: Ptr,
    x: Ptr,
    codes: Ptr,
    count: number,
    projected: Ptr,
    solved: Ptr,
    whitened: Ptr,
    standardised: Ptr,
  ): number;

  createConditionalLikelihood(
    sample: Ptr,
    starts: Ptr,
    rows: number,
    offsets: Ptr,
    x: Ptr,
    size: number,
    trials: Ptr,
    maxTrials: number,
  ): Ptr;
  evaluateConditional(
    likelihood: Ptr,
    gamma: Ptr,
    scores: Ptr,
    information: Ptr,
  ): number;
}

export type TestArena = Arena & { readonly wasm: TestExports };

const arenas: Partial<Record<string, TestArena>> = {};

/**
 * The tests alternate with passes of the likelihood, so they have memories of
 * their own: one that the partition tests of a fit share, and one for the rest.
 */
export function testArena(
  purpose: "partitions" | "scratch" = "scratch",
): TestArena {
  return (arenas[purpose] ??= new Arena() as TestArena);
}
