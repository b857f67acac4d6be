export const LIMITS = {
  /** Of one simulated data set. */
  rows: 1_000_000,
  cells: 1000,
  /** Over all cells: their records are summarised in memory. */
  runs: 500_000,
  bootstrap: 10_000,
  /** Runs × bootstrap replicates × tests, over all cells. */
  measures: 100_000_000,
};
