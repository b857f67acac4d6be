export const LIMITS = {
  /** The rows of one simulated data set. */
  rows: 1_000_000,
  cells: 1000,
  bootstrap: 10_000,
  // The remaining limits are totals over all cells, because the runs are
  // summarised in memory.
  runs: 500_000,
  /** Runs × tests. */
  records: 2_000_000,
  /** Runs × tests × bootstrap replicates. */
  measures: 30_000_000,
};
